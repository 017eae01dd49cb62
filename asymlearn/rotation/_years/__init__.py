"""Trends and growth over the years."""
