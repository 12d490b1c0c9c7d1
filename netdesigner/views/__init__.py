"""What is worked out from a network or a design only to show it."""
