"""The adapter for a fit with groups, whose cost grows only with their number."""
