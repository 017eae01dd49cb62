__all__ = ['Refits', 'tolerance', 'with_linear', 'settle']
import math
import sys
from dataclasses import dataclass

import numpy as np

from asymlearn._base.input.arrays import Flags, Floats, Indices
from asymlearn._general.profiling.chart import Chart
from asymlearn._general.profiling.constraints import Constraint, Demands

_EPSILON = sys.float_info.epsilon


def _newton_trials(
    chart: Chart, theta: Floats, value: Floats, slopes: Floats, goal: Floats
) -> Floats:
    """Return five trial points for each row."""
    free, rows = chart.problem.free, np.arange(len(theta))
    pushed = slopes * (goal - value)[:, None]
    stopped = theta[:, free] == np.where(
        pushed > 0, chart.problem.upper[free], chart.problem.lower[free]
    )
    sizes = np.where(theta == 0, chart.size, np.abs(theta)) * np.minimum(
        chart.reach / chart.size, 1
    )
    leverage = np.where(stopped | ~np.isfinite(slopes), 0, np.abs(slopes) * sizes[:, free])
    straight = leverage * np.isin(free, chart.linear)
    pivot = np.where(straight.any(axis=1), straight.argmax(axis=1), leverage.argmax(axis=1))
    old = theta[rows, free[pivot]]
    moves = np.array([goal - value, value * np.log(goal / value)]) / slopes[rows, pivot]
    trials = np.tile(theta, (5, 1, 1))
    trials[:, rows, free[pivot]] = [
        *(old + moves),
        *(old * np.exp(moves / old)),
        old + moves[0] / 8,
    ]
    return np.clip(trials, chart.problem.lower, chart.problem.upper)


def _misses(constraint: Constraint, trials: Floats, demands: Demands, enough: Floats) -> Floats:
    """Return how far each trial is from its goal. A slow model stops at one that is near enough."""
    misses, goal = np.full(trials.shape[:2], np.inf), constraint.goal(demands)
    for kinds in np.eye(5, dtype=bool) if constraint.chart.is_slow else [np.ones(5, dtype=bool)]:
        wanted = kinds[:, None] & (misses.min(axis=0) > enough) & np.isfinite(trials).all(axis=2)
        if len(rows := np.nonzero(wanted)[1]):
            reached = constraint.expand(trials[wanted], demands.take(rows), 0)[0]
            misses[wanted] = np.fmin(np.abs(reached - goal[rows]), np.inf)
    return misses


def _restore(constraint: Constraint, theta: Floats, demands: Demands) -> Floats:
    """Return points nearby that satisfy the constraints, as nearly as they can be."""
    theta, chart = theta.copy(), constraint.chart
    rows = np.flatnonzero(constraint.is_bent[demands.who])
    for _ in range(12):
        if not len(rows):
            break
        own = demands.take(rows)
        goal, (value, slopes) = constraint.goal(own), constraint.expand(theta[rows], own, 1)
        close = own.sd * math.sqrt(chart.allowed * chart.finest) + 4 * _EPSILON * np.abs(goal)
        if not (off := np.abs(goal - value) > close).any():
            break
        rows, goal, value = rows[off], goal[off], value[off]
        trials = _newton_trials(chart, theta[rows], value, slopes[off], goal)
        misses = _misses(constraint, trials, demands.take(rows), np.abs(goal - value) / 10)
        closer = misses.min(axis=0) < np.abs(goal - value)
        theta[rows[closer]] = trials[misses.argmin(axis=0), np.arange(len(rows))][closer]
        rows = rows[closer & (misses.min(axis=0) > close[off])]
    return theta


def _blur(chart: Chart, theta: Floats, scale: Floats) -> Floats:
    """Return the rounding error of each curve, given its largest derivatives."""
    problem, sizes = chart.problem, np.abs(theta[:, chart.problem.free])
    linear = chart.order[: len(chart.linear)]
    blur: Floats = chart.blur + _EPSILON * (scale * sizes)[:, linear].sum(axis=1)
    ratios = sizes / np.minimum(chart.size, chart.typical)[problem.free]
    is_huge = _EPSILON * sizes[:, linear] > 1e-7 * chart.noise
    if len(rows := np.flatnonzero((ratios > 1e5).any(axis=1) | is_huge.any(axis=1))):
        step = np.minimum(1e-3 / scale[rows], 1e-4 * sizes[rows]) * (scale[rows] > 0)
        pair = np.array([theta[rows], theta[rows]])
        pair[..., problem.free] += np.multiply.outer([0.3, 1], step)
        pair = np.clip(pair, problem.lower, problem.upper)
        residuals, slopes = problem.expand(pair, 1)
        expected = slopes.mean(axis=0) @ (pair[1] - pair[0])[:, problem.free, None]
        error = np.abs(residuals[0] - residuals[1] - expected[..., 0]).max(axis=1)
        error[~np.isfinite(error)] = 0
        blur[rows] = np.fmax(blur[rows], error / math.sqrt(chart.allowed))
    return blur


@dataclass
class Refits:
    """A stack of fits, each with its linear model."""

    theta: Floats
    excess: Floats
    blur: Floats
    triangle: Floats
    scale: Floats  # by which each column was divided

    def take(self, rows: Indices | Flags) -> "Refits":
        """Return some of the fits."""
        return Refits(*(part[rows] for part in vars(self).values()))

    def put(self, rows: Indices, other: "Refits") -> None:
        """Replace some of the fits."""
        for part, new in zip(vars(self).values(), vars(other).values(), strict=True):
            part[rows] = new


def _system(constraint: Constraint, theta: Floats, demands: Demands) -> Floats:
    """Return the derivatives and the residuals side by side, with the constraint's row first."""
    problem = constraint.chart.problem
    value, gradient = constraint.expand(theta, demands, 1)
    gap, terms = constraint.goal(demands) - value, np.abs(gradient * theta[:, problem.free])
    gap[np.abs(gap) < 4 * _EPSILON * terms.sum(axis=1, where=terms < np.inf)] = 0
    rows = np.zeros((len(theta), 1 + len(problem.y), len(problem.free) + 1))
    rows[:, 0, :-1], rows[:, 0, -1] = gradient / demands.sd[:, None], gap / demands.sd
    rows[:, 1:, -1], rows[:, 1:, :-1] = problem.expand(theta, 1)
    return rows / math.sqrt(constraint.chart.allowed)


def _linearise(constraint: Constraint, theta: Floats, demands: Demands) -> Refits:
    chart, rows = constraint.chart, _system(constraint, theta, demands)
    (count, n, p), k = rows[..., 1:].shape, len(chart.linear)
    excess = np.fmin((rows[..., p] ** 2).sum(axis=1) - chart.least / chart.allowed, np.inf)
    excess[~np.isfinite(theta).all(axis=1)] = np.inf
    rows[~np.isfinite(rows)], rows[np.isinf(excess)] = 0, 0
    scale = np.abs(rows[:, 1:, :p]).max(axis=1)
    blur = _blur(chart, theta, scale)
    scale = np.maximum(scale, 1e-12 * np.abs(rows[:, 0, :p]))
    scale[scale == 0] = 1
    rows[..., :p] /= np.where(demands.held[:, chart.problem.free], np.inf, scale)[:, None]
    padded = np.zeros((count, n + k, p + 1))
    padded[:, :n] = rows[..., [*chart.order, p]]
    padded[:, n:, :k] = 1e-14 * np.eye(k)  # so that a column of zeros gets a step of zero
    return Refits(theta, excess, blur, np.linalg.qr(padded, mode="r"), scale[:, chart.order])


def tolerance(chart: Chart, fits: Refits, rough: bool) -> Floats:
    """Return the fall in each excess that is not worth a further step."""
    share = np.where(fits.excess > 1, 0.1, 1e-3) if rough else 1e-3
    return share * np.abs(fits.excess - 1) + (2e-5 if rough else chart.finest) + fits.blur


def with_linear(chart: Chart, fits: Refits, move: Floats) -> Floats:
    """Return theta with the linear parameters that suit a move of the curved ones."""
    k, p, theta = len(chart.linear), len(chart.order), fits.theta.copy()
    moved = fits.triangle[:, :k, k:p] @ (move * fits.scale[:, k:])[..., None]
    change = np.linalg.solve(fits.triangle[:, :k, :k], fits.triangle[:, :k, p:] - moved)
    theta[:, chart.linear] += change[..., 0] / fits.scale[:, :k]
    return theta


def settle(constraint: Constraint, theta: Floats, demands: Demands, rough: bool) -> Refits:
    """Meet the constraints and solve for the linear parameters, leaving the rest alone."""
    chart = constraint.chart
    fits = _linearise(constraint, _restore(constraint, theta, demands), demands)
    for _ in range(4):
        gain = (fits.triangle[:, : len(chart.linear), -1] ** 2).sum(axis=1)
        if not len(rows := np.flatnonzero(gain > tolerance(chart, fits, rough) / 4)):
            break
        own = demands.take(rows)
        theta = with_linear(chart, fits.take(rows), np.zeros((len(rows), len(chart.curved))))
        fits.put(rows, _linearise(constraint, _restore(constraint, theta, own), own))
    fits.excess[fits.blur > chart.most_blur] = np.inf
    return fits
