__all__ = ['Point', 'interpolated', 'guesses', 'Walk', 'outward', 'inward']
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from asymlearn._base.arithmetic import allow_limits
from asymlearn._base.input.arrays import Floats


class Point(NamedTuple):
    """The best fit that was found at one trial value."""

    value: float
    z: float
    theta: Floats
    blur: float = 0.0
    is_extreme: bool = False
    is_blocked: bool = False


def interpolated(points: Sequence[Point], origin: float | None = None) -> float:
    """Return where z would be 1, working in the logarithm of the distance from any origin."""
    points = [p for p in points if p.z < math.inf and p.value != origin][-3:]
    if len(points) < 2 or len({p.z for p in points}) < len(points):
        return math.nan
    values = [p.value if origin is None else math.log(abs(p.value - origin)) for p in points]
    found = values[-1] + sum(
        (value - values[-1]) * math.prod((1 - q.z) / (p.z - q.z) for q in points if q is not p)
        for value, p in zip(values, points, strict=True)
    )
    if origin is None:
        return found
    return origin + math.copysign(math.exp(min(found, 709)), points[-1].value - origin)


@allow_limits
def guesses(near: Point, other: Point, value: float) -> list[Floats]:
    """Return starts for a refit at a value, from the nearest fit and another."""
    if near.value == other.value or not other.z < math.inf:
        return [near.theta]
    share = (value - near.value) / (other.value - near.value)
    straight, ratios = near.theta + share * (other.theta - near.theta), other.theta / near.theta
    shares = [share]
    if min(value * np.sign(near.value), other.value * np.sign(near.value)) > 0:
        shares.append(np.log(value / near.value) / np.log(other.value / near.value))
    bent = [np.where(ratios > 0, near.theta * ratios**s, straight) for s in shares]
    if (np.abs(bent[-1] - straight) <= 0.1 * np.abs(straight - near.theta)).all():
        return [straight, near.theta][: 1 + (share < -2 or other.z > 2)]
    inverse = np.where(ratios > 0, near.theta / (1 + share * (1 / ratios - 1)), straight)
    either = np.where(np.abs(ratios - 1) < 0.1, straight, inverse)
    return [
        straight,
        *bent,
        either,
        near.theta + shares[-1] * (other.theta - near.theta),
        near.theta,
    ]


@dataclass
class Walk:
    """The search for one limit. The sign of `step`, its first stride, gives the direction."""

    who: int
    trail: list[Point]
    step: float
    bound: float
    stops: list[float]
    horizon: float  # the distance within which a profile is never taken to have levelled off
    corners: Floats = field(default_factory=lambda: np.empty(0))
    further: Callable[[], Point | None] = lambda: None  # the furthest fit known from elsewhere
    hints: list[Floats] = field(default_factory=list)  # more starts for a confirmation
    guess: Floats | None = None  # at the parameters, after the first stride
    outside: Point | None = None
    recent: list[Point] = field(default_factory=list)
    growth: float = 2.0
    retried: float = math.inf  # the width of the bracket when its outside was last refitted

    def ahead(self, one: float, other: float) -> bool:
        """Say whether one value is further along the walk than another."""
        return one > other if self.step > 0 else one < other

    def wall(self) -> float | None:
        """Return zero or the bound, if that is the rejected point that lies ahead."""
        known = self.outside is not None and self.outside.value in (0, self.bound)
        return self.outside.value if known and self.outside else None

    def grow(self) -> float:
        """Return the factor for this stride, and square it for the next."""
        factor, self.growth = self.growth, min(self.growth**2, 1e60)
        return factor

    def resume(self, point: Point) -> None:
        """Go on from an acceptable point, forgetting what was rejected."""
        self.trail.append(point)
        self.outside, self.recent, self.growth, self.retried = None, [point], 2.0, math.inf


def outward(walk: Walk) -> float:
    """Return the next trial, while none has been rejected."""
    centre, here = walk.trail[0].value, walk.trail[-1].value
    distance = max(abs(here - centre), abs(walk.step) / 2)
    far = centre + math.copysign(min(distance * walk.growth, 1e305), walk.step)
    guess = interpolated(walk.recent)
    if not walk.ahead(guess, here):
        guess = interpolated(walk.recent[-2:])
    if len(walk.recent) == 1 and len(walk.trail) > 1 and walk.trail[-1].z > 0.9:
        guess = here + math.copysign(distance / 20, walk.step)
    is_creeping = len(walk.recent) > 3 and 1 - walk.recent[-1].z > 0.4 * (1 - walk.recent[-2].z)
    trial = guess if walk.ahead(guess, here) and walk.ahead(far, guess) and not is_creeping else far
    for stop in (*walk.stops, 0.0, walk.bound):
        trial = stop if walk.ahead(stop, here) and walk.ahead(trial, stop) else trial
    if trial == far and len(walk.trail) > 1:
        walk.grow()
    return trial


def _split(walk: Walk, here: float, there: float, origin: float | None) -> float:
    between = walk.corners[(walk.corners > min(here, there)) & (walk.corners < max(here, there))]
    is_level = len(walk.trail) > 1 and abs(walk.trail[-1].z - walk.trail[-2].z) < 0.01
    if is_level and len(between):
        return float(between[len(between) // 2])
    if walk.wall() is not None or (is_level and there in walk.corners):
        nearer = there + (here - there) / walk.grow()
        return nearer if nearer != there else math.nextafter(there, here)
    if here and here in walk.corners:
        return here + math.copysign(max(1e-9 * abs(there - here), math.ulp(here)), walk.step)
    if origin is None:
        return here / 2 + there / 2
    return math.copysign(math.sqrt(abs(here)) * math.sqrt(abs(there)), here)


def inward(walk: Walk, outside: Point) -> float:
    """Return the next trial, between the trail and a rejected point."""
    here, there = walk.trail[-1].value, outside.value
    origin = 0.0 if here and there / here > 0 and not 0.25 < there / here < 4 else None
    usable = [p for p in walk.recent if origin is None or p.value * np.sign(here) > 0]
    *earlier, miss = (abs(p.z - 1) for p in walk.recent or [outside])
    is_new = len(earlier) < 2 or (len(earlier) < 4 and miss < earlier[-1])
    end = there if walk.wall() is None else there + (here - there) / walk.growth
    if is_new or miss < 0.5 * min(earlier[-2:]):
        for points in (usable, [walk.trail[-1], outside]):
            guess = interpolated(points, origin)
            if walk.ahead(guess, here) and walk.ahead(end, guess):
                return guess
    return _split(walk, here, there, origin)
