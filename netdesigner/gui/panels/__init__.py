"""The docked panels: values, tables, the solver and its results."""
