"""Arrays in, matplotlib figures out. A figure's `get_label()` is its alt text."""

from ._figure import STYLE
from ._fitting import fitted_curve, residuals
from ._ratios import d_weights, lag_plot, sampling_distributions
from ._teaching import rss_profile, simulated_curve

__all__ = [
    "STYLE",
    "d_weights",
    "fitted_curve",
    "lag_plot",
    "residuals",
    "rss_profile",
    "sampling_distributions",
    "simulated_curve",
]
