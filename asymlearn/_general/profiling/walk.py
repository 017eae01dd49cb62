__all__ = ['Request', 'limit_of']
import math
from collections.abc import Generator, Sequence
from typing import NamedTuple

import numpy as np

from asymlearn._base.input.arrays import Floats
from asymlearn._general.profiling.strides import Point, Walk, guesses, interpolated, inward, outward


class Request(NamedTuple):
    """A trial value, with guesses at its fit. To `confirm` it, other starts are tried as well."""

    value: float
    starts: list[Floats]
    confirm: bool = False


def _looking_back(near: Point, far: Point) -> Generator[Request, Point, Point]:
    """Return a rejected point between two accepted ones, or failing that the further."""
    before, after = near, far
    for _ in range(4):
        shares = before.theta / (before.theta - after.theta)
        flipped = np.flatnonzero((shares > 1e-3) & (shares < 0.999))
        if not len(flipped):
            break
        j = flipped[0]
        value = before.value + float(shares[j]) * (after.value - before.value)
        point = yield Request(value, guesses(before, after, value))
        if point.z > 1:
            return point
        if abs(point.theta[j]) < 0.2 * min(abs(near.theta[j]), abs(far.theta[j])):
            break
        before, after = (point, after) if point.theta[j] * before.theta[j] > 0 else (before, point)
    return far


def _is_doubtful(walk: Walk, outside: Point) -> bool:
    before, last = [walk.trail[0], *walk.trail][-2:]
    if walk.wall() is not None or walk.recent[-1] is not last or before.value == last.value:
        return False
    gap = abs(outside.value - last.value)
    expected = last.z + (last.z - before.z) * gap / abs(last.value - before.value)
    return expected < 1 and gap < walk.retried / 100


def _advance(walk: Walk) -> Generator[Request, Point, None]:
    (before, last), outside = [walk.trail[0], *walk.trail][-2:], walk.outside
    if outside and _is_doubtful(walk, outside):
        walk.retried = abs(outside.value - last.value)
        outside = yield Request(outside.value, guesses(last, before, outside.value), True)
        if outside.z <= 1:
            return walk.resume(outside)
        walk.outside = outside
    value = inward(walk, outside) if outside else outward(walk)
    if outside and outside.z < 3 and (before is last or abs(last.z - before.z) > 0.01):
        before = outside
    elif walk.guess is not None and before is last:
        before = Point(last.value + walk.step, 1, walk.guess)
    point = yield Request(value, guesses(last, before, value))
    if point.z <= 1 and walk.stops:
        point = yield from _looking_back(last, point)
    if point.z <= 1:
        walk.trail.append(point)
    else:
        walk.outside = point
    return walk.recent.append(point)


def _has_levelled(trail: Sequence[Point], origin: float) -> bool:
    if len(trail) < 4 or origin in [p.value for p in trail[-3:]]:
        return False
    strides = np.abs(np.diff([math.log(abs(p.value - origin)) for p in trail[-3:]]))
    rises = np.diff([p.z for p in trail[-3:]])
    before, now = np.abs(rises) / strides
    to_come = 30 * rises[1] if now < before / 3 else 1400 * rises[1] / strides[1]
    return bool(strides[1] > 1 and to_come < 1 - trail[-1].z)


def _is_endless(walk: Walk) -> bool:
    first, last, outside = walk.trail[0], walk.trail[-1], walk.outside
    if math.isfinite(walk.bound) or (outside and outside.z < math.inf and not outside.is_extreme):
        return False
    distance = abs(last.value - first.value)
    horizon = walk.horizon * (1 if last.z > 0.01 else 1000)  # a dead parameter may yet wake
    if distance > 1e300 or (distance > horizon and _has_levelled(walk.trail, first.value)):
        return True
    nearer = [p for p in walk.trail if abs(p.value - first.value) < distance / 7]
    if len(nearer) < 2 or last.z < 0.05 or walk.ahead(0, last.value):
        return False
    heights = [p.z for p in walk.trail[len(nearer) - 1 :]]
    factors = np.abs(np.log(np.abs(last.theta / nearer[-1].theta)))
    return bool(np.ptp(heights) < 0.01 * (1 - last.z) and (factors[factors < np.inf] > 14).any())


def _arrival(walk: Walk) -> Point | None:
    """Return the point at which the limit seems to lie, once the search has closed in."""
    last, latest, centre = walk.trail[-1], walk.recent[-1], walk.trail[0].value
    if abs(latest.z - 1) < 1e-5 + min(latest.blur, 1e-2) and len(walk.recent) > 1:
        guess = interpolated(walk.recent[-2:])
        is_close = abs(guess - latest.value) < 1e-3 * abs(latest.value - centre)
        return latest._replace(value=guess) if is_close else latest
    if walk.outside is None:
        return None
    scale = min(abs(last.value - centre), abs(last.value)) or 1e-3 * abs(walk.step)
    share = 1e-4 if walk.outside.value in walk.corners and last.z < 0.99 else 1e-8
    is_closed = abs(walk.outside.value - last.value) <= share * scale + 2 * math.ulp(last.value)
    return walk.outside if is_closed or _broke_down(walk) else None


def _broke_down(walk: Walk) -> bool:
    """Say whether the quantity was still on the move when the arithmetic gave out."""
    first, last, outside = walk.trail[0], walk.trail[-1], walk.outside
    if not (last.is_extreme and outside and (outside.z == math.inf or outside.is_blocked)):
        return False
    ordinary = [first, *(p for p in walk.trail if not p.is_extreme)][-1]
    moved = abs(last.value - ordinary.value)
    return moved > 1e-6 * min(abs(last.value - first.value), abs(last.value)) or last is first


def _is_at_wall(walk: Walk, wall: float) -> bool:
    last = walk.trail[-1]
    left = abs(last.value - wall) / abs(walk.trail[0].value - wall)
    if left < 1e-100 or abs(last.value - wall) <= max(1e-12 * abs(wall), 1e-300):
        return True
    rise = last.z - walk.trail[-2].z if left < 1e-4 else math.inf
    return last.z > 0.05 and abs(rise) < 0.1 * last.z and _has_levelled(walk.trail, wall)


def _across_zero(walk: Walk) -> Generator[Request, Point, bool]:
    first = walk.trail[0]
    near = [p for p in walk.trail if abs(p.value) >= 1e-6 * abs(first.value)][-1]
    ratios = np.abs(near.theta / first.theta)
    mirrored = np.where((ratios > 10) | (ratios < 0.1), -near.theta, near.theta)
    point = yield Request(-near.value, [near.theta, mirrored], True)
    if point.z <= 1:
        walk.resume(point)
    return point.z <= 1


def _confirmed(walk: Walk, end: Point) -> Generator[Request, Point, bool]:
    again = yield Request(end.value, [walk.trail[-1].theta, *walk.hints], True)
    if again.z < 1 - 1e-4 - 3 * again.blur:
        walk.resume(again)
        return False
    known = walk.further()
    margin = 1e-6 * min(abs(end.value - walk.trail[0].value), abs(end.value))
    if known is None or not walk.ahead(known.value, end.value + math.copysign(margin, walk.step)):
        return True
    again = yield Request(known.value, [known.theta])
    walk.resume(min(again, known, key=lambda point: point.z))
    return False


def limit_of(walk: Walk) -> Generator[Request, Point, float]:
    """Ask for refits until the limit is known, and return it."""
    walk.recent = walk.trail[:]
    for _ in range(300):
        last, wall, end = walk.trail[-1], walk.wall(), _arrival(walk)
        if not walk.ahead(walk.bound, last.value) or _is_endless(walk):
            break
        is_jump = end is not None and end is walk.outside and end.z > 1.01
        is_lost = end is not None and (_broke_down(walk) if is_jump else end.is_blocked)
        if is_lost or (wall is not None and _is_at_wall(walk, wall)):
            if not (walk.ahead(0, last.value) and walk.ahead(walk.bound, 0)):
                break
            if not (yield from _across_zero(walk)):
                return 0.0
        elif end is None:
            yield from _advance(walk)
        elif (yield from _confirmed(walk, end)):
            is_edge = end.value in (0, walk.bound) or end.value in walk.corners
            return last.value if is_jump and not is_edge else end.value
    return walk.bound
