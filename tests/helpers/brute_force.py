"""Least squares by a dense scan of the rate, sharing no code or method with the package."""

import numpy as np
from scipy.stats import t as student


def _rss(x, y, w, rates, held):
    """Return the least sum of squares at each rate, with at most one linear constraint held."""
    rates = np.asarray(rates, dtype=float)[:, None]
    end = np.where(rates > 0, x.min(), x.max())
    change = np.expm1(-rates * (x - end))

    def centre(values):
        return values - np.average(values, axis=-1, weights=w, keepdims=True)

    if "beta" in held:
        rest = y + held["beta"] * np.exp(-rates * x)
        return (rest - held["alpha"] if "alpha" in held else centre(rest)) ** 2 @ w
    if "alpha" in held:
        basis, rest = change + 1, y - held["alpha"]
    elif "point" in held:
        at, height = held["point"]
        basis, rest = change - np.expm1(-rates * (at - end)), y - height
    elif "fraction" in held:  # the curve is alpha * (1 - (1 - p) * rho**(x - at))
        at, p = held["fraction"]
        basis, rest = 1 - (1 - p) * np.exp(-rates * (x - at)), y
    else:
        basis, rest = centre(change), centre(y)
    slope = (basis * rest) @ w / (basis**2 @ w)
    return (rest - slope[:, None] * basis) ** 2 @ w


def least_rss(x, y, weights=None, **held):
    """Return the smallest sum of squares. Hold alpha, beta, rate, a point or a fraction."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    w = np.ones(len(x)) if weights is None else np.asarray(weights, dtype=float)

    def rss(rates):
        rates = np.where(np.abs(rates) < 1e-100, 1e-100, rates)
        with np.errstate(all="ignore"):
            return np.nan_to_num(_rss(x, y, w, rates, held), nan=1e300, posinf=1e300)

    if "rate" in held:
        return rss([held["rate"]])[0]
    half = np.geomspace(1e-7 / np.ptp(x), 100 / np.diff(np.unique(x)).min(), 3000)
    rates = np.concatenate([-half[::-1], half])
    values = rss(rates)
    best = values.argmin()
    low, high = rates[max(best - 1, 0)], rates[min(best + 1, len(rates) - 1)]
    for _ in range(8):  # each pass narrows the interval twentyfold
        closer = np.linspace(low, high, 41)
        scores = rss(closer)
        low, high = closer[np.clip(scores.argmin() + np.array([-1, 1]), 0, 40)]
    return min(values[best], scores.min())


def profile_t(x, y, weights=None, free=3, base=None, **held):
    """Return the profile t statistic of a constraint, over its 95% critical value."""
    base, df = base or {}, len(x) - free
    best = least_rss(x, y, weights, **base)
    excess = max(least_rss(x, y, weights, **base, **held) - best, 0)
    return np.sqrt(excess / (best / df)) / student.ppf(0.975, df)


def constraint(name, value):
    """Express a named parameter's value as a constraint."""
    if name == "R0":
        return {"point": (0, value)}
    if name in ("rho", "lrc"):
        return {"rate": -np.log(value) if name == "rho" else np.exp(value)}
    return {"alpha" if name == "Asym" else name: value}
