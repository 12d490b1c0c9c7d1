"""One tool is active at a time. It owns the gesture under way, the cursor and the hint."""
