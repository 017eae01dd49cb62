"""Time the fitter beside curve_fit and lmfit in one run, and check that it scales linearly.

Contestants take turns, and each ratio is the median over the rounds, so that a change in the
machine's speed during the run affects all of them alike. Exits with 1 if a target is missed.
"""

import platform
import sys
import time
import tracemalloc

import lmfit
import numpy as np
import scipy
from scipy.optimize import curve_fit

import asymlearn as al

TRUTH = {"alpha": 10.0, "beta": 5.0, "rho": 0.6}
RNG = np.random.default_rng(1)


def curve(x, alpha, beta, rho):
    return alpha - beta * rho**x


def simulate(x, count):
    return curve(x, **TRUTH) + 0.1 * RNG.standard_normal((count, len(x)))


def race(jobs, rounds):
    """Return each job's time in each round, after one round of warming up."""
    times = {name: [] for name in jobs}
    for _ in range(rounds + 1):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            times[name].append(time.perf_counter() - start)
    return {name: np.array(values[1:]) for name, values in times.items()}


def peak_memory(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def report(claim, value, at_least=0, at_most=np.inf):
    met = at_least <= value <= at_most
    target = f"at least {at_least}" if at_least else f"at most {at_most}"
    print(f"  {claim:44}{value:8.3g}   {target}: {'met' if met else 'MISSED'}")
    return met


def beside_peers(title, x):
    many, model = simulate(x, 100_000), lmfit.Model(curve)
    few, fewer, start = many[:300], many[:30], list(TRUTH.values())
    theirs = [curve_fit(curve, x, y, start)[0] for y in few]
    assert np.allclose(al.fit_many(x, few)[list(TRUTH)], theirs, rtol=1e-4)
    jobs = {
        "curve_fit, given the true start": lambda: [curve_fit(curve, x, y, start) for y in few],
        "fit_many": lambda: al.fit_many(x, many),
        "fit": lambda: [al.fit(x, y) for y in few],
        "fit, then params and cov": lambda: [((f := al.fit(x, y)).params, f.cov) for y in few],
        "lmfit, given the true start": lambda: [model.fit(y, x=x, **TRUTH) for y in fewer],
    }
    counts = [len(few), len(many), len(few), len(few), len(fewer)]
    times = {name: t / n for (name, t), n in zip(race(jobs, 15).items(), counts, strict=True)}
    peer = times["curve_fit, given the true start"]
    print(f"\n{title}: microseconds per series, and cost relative to curve_fit")
    for name, seconds in times.items():
        print(f"  {name:44}{1e6 * np.median(seconds):8.2f}{np.median(seconds / peer):10.4f}")
    return [
        report("fit_many: times as fast as curve_fit", np.median(peer / times["fit_many"]), 200),
        report("fit: times the cost of curve_fit", np.median(times["fit"] / peer), at_most=3),
    ]


def exact_sets(rho):
    x = np.arange(10.0)
    rows = curve(x, 10, 5, rho) + 0.1 * RNG.standard_normal((100, 10))
    fits = [al.fit(x, y) for y in rows]
    jobs = {
        "fit": lambda: [al.fit(x, y) for y in rows],
        "set": lambda: [f.conf_set("rho", method="exact") for f in fits],
    }
    times = race(jobs, 7)
    cost = np.median(times["set"] / times["fit"])
    return report(f"exact set at rho = {rho}: cost in fits", cost, at_most=20)


def scaling(title, prepare):
    """Linear growth is a ratio of 10. The target allows 13, for caches and a longer grid."""
    jobs = {size: prepare(size) for size in (10**5, 10**6)}
    times, memory = race(jobs, 5), {size: peak_memory(job) for size, job in jobs.items()}
    print(f"\n{title}")
    for size in jobs:
        print(f"  {size:9,}: {np.median(times[size]):6.3f} s, {memory[size] / 1e6:6.1f} MB at peak")
    return [
        report("time for ten times as many", np.median(times[10**6] / times[10**5]), at_most=13),
        report("memory for ten times as many", memory[10**6] / memory[10**5], at_most=13),
    ]


def one_long_series(size):
    x = np.linspace(0, 9, size)
    (y,) = simulate(x, 1)
    return lambda: al.fit(x, y)


def many_short_series(size):
    x = np.arange(10.0)
    rows = simulate(x, size)
    return lambda: al.fit_many(x, rows)


if __name__ == "__main__":
    print(f"Python {platform.python_version()}, numpy {np.__version__}, ", end="")
    print(f"scipy {scipy.__version__}, lmfit {lmfit.__version__}, {platform.machine()}")
    results = [
        *beside_peers("Ten evenly spaced points", np.arange(10.0)),
        *beside_peers("Ten uneven points", np.array([0, 0.5, 1, 1.5, 2, 3, 4, 6, 9, 12])),
        *map(exact_sets, (0.3, 0.6, 0.9)),
        *scaling("Points in one fit", one_long_series),
        *scaling("Series in fit_many", many_short_series),
    ]
    sys.exit(not all(results))
