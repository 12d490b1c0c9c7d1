"""The reader of DXF drawings."""
