__all__ = ['spread', 'fan', 'other_valleys']
from itertools import product

import numpy as np

from asymlearn._base.arithmetic import allow_limits, lengths
from asymlearn._base.input.arrays import Floats
from asymlearn._general.profiling.chart import Chart
from asymlearn._general.profiling.constraints import Constraint, holding
from asymlearn._general.profiling.descent import refit_under


def _moved_along(chart: Chart) -> list[Floats]:
    starts, positions = [], np.arange(len(chart.centre))
    for j, row in product(chart.curved, map(np.unique, chart.problem.x)):
        if len(row) > 1 and row[0] <= chart.centre[j] <= row[-1]:
            gaps, is_break = row[:-1] / 2 + row[1:] / 2, j in chart.breaks
            count = max(chart.breadth // (2 * len(chart.curved)), 16 * is_break, 2)
            nearest = gaps[np.argsort(np.abs(gaps - chart.centre[j]))[: 64 * is_break]]
            places = np.union1d(spread(gaps, count), nearest)
            starts += [np.where(positions == j, place, chart.centre) for place in places]
    return starts


def spread(rows: Floats, count: int) -> Floats:
    """Return at most so many rows, evenly spaced, and always the last."""
    return rows[np.unique(np.linspace(len(rows) - 1, 0, min(count, len(rows))).round().astype(int))]


def fan(chart: Chart) -> Floats:
    """Return starts around the estimate, within the bounds."""
    scattered = np.tile(chart.centre, (chart.breadth // 2, 1))
    draws = np.random.default_rng(0).normal(size=(len(scattered), len(chart.curved)))
    widths = np.minimum(8 * chart.reach / chart.size, 2)[chart.curved]
    scattered[:, chart.curved] *= np.exp(draws * widths)
    starts = np.vstack([*_moved_along(chart), scattered])
    return np.clip(starts, chart.problem.lower, chart.problem.upper)


@allow_limits
def other_valleys(chart: Chart) -> Floats:
    """Return the lowest points of other acceptable valleys, one for each distinct curve."""
    found, problem = [chart.centre], chart.problem
    starts = fan(chart) if 0 < len(chart.curved) <= 12 else np.empty((0, len(chart.centre)))
    curves = [problem.expand(chart.centre, 0)[0]]
    for batch in problem.batches(len(starts)):
        free = holding(np.zeros(starts[batch].shape, dtype=bool))
        fits = refit_under(Constraint(chart), starts[batch], free, np.arange(len(free.who)), rough=True)
        if fits.excess.min() < -0.5:
            return starts[:0]
        theta = fits.theta[fits.ended & (fits.excess < 1)]
        for point, curve in zip(theta, problem.expand(theta, 0)[0], strict=True):
            if lengths(np.array(curves) - curve).min() ** 2 > 0.01 * chart.allowed:
                found.append(point)
                curves.append(curve)
    return np.array(found)[1:]
