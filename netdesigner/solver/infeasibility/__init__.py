"""Finding out why a network has no design, once a search has proved it."""
