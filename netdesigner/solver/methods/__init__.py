"""The exact methods, and the search tree and the loop of rounds that they share."""
