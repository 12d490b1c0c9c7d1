"""Families of valid inequalities. Each finds the rows that a point of the master violates."""
