"""Reports, pictures, and the table of all exports."""
