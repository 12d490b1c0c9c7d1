"""The reader of pandapower nets."""
