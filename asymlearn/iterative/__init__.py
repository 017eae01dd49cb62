"""The classical least-squares iterations, each of which returns its whole path."""

from ._newton import gauss_newton, hartley_booker, levenberg, marquardt, modified_gauss_newton
from ._path import Path
from ._rho import f_values, guess_alpha, guess_rho, pimentel_gomes, stevens, williams

__all__ = [
    "Path",
    "f_values",
    "gauss_newton",
    "guess_alpha",
    "guess_rho",
    "hartley_booker",
    "levenberg",
    "marquardt",
    "modified_gauss_newton",
    "pimentel_gomes",
    "stevens",
    "williams",
]
