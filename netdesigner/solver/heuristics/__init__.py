"""Good designs, found without proof."""
