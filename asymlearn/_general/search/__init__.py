"""Least squares from a start."""
