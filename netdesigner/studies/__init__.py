"""Questions that take several solves: sweeps, growth and comparisons."""
