__all__ = ['Profile']
import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from asymlearn._base.arithmetic import allow_limits
from asymlearn._base.errors import warn
from asymlearn._base.input.arrays import Floats
from asymlearn._general.formula.model import Model
from asymlearn._general.profiling.chart import Chart
from asymlearn._general.profiling.constraints import Constraint, Expressions, Means
from asymlearn._general.profiling.inland import inland
from asymlearn._general.profiling.strides import Point, Walk
from asymlearn._general.profiling.survey import Survey
from asymlearn._general.profiling.valleys import spread
from asymlearn._general.search.optimum import Optimum


class _Target(NamedTuple):
    """One quantity to profile."""

    measure: Callable[[Floats], Floats]  # its value, for each row of parameters
    gradient: Floats
    point: Floats | None = None  # where it is, if it is a mean
    noise: float = 0.0
    longest: float = math.inf  # of a first stride


def _astride(chart: Chart, known: Floats, point: Floats) -> Floats:
    """Return the fits that stay acceptable with a break moved to one side or other of a point."""
    found, problem = [known[:0]], chart.problem
    for j, x, side in product(chart.breaks, point, (-np.inf, np.inf)):
        moved = np.vstack([chart.centre, known])
        moved[:, j] = np.clip(np.nextafter(x, side), problem.lower[j], problem.upper[j])
        found.append(moved[problem.rss(moved) <= chart.least + chart.allowed])
    return np.vstack(found)


def _furthest(survey: Survey, target: _Target, sign: int) -> Point | None:
    chart, known = survey.chart, survey.witnesses()
    if target.point is None:
        known = known[chart.is_kin(known)]
    else:
        known = np.vstack([known, _astride(chart, known, target.point)])
    values = target.measure(known) if len(known) else np.empty(0)
    if not np.isfinite(values).any():
        return None
    best = np.where(np.isfinite(values), sign * values, -np.inf).argmax()
    return Point(float(values[best]), 0.999, known[best])


@allow_limits
def _both_ways(survey: Survey, who: int, target: _Target) -> list[Walk]:
    chart = survey.chart
    value, loadings = float(target.measure(chart.centre[None])[0]), chart.loadings(target.gradient)
    width = math.hypot(*loadings, math.sqrt(target.noise * chart.allowed))
    step = min(width if 0 < width < math.inf else abs(value) / 10 or 1.0, target.longest)
    step = max(step, 4 * math.ulp(value))
    move = np.nan_to_num(chart.axes @ (loadings / width) * step / width)
    start, walks = Point(value, chart.z, chart.centre, chart.blur), []
    for sign in (-1, 1):
        horizon = chart.horizon * max(step, abs(value))
        walks.append(walk := Walk(who, [start], sign * step, sign * math.inf, [], horizon))
        walk.further = partial(_furthest, survey, target, sign)
        walk.guess = chart.centre + sign * move
        if target.point is None:
            walk.corners = corners = np.unique(chart.problem.x[:1])
            walk.stops = [float(np.median(chart.problem.y)), *spread(corners, 3).tolist()]
        elif len(chart.breaks):
            walk.hints = [*spread(_astride(chart, survey.witnesses(), target.point), 8)]
    return walks


def _parameter_walks(survey: Survey, j: int) -> list[Walk]:
    chart, problem = survey.chart, survey.chart.problem
    longest = float(chart.reach[j]) if j in chart.curved else math.inf
    target = _Target(lambda theta: theta[:, j], 1.0 * (problem.free == j), longest=longest)
    down, up = _both_ways(survey, j, target)
    down.bound, up.bound = float(problem.lower[j]), float(problem.upper[j])
    return [down, up]


def _around(limits: Floats, values: Sequence[float]) -> Floats:
    return np.column_stack([np.fmin(limits[:, 0], values), np.fmax(limits[:, 1], values)])


class Profile(Survey):
    """The parameters whose sum of squares is within `allowed` of the least."""

    def __init__(self, optimum: Optimum, allowed: float) -> None:
        super().__init__(Chart(inland(optimum, allowed), allowed, optimum.rss))
        self.optimum = optimum

    def check_was_least(self) -> None:
        """Warn if any walk so far has found a better fit than the estimate."""
        if self.least < -1e-3 and self.optimum.status != "no_optimum":
            found = self.optimum.rss + self.least * self.chart.allowed
            warn(
                f"While profiling, a sum of squares of {found:.6g} was found, below the "
                f"fit's {self.optimum.rss:.6g}. The fit is a local minimum: try other starts."
            )

    @cached_property
    def skeleton(self) -> dict[int, Floats]:
        """The limits of the curved parameters, unless they are many. Their trails are kept."""
        places = self.chart.curved.tolist() if len(self.chart.curved) <= 12 else []
        walks = [walk for j in places for walk in _parameter_walks(self, j)]
        self.trails = [walk.trail for walk in walks]
        return dict(zip(places, self.run(Constraint(self.chart), walks, None), strict=True))

    def parameters(self, places: Sequence[int]) -> Floats:
        """Return two columns of limits for some free parameters."""
        rest = sorted(set(places) - set(self.skeleton))
        walks = [walk for j in rest for walk in _parameter_walks(self, j)]
        found = dict(zip(rest, self.run(Constraint(self.chart), walks, None), strict=True))
        limits = np.array([found[j] if j in found else self.skeleton[j] for j in places])
        return _around(limits, self.optimum.theta[list(places)].tolist())

    def _limits(self, constraint: Constraint, targets: list[_Target]) -> Floats:
        def leeway(walk: Walk, trial: float) -> float:
            size = abs(trial) or 1e-5 * abs(walk.trail[-1].value)
            size = min(abs(trial - walk.trail[0].value), size) or abs(walk.step)
            binding = self.chart.grip * size / math.sqrt(self.chart.allowed)
            return math.sqrt(targets[walk.who].noise) or binding

        _ = self.skeleton
        walks = [walk for pair in enumerate(targets) for walk in _both_ways(self, *pair)]
        estimates = [target.measure(self.optimum.theta[None])[0] for target in targets]
        return _around(self.run(constraint, walks, leeway), estimates)

    def _targets(self, model: Model, points: Floats) -> list[_Target]:
        def measure(i: int, theta: Floats) -> Floats:
            return model.value(theta, points[:, [i]])[:, 0]

        gradients = model.expand(self.chart.centre, points, self.chart.problem.free, 1)[1]
        return [_Target(partial(measure, i), gradient) for i, gradient in enumerate(gradients)]

    def expressions(self, quantities: Sequence[Model]) -> Floats:
        """Return the same for functions of the parameters that are finite at the estimate."""
        targets = [self._targets(quantity, np.empty((0, 1)))[0] for quantity in quantities]
        return self._limits(Expressions(self.chart, quantities), targets)

    def means(self, points: Floats, noise: Floats) -> Floats:
        """Return the same for the mean at each point, or with noise for a new reading."""
        means = Means(self.chart, points, noise)
        rows = zip(self._targets(means.model, points), points.T, noise, strict=True)
        return self._limits(means, [t._replace(point=x, noise=v) for t, x, v in rows])
