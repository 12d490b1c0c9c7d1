"""Readers of graphs and matrices: GraphML and QAPLIB."""
