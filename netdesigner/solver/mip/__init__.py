"""The mixed-integer model: its columns and rows, SCIP, and the .lp file."""
