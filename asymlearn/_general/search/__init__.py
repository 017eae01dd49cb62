"""Least squares, from a start or from none."""
