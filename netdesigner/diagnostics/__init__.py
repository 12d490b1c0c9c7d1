"""What is wrong, odd or assumed in a network, found without solving it."""
