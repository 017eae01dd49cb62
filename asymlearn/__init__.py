"""Asymptotic regression, y = alpha - beta * rho**x, without starting values."""

import importlib as _importlib
import typing as _typing

from . import (
    assignments,
    averages,
    course,
    datasets,
    design,
    exponentials,
    intervals,
    iterative,
    models,
    ratio,
    rotation,
)
from ._base.errors import FitWarning, InputError, ReadWarning
from ._base.statistics.lack_of_fit import LackOfFit
from ._base.statistics.sets import ConfidenceSet
from ._base.summary import Summary
from ._fitting.compare import compare
from ._fitting.curve.fit import fit
from ._fitting.exponentials.fit import fit_exponentials
from ._fitting.many import fit_many
from ._fitting.model.fit import fit_model
from ._fitting.model.rank import rank_models
from ._general.nonlinearity.curvature import Curvature
from ._reading.table import read_table
from ._result import Fit
from ._result.region import JointRegion

if _typing.TYPE_CHECKING:
    from . import plots, published, study, symbolic, widgets

__version__ = "0.1.0"
__all__ = [
    "ConfidenceSet",
    "Curvature",
    "Fit",
    "FitWarning",
    "InputError",
    "JointRegion",
    "LackOfFit",
    "ReadWarning",
    "Summary",
    "assignments",
    "averages",
    "compare",
    "course",
    "datasets",
    "design",
    "exponentials",
    "fit",
    "fit_exponentials",
    "fit_many",
    "fit_model",
    "intervals",
    "iterative",
    "models",
    "plots",
    "published",
    "rank_models",
    "ratio",
    "read_table",
    "rotation",
    "study",
    "symbolic",
    "widgets",
]

# These bring in matplotlib, ipywidgets, sympy or tqdm, so they are imported when first used.
_LAZY = ("plots", "published", "study", "symbolic", "widgets")


def __getattr__(name: str) -> object:
    if name in _LAZY:
        return _importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
