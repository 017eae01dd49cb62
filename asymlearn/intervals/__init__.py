"""Exact confidence sets for a ratio and for a bounded mean, after Shih (1966)."""

from ._bounded import bounded_mean, mean_belt, power
from ._fieller import fieller, fieller_region
from ._interpolation import interpolation, ratio_belt, ratio_expected_length
from ._length import best_start, expected_length, marginal, marginal_grid
from ._readings import beta_three_point, linear_ratio

__all__ = [
    "best_start",
    "beta_three_point",
    "bounded_mean",
    "expected_length",
    "fieller",
    "fieller_region",
    "interpolation",
    "linear_ratio",
    "marginal",
    "marginal_grid",
    "mean_belt",
    "power",
    "ratio_belt",
    "ratio_expected_length",
]
