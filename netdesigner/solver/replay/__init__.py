"""Following a solve round by round: holding it, and keeping what each round did."""
