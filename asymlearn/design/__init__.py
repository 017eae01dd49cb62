"""Planning an experiment: its precision, its size, and where to take the readings."""

from ._optimal import d_efficiency, d_optimal
from ._precision import asymptote_variance, covariance
from ._size import smallest_n, years_against_replicates

__all__ = [
    "asymptote_variance",
    "covariance",
    "d_efficiency",
    "d_optimal",
    "smallest_n",
    "years_against_replicates",
]
