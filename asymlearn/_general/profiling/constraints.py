__all__ = ['Demands', 'holding', 'Constraint', 'Expressions', 'Means', 'Inputs']
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asymlearn._base.input.arrays import Flags, Floats, Indices
from asymlearn._general.formula.model import Model
from asymlearn._general.formula.order import for_new_points
from asymlearn._general.profiling.chart import Chart


class Demands(NamedTuple):
    """What is asked of each row of a stack."""

    who: Indices  # which quantity
    trial: Floats
    sd: Floats
    held: Flags  # a column for each parameter

    def take(self, rows: Indices | slice) -> "Demands":
        """Return the demands on some of the rows."""
        return Demands(self.who[rows], self.trial[rows], self.sd[rows], self.held[rows])


def holding(held: Flags) -> Demands:
    """Return demands that only hold some parameters where they start."""
    return Demands(np.zeros(len(held), np.intp), np.zeros(len(held)), np.ones(len(held)), held)


class Constraint:
    """Some quantities to hold. In this base class, quantity j is parameter j."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.is_bent = np.zeros(len(chart.centre), dtype=bool)  # whether regression cannot meet it

    def goal(self, demands: Demands) -> Floats:
        """Return the value that the equation asks for."""
        return np.zeros(len(demands.who))

    def expand(self, theta: Floats, demands: Demands, order: int) -> list[Floats]:
        """Return q for each row, and with order 1 its gradient by the free parameters."""
        return [np.zeros(len(theta)), np.zeros((len(theta), len(self.chart.problem.free)))][
            : order + 1
        ]


class Expressions(Constraint):
    """Functions of the parameters."""

    def __init__(self, chart: Chart, quantities: Sequence[Model]) -> None:
        self.chart, self.quantities = chart, quantities
        self.is_bent = np.ones(len(quantities), dtype=bool)

    def goal(self, demands: Demands) -> Floats:
        return demands.trial

    def expand(self, theta: Floats, demands: Demands, order: int) -> list[Floats]:
        found, free = super().expand(theta, demands, order), self.chart.problem.free
        for who in set(demands.who.tolist()):
            rows = demands.who == who
            parts = self.quantities[who].expand(theta[rows], np.empty((0, 1)), free, order)
            for whole, part in zip(found, parts, strict=True):
                whole[rows] = part[:, 0]
        return found


class Means(Constraint):
    """The mean at each of some points, or a new reading there if its `noise` is above 0."""

    def __init__(self, chart: Chart, points: Floats, noise: Floats) -> None:
        self.chart, self.points = chart, points
        self.model = for_new_points(chart.problem.model, chart.problem.x)
        levers = self.model.expand(chart.centre, points, chart.linear, 1)[1]
        self.is_bent = (noise == 0) & ~levers.any(axis=1)

    def goal(self, demands: Demands) -> Floats:
        return demands.trial

    def where(self, demands: Demands) -> Floats:
        """Return the point of each row, as a column."""
        return self.points[:, demands.who]

    def expand(self, theta: Floats, demands: Demands, order: int) -> list[Floats]:
        found, points = super().expand(theta, demands, order), self.where(demands)
        free = self.chart.problem.free
        if self.model.pointwise:
            return [part[:, 0] for part in self.model.expand(theta, points[..., None], free, order)]
        size = 1 if self.chart.is_slow else 32
        for rows in (slice(first, first + size) for first in range(0, len(theta), size)):
            parts = self.model.expand(theta[rows], points[:, rows], free, order)
            for whole, part in zip(found, parts, strict=True):
                whole[rows] = np.diagonal(part).T
        return found


class Inputs(Means):
    """The input at which the mean, or a new reading, has each of some heights."""

    def __init__(self, chart: Chart, heights: Floats, noise: Floats) -> None:
        super().__init__(chart, np.full((1, len(heights)), chart.problem.x.mean()), noise)
        self.heights = heights

    def goal(self, demands: Demands) -> Floats:
        return self.heights[demands.who]

    def where(self, demands: Demands) -> Floats:
        return demands.trial[None]
