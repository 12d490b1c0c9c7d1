"""Positions and shapes on the ground: distances, coordinate systems, the site and detours."""
