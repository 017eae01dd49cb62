__all__ = ['Maximum', 'maximise']
from dataclasses import replace
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from asymlearn._base.arithmetic import allow_limits
from asymlearn._base.input.arrays import Floats, Indices
from asymlearn._general.likelihood.marginal import Likelihood
from asymlearn._general.likelihood.newton import Peak, newton
from asymlearn._general.likelihood.personal import Personal
from asymlearn._general.noise.structure import Structure
from asymlearn._general.search.minimize import polish
from asymlearn._general.search.optimum import PROPER, Optimum
from asymlearn._general.search.regression import Regression


@allow_limits
def _calibrated(
    problem: Regression, structure: Structure, theta: Floats
) -> tuple[Likelihood, float]:
    """Return the likelihood with its level and units set, and the size of the residuals."""
    personal = Personal(problem, structure)
    means, z = personal.expand(theta, None, personal.random, 1)
    size = float(np.sqrt(np.mean(((problem.y - means) / structure.known) ** 2)))
    units = size / np.sqrt(np.mean((z / structure.known[:, None]) ** 2, axis=0))
    level = (
        np.exp(np.log(np.abs(means[means != 0])).mean())
        if structure.variance and means.any()
        else 1
    )
    units = np.where(units < np.inf, units, 1)
    return Likelihood(problem, replace(structure, level=float(level), units=units)), size


def _first_guess(likelihood: Likelihood, theta: Floats, size: float) -> Floats:
    structure, (a, b, c, _) = likelihood.structure, likelihood.structure.cuts
    diagonal = np.equal(*structure.cells)
    noises = np.log(
        size * np.array([1, 0.3, 0.1] if structure.random or structure.variance else [1])
    )
    choices = (
        noises,
        [0, 0.5, 1][: 1 + 2 * (b - a)],
        [0, 1, -0.5][: 1 + 2 * (c - b)],
        [0.6, 0.1][: 1 + diagonal.any()],
    )
    points = np.array(
        [
            [*theta, *[noise] * a, *[power] * (b - a), *[phi] * (c - b), *share * diagonal]
            for noise, power, phi, share in product(*choices)
        ]
    )
    return np.asarray(points[likelihood.deviance(points).argmin()])


def _deviance(likelihood: Likelihood, nodes: int, sizes: Floats, points: Floats) -> Floats:
    problem, inside = likelihood.problem, points.copy()
    inside[:, : len(sizes)] = points[:, : len(sizes)].clip(problem.lower, problem.upper)
    beyond = (((points - inside)[:, : len(sizes)] / sizes) ** 2).sum(axis=1)
    return np.asarray(likelihood.deviance(inside, nodes) + beyond)


def _climb(
    likelihood: Likelihood,
    pilot: Optimum,
    point: Floats,
    held: Indices,
    nodes: int,
    basis: Floats | None = None,
) -> Peak:
    problem, count = pilot.regression.holding(*held), likelihood.count
    root = Optimum(problem, point[:count], pilot.typical).directions[0] * np.sqrt(
        pilot.rss / len(problem.y)
    )
    own = np.zeros((count, root.shape[1]))
    own[problem.free], others = root, len(point) - count
    sizes = np.hypot.reduce(own, axis=1, initial=0.0)
    sizes = np.where(sizes > 0, sizes, pilot.typical)
    deviance, caps = (
        partial(_deviance, likelihood, nodes, sizes),
        np.append(100 * sizes, [2] * others),
    )
    if basis is None:
        return newton(deviance, point, block_diag(own, 0.2 * np.eye(others)), caps)
    return newton(deviance, point, basis, caps, full=False)


def _settled(likelihood: Likelihood, pilot: Optimum, point: Floats) -> tuple[Peak, Indices]:
    problem, count = likelihood.problem, likelihood.count
    held = (
        np.array(problem.model.jumps, dtype=np.intp)
        if pilot.status in (*PROPER, "unidentifiable")
        else problem.free
    )
    for _ in range(3):
        peak = _climb(likelihood, pilot, point, held, 1)
        theta, point = peak.point[:count].clip(problem.lower, problem.upper), peak.point.copy()
        near = 1e-2 * np.abs(peak.basis[:count]).max(axis=1) * (not peak.converged)
        theta = np.where(
            theta - problem.lower <= near,
            problem.lower,
            np.where(problem.upper - theta <= near, problem.upper, theta),
        )
        more = np.setdiff1d(
            np.flatnonzero((theta == problem.lower) | (theta == problem.upper)), held
        )
        if not len(more) and not peak.converged:
            more = np.setdiff1d(np.array(problem.model.corners or (), dtype=np.intp), held)
        if not len(more := np.intersect1d(more, problem.free)):
            break
        point[:count], held = theta, np.append(held, more)
    return peak, np.intersect1d(held, problem.free)


def _without(likelihood: Likelihood, point: Floats, effect: int, share: float = 0.0) -> Floats:
    structure, point = likelihood.structure, point.copy()
    point[likelihood.count + structure.cuts[2] :][structure.cells[0] == effect] *= share
    return point


def _zeroed(likelihood: Likelihood, peak: Peak, nodes: int) -> Peak:
    for effect in range(len(likelihood.structure.random)):
        point = _without(likelihood, peak.point, effect)
        if (value := likelihood.deviance(point[None], nodes)[0]) < peak.deviance + 1e-5:
            peak = peak._replace(point=point, deviance=float(value))
    return peak


_NODES = {1: (9, 21, 41), 2: (5, 11, 21), 3: (5, 9, 13)}


class Maximum(NamedTuple):
    """The estimates by maximum likelihood."""

    likelihood: Likelihood
    peak: Peak
    held: Indices
    pilot: Optimum
    nodes: int  # for each effect; 0 if no approximation was needed
    error: float  # of the log-likelihood, judged by the last two rules


def _refined(found: Maximum) -> Maximum:
    likelihood, peak, held, pilot, _, error = found
    rules = () if likelihood.is_exact else _NODES.get(len(likelihood.structure.random), (1,))
    nodes = rules[0] if rules else 0
    for nodes, finer in pairwise(rules):
        peak = _climb(likelihood, pilot, peak.point, held, nodes, peak.basis)
        value = float(likelihood.deviance(peak.point[None], nodes := finer)[0])
        error, peak = abs(value - peak.deviance) / 2, peak._replace(deviance=value)
        if error < 5e-3:
            break
    return Maximum(likelihood, _zeroed(likelihood, peak, nodes), held, pilot, nodes, error)


@allow_limits
def maximise(problem: Regression, structure: Structure, pilots: list[Optimum]) -> Maximum:
    """Return the highest peak that is reached from some least-squares fits to sorted rows."""
    ends, count = [], len(structure.random)
    for pilot in pilots:
        pilot = pilot if pilot.is_regular or pilot is pilots[0] else polish(pilot)
        likelihood, size = _calibrated(problem, structure, pilot.theta)
        peak, held = _settled(likelihood, pilot, _first_guess(likelihood, pilot.theta, size))
        ends.append(Maximum(likelihood, peak, held, pilot, 0, 0.0))
        for effect in range(
            count if count > 2 or (count == 2 and len(structure.firsts) < 30) else 0
        ):
            start = _without(likelihood, peak.point, effect, 1e-2)
            ends.append(Maximum(likelihood, *_settled(likelihood, pilot, start), pilot, 0, 0.0))
    scores = [
        end.peak.deviance + 1e-3 * (not end.peak.converged) + 1e-2 * (end.pilot.status not in PROPER)
        for end in ends
    ]
    best = next(end for end, score in zip(ends, scores, strict=True) if score <= min(scores) + 1e-4)
    return _refined(best) if best.peak.deviance < np.inf else best
