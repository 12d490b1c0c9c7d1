"""Questions that take several solves: sweeps, demand growth, and comparisons."""
