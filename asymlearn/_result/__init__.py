"""`Fit`, the one type that every fitter returns."""

from .fit import Fit

__all__ = ["Fit"]
