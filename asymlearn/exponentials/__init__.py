"""Sums of exponentials: how many terms, and McGilchrist's estimator. See `fit_exponentials`."""

from ._difference import Difference, Step, difference
from ._support import compare

__all__ = ["Difference", "Step", "compare", "difference"]
