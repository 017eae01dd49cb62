"""Arrays in, matplotlib figures out. A figure's `get_label()` is its alt text."""

from .._drawing.figure import STYLE
from .._drawing.fits import fitted_curve, residuals
from ._averages import group_sizes
from ._bias import estimate_distributions
from ._exponentials import two_rates
from ._fieller import fieller_charts, fieller_plane, ratio_start_charts, rho_z_chart
from ._paths import iteration_paths
from ._planning import design_charts
from ._ratios import d_weights, lag_plot, sampling_distributions
from ._sets import bounded_mean_charts, confidence_sets
from ._strata import lasting_errors, profit, sliding_curves
from ._teaching import rss_profile, simulated_curve

__all__ = [
    "STYLE",
    "bounded_mean_charts",
    "confidence_sets",
    "d_weights",
    "design_charts",
    "estimate_distributions",
    "fieller_charts",
    "fieller_plane",
    "fitted_curve",
    "group_sizes",
    "iteration_paths",
    "lag_plot",
    "lasting_errors",
    "profit",
    "ratio_start_charts",
    "residuals",
    "rho_z_chart",
    "rss_profile",
    "sampling_distributions",
    "simulated_curve",
    "sliding_curves",
    "two_rates",
]
