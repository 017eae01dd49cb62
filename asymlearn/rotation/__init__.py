"""Crop-rotation experiments: layouts, error strata, growth models and the common nitrogen curve."""

from ._common import CommonCurve
from ._common_curve import common_curve
from ._components import Components, variance_components
from ._growth import Growth, growth
from ._layout import Layout, layout
from ._simulate import simulate
from ._split_plot import SplitPlot, split_plot
from ._spread import FTest
from ._transform import decorrelate, decorrelate_table
from ._trends import Trends, trends

__all__ = [
    "CommonCurve",
    "Components",
    "FTest",
    "Growth",
    "Layout",
    "SplitPlot",
    "Trends",
    "common_curve",
    "decorrelate",
    "decorrelate_table",
    "growth",
    "layout",
    "simulate",
    "split_plot",
    "trends",
    "variance_components",
]
