"""The 60 cells of the 1962 study at 100,000 replicates, beside a curve_fit loop in the same run."""

import sys
import time
import warnings
from contextlib import suppress
from itertools import product

import numpy as np
from scipy.optimize import curve_fit
from speed import curve, peak_memory, report

import asymlearn as al

GRID = {"n": [4, 6, 8, 10], "beta": [5, 10, 50], "rho": [0.1, 0.3, 0.5, 0.7, 0.9]}
ESTIMATORS = ["patterson", "monroe", "hartley", "stevens_1962"]


def ours():
    return al.study.run(**GRID, replicates=100_000, estimators=ESTIMATORS, rng=1)


def theirs():
    """Return the time of each fit. curve_fit gets the true start, and computes one estimator."""
    times = []
    for n, beta, rho in product(*GRID.values()):
        x = np.arange(n, dtype=float)
        for y in al.study.simulate(n, beta, rho, replicates=50, rng=1):
            start = time.perf_counter()
            with suppress(RuntimeError):
                curve_fit(curve, x, y, (100, beta, rho))
            times.append(time.perf_counter() - start)
    return times


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    peer, start = theirs(), time.perf_counter()
    ours()
    seconds = time.perf_counter() - start
    peer += theirs()
    each = seconds / 6e6
    print(f"\nThe whole study took {seconds:.1f} s: {1e6 * each:.2f} microseconds a replicate")
    results = [
        report("times as fast as the curve_fit loop", np.mean(peer) / each, at_least=100),
        report("times as fast as its median fit", np.median(peer) / each, at_least=100),
        report("peak memory allocated, MB", peak_memory(ours) / 1e6, at_most=1000),
    ]
    sys.exit(not all(results))
