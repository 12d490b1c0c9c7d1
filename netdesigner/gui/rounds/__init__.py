"""A solve, one round at a time: the Rounds tab, the Method panel and presenting."""
