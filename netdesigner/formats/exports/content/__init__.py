"""What the exports say about a design, whichever format then writes it."""
