"""How demands are stated: their diversity, and what their peaks are derived from."""
