"""The global least-squares solver."""
