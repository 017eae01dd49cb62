"""Crop-rotation experiments: layouts, error strata, growth models and the common nitrogen curve."""

from ._errors.components import Components, variance_components
from ._errors.split_plot import SplitPlot, split_plot
from ._field.layout import Layout, layout
from ._field.simulate import simulate
from ._field.transform import decorrelate, decorrelate_table
from ._response.fit import common_curve
from ._response.result import CommonCurve
from ._response.spread import FTest
from ._years.growth import Growth, growth
from ._years.trends import Trends, trends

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
