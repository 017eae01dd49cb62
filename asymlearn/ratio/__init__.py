"""Ratio estimators of rho for equally spaced readings, and their approximate properties."""

from ._approximations import approx_bias, approx_variance, efficiency
from ._choices import Linear, Quadratic
from ._estimators import (
    finney,
    hartley,
    linear,
    monroe,
    monroe_by_sums,
    optimal_weights,
    quadratic,
    three_point,
)
from ._group_sums import GroupSums, group_sums
from ._information import asymptotic_variance, stevens_f
from ._matrix import d_matrix
from ._portman import portman

__all__ = [
    "GroupSums",
    "Linear",
    "Quadratic",
    "approx_bias",
    "approx_variance",
    "asymptotic_variance",
    "d_matrix",
    "efficiency",
    "finney",
    "group_sums",
    "hartley",
    "linear",
    "monroe",
    "monroe_by_sums",
    "optimal_weights",
    "portman",
    "quadratic",
    "stevens_f",
    "three_point",
]
