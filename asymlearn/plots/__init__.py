"""Arrays in, matplotlib figures out. A figure's `get_label()` is its alt text."""

from ._figure import STYLE
from ._fitting import fitted_curve, residuals
from ._teaching import rss_profile, simulated_curve

__all__ = ["STYLE", "fitted_curve", "residuals", "rss_profile", "simulated_curve"]
