"""Sliders for the lessons. Each is one call, and draws with a function from `plots`."""

from ._curve import curve, profile
from ._design import design
from ._intervals import bounded_mean, coverage, fieller, interpolation
from ._models import bias, iterations
from ._noise import shrinkage, spread
from ._questions import calibration, rivals, treatment_ratio
from ._ratios import d_matrix, lag_plot, sampling
from ._rotation import lasting_errors, profit, sliding_curves
from ._sums import group_averages, two_rates

__all__ = [
    "bias",
    "bounded_mean",
    "calibration",
    "coverage",
    "curve",
    "d_matrix",
    "design",
    "fieller",
    "group_averages",
    "interpolation",
    "iterations",
    "lag_plot",
    "lasting_errors",
    "profile",
    "profit",
    "rivals",
    "sampling",
    "shrinkage",
    "sliding_curves",
    "spread",
    "treatment_ratio",
    "two_rates",
]
