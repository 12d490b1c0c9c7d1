"""From layers with mapped columns to one network."""
