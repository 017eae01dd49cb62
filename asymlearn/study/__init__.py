"""Sampling studies: how estimators and intervals behave over many simulated experiments."""

from ._coverage import coverage
from ._estimators import one_by_one
from ._model import ModelStudy, run_model
from ._run import Study, run
from ._sampling import simulate
from ._stevens import Iteration, stevens_1962

__all__ = [
    "Iteration",
    "ModelStudy",
    "Study",
    "coverage",
    "one_by_one",
    "run",
    "run_model",
    "simulate",
    "stevens_1962",
]
