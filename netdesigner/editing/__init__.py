"""Edits, each a function from one network to the next, and what carries a result over them."""
