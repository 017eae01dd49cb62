"""Sliders for the lessons. Each is one call, and draws with a function from `plots`."""

from ._curve import curve, profile
from ._ratios import d_matrix, lag_plot, sampling

__all__ = ["curve", "d_matrix", "lag_plot", "profile", "sampling"]
