__all__ = ['inland']
import math
from itertools import product

import numpy as np

from asymlearn._base.arithmetic import allow_limits
from asymlearn._base.input.arrays import Floats
from asymlearn._general.profiling.chart import Chart
from asymlearn._general.profiling.constraints import Constraint, holding
from asymlearn._general.profiling.descent import refit_under
from asymlearn._general.search.minimize import sizes_of
from asymlearn._general.search.optimum import Optimum


def _ladder(chart: Chart, j: int, companions: list[int], sign: int) -> Floats | None:
    """Return the last fit that is nearly perfect as a parameter is scaled, if there is a last."""
    powers = np.arange(2, 50, 3) if chart.is_slow else np.r_[1:12, 12:72:3, 72:1000:55]
    positions, best = np.arange(len(chart.centre)), None
    for some in np.array_split(sign * powers, -(-len(powers) // chart.breadth)):
        scaled = np.array([positions == j, np.isin(positions, companions)])
        starts = np.vstack([chart.centre * 2.0 ** (power * scaled) for power in some])
        starts[:, np.setdiff1d(chart.linear, j)] *= chart.is_slow  # regression is best from zero
        starts = np.clip(starts, chart.problem.lower, chart.problem.upper)
        rungs = np.arange(len(some)).repeat(2)
        demands = holding(np.tile(scaled[0], (len(rungs), 1)))
        fits = refit_under(Constraint(chart), starts, demands, rungs, rough=True)
        for theta, excess in zip(fits.theta, fits.excess, strict=True):
            if excess < 0.03:
                best = np.asarray(theta)
            elif best is not None and excess < math.inf:
                return best
    return None


def _regularity(point: Optimum) -> float:
    slopes = np.nan_to_num(point.regression.expand(point.theta, 1)[1], posinf=0, neginf=0)
    return float(np.linalg.svd(slopes / (np.abs(slopes).max(axis=0) + 1e-300), compute_uv=False)[-1])


@allow_limits
def inland(best: Optimum, allowed: float) -> Optimum:
    """Return the estimate if it is an ordinary point, and otherwise one that fits nearly as well."""
    problem, far, points = best.regression, list(best.runaway), [best]
    if not far and best.status == "unidentifiable":
        scale = max(np.abs(problem.y).max(), np.abs(problem.x).max(initial=0))
        far = [j for j in problem.free.tolist() if abs(best.theta[j]) > 1e6 * scale]
    if not 0 < len(far) <= 12:
        return best
    chart = Chart(best, allowed)
    for sign, j in product((-1, 1), sorted(far, key=lambda j: j in chart.linear)):
        if (theta := _ladder(chart, j, far, sign)) is not None:
            points.append(Optimum(problem, theta, sizes_of(theta)))
            if _regularity(points[-1]) > 1e-4:
                return points[-1]
    return max(points, key=_regularity)
