"""The exact methods, and the heuristics and bounds that feed them."""
