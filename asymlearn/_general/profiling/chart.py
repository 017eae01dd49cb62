__all__ = ['Chart']
import math
from dataclasses import replace

import numpy as np

from asymlearn._base.arithmetic import allow_limits, lengths
from asymlearn._base.input.arrays import Flags, Floats, Indices
from asymlearn._general.formula.order import for_new_points, is_function
from asymlearn._general.profiling.nearby import Nearby
from asymlearn._general.search.optimum import Optimum
from asymlearn._general.search.regression import Regression


@allow_limits
def _within_domain(problem: Regression, theta: Floats) -> Regression:
    """Return the problem with a bound at zero for each parameter that cannot cross it."""
    if not len(problem.x) or len(problem.free) > 50:
        return problem
    between = problem.x[:, :: max(len(problem.y) // 8, 1)].copy()
    between[0] += (problem.x[0].mean() - between[0]) / math.pi**3
    model = for_new_points(problem.model, problem.x)
    lower, upper = problem.lower.copy(), problem.upper.copy()
    for j in problem.free[(lower < 0)[problem.free] & (upper > 0)[problem.free]]:
        sides = np.where(np.arange(len(theta)) == j, [[1e-9], [-1e-9]], 1) * theta
        near, across = np.isnan(model.value(sides, between)).sum(axis=1)
        if across > near:
            (lower if theta[j] > 0 else upper)[j] = 0
    return replace(problem, lower=lower, upper=upper)


def _linear(problem: Regression, theta: Floats, typical: Floats) -> Indices:
    """Return free parameters without bounds that enter linearly, all together."""
    is_open = np.isinf(problem.lower) & np.isinf(problem.upper)
    if problem.model.linear:
        return np.intersect1d(problem.free[is_open[problem.free]], problem.model.linear)
    slopes, found = problem.expand(theta, 1)[1], list[int]()
    moves = np.outer([1.7, -2.3], np.where(theta == 0, typical, theta))
    moves *= 1 + np.cos(np.arange(len(theta))) / 5
    for i, j in enumerate(problem.free):
        if is_open[j] and slopes[:, i].any():
            places, before = problem.free[[*found, i]], slopes[:, [*found, i]]
            moved = theta + moves * np.isin(np.arange(len(theta)), places)
            after = replace(problem, free=places).expand(moved, 1)[1]
            found += [i] * bool((np.abs(after - before) <= 1e-5 * np.abs(before).max(axis=0)).all())
    return problem.free[found]


@allow_limits
def _without_mirrors(
    problem: Regression, theta: Floats, linear: Indices, reach: Floats
) -> Regression:
    """Return the problem with a bound at zero for each parameter whose sign is a convention."""
    lower, upper = problem.lower.copy(), problem.upper.copy()
    for j in np.setdiff1d(problem.free, linear)[:50]:
        pair = np.array([theta, theta])
        pair[:, j] = np.array([1, -1]) * (theta[j] + np.sign(theta[j]) * reach[j])
        if not (theta[j] and lower[j] < 0 < upper[j]):
            continue
        residuals, slopes = replace(problem, free=linear).expand(pair, 1)
        if np.isfinite(residuals).all() and np.isfinite(slopes).all():
            change, columns = (
                residuals[1] - residuals[0],
                slopes[1] / (lengths(slopes[1].T) + 1e-300),
            )
            left = change - columns @ np.linalg.lstsq(columns, change)[0]
            moved = residuals[0] - problem.expand(theta, 0)[0]
            if left @ left < 1e-16 * (moved @ moved):
                (lower if theta[j] > 0 else upper)[j] = 0
    return replace(problem, lower=lower, upper=upper)


def _breaks(problem: Regression, theta: Floats, curved: Indices) -> Indices:
    """Return the parameters that are the place of a corner or a jump."""
    if (known := problem.model.corners) is None:
        known = tuple(problem.free[~problem.expand(theta, 1)[1].any(axis=0)])
    low, high = problem.x.min(axis=1)[:, None], problem.x.max(axis=1)[:, None]
    is_among = ((low <= theta) & (theta <= high)).any(axis=0)
    return curved[is_among[curved] & np.isin(curved, known)]


class Chart:
    """The surroundings of an estimate, out to a rise of `allowed` in the sum of squares."""

    @allow_limits
    def __init__(self, optimum: Optimum, allowed: float, least: float | None = None) -> None:
        self.centre, self.typical = optimum.theta, optimum.typical
        self.least = optimum.rss if least is None else least  # if the centre is not the best fit
        self.problem = problem = _within_domain(optimum.regression, self.centre)
        self.allowed = allowed + 1e4 * problem.rounding
        self.z = math.sqrt(max(optimum.rss - self.least, 0) / self.allowed)  # of the centre
        self.linear = _linear(problem, self.centre, self.typical)
        self.curved = np.setdiff1d(problem.free, self.linear)
        self.breaks = _breaks(problem, self.centre, self.curved)
        self.order = np.searchsorted(problem.free, np.append(self.linear, self.curved))
        self._measure(optimum.directions[0])
        if not (optimum.directions[1].size or optimum.runaway):
            self.problem = _without_mirrors(problem, self.centre, self.linear, self.reach)
        self._choose_effort()

    def _measure(self, root: Floats) -> None:
        problem, unit = self.problem, math.sqrt(self.allowed)
        self.axes = np.zeros((len(self.centre), root.shape[1]))  # of the Wald ellipsoid
        self.axes[problem.free] = root * unit
        for j in self.breaks[lengths(self.axes)[self.breaks] < 1e-9 * np.abs(self.centre[self.breaks])]:
            # A threshold has no axis of its own, so we lend it one.
            own = (np.arange(len(self.centre)) == j) * np.ptp(problem.x, axis=1).max() / 20
            self.axes = np.column_stack([self.axes, own])
        self.size, width = (
            np.where(self.centre == 0, self.typical, np.abs(self.centre)),
            lengths(self.axes),
        )
        width = np.where(width > 0, width, self.size / 10)
        self.reach = np.minimum(width, np.maximum(self.size, self.typical))
        weight = np.abs(problem.noise.whiten(np.ones(len(problem.y)))).max()
        self.noise = unit / weight  # the least change in one reading that matters
        self.blur = math.sqrt(problem.rounding) / unit / 16  # the rounding of y, in that unit
        self.most_blur = 1e-4 + 1000 * self.blur

    def _choose_effort(self) -> None:
        problem, self.is_slow = self.problem, is_function(self.problem.model)
        self.finest = 1e-7 if self.is_slow else 1e-10  # the least fall that is worth a step
        self.grip = 1e-3 if self.is_slow else 1e-4  # how closely an equation is held
        self.horizon = 100 if self.is_slow else 1e4  # how many steps are a long way
        work = problem.noise.root.size * max(len(problem.free), 1) ** 2
        self.breadth = int(np.clip(4e5 // work, 4, 8 if self.is_slow else 48))  # starts at once
        if self.is_slow:
            distance = np.minimum(10 * self.reach, self.size / 2)
            distance[self.linear] = np.inf
            self.problem = replace(problem, model=Nearby(problem, self.centre, distance))

    def loadings(self, gradient: Floats) -> Floats:
        """Return how far a quantity moves along each axis of the Wald ellipsoid."""
        return np.where(np.isfinite(gradient), gradient, 0) @ self.axes[self.problem.free]

    def is_kin(self, theta: Floats) -> Flags:
        """Say which fits keep the signs of the estimate, and the order of its curved parameters."""
        ranks = np.argsort(theta[:, self.curved]) == np.argsort(self.centre[self.curved])
        signs = (theta * np.sign(self.centre) >= 0).all(axis=1) | bool(len(self.breaks))
        kin: Flags = signs & ranks.all(axis=1)
        return kin
