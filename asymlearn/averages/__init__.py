"""Polynomials by the method of group averages, after Nair and Shrivastava (1942)."""

from ._best import best_groups
from ._estimator import covariance, efficiency, residual_divisor
from ._fit import GroupFit, fit

__all__ = ["GroupFit", "best_groups", "covariance", "efficiency", "fit", "residual_divisor"]
