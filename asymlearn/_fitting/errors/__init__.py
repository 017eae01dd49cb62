"""Fits whose errors are not plain: their adapters, and their place in `fit`."""
