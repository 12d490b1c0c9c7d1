"""Writing a network and its design for other programs."""
