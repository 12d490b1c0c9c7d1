"""Charts for exports: their shapes, and the painting of those."""
