"""Time the general fitter beside curve_fit in one run, and check that groups scale linearly.

The curve is a logistic on 16 points, with noise of 2% of its height. Exits with 1 if a target is
missed.
"""

import sys
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit
from speed import peak_memory, race, report

import asymlearn as al

X, RNG = np.linspace(0, 10, 16), np.random.default_rng(1)
FORMULA, TRUTH = "y ~ a/(1 + exp((m - x)/s))", {"a": 10.0, "m": 5.0, "s": 1.0}


def logistic(x, a, m, s):
    return a / (1 + np.exp((m - x) / s))


def simulate(count):
    return logistic(X, **TRUTH) + 0.2 * RNG.standard_normal((count, len(X)))


def plate(rows):
    wells = np.repeat([f"w{i}" for i in range(len(rows))], len(X))
    return pd.DataFrame({"x": np.tile(X, len(rows)), "y": rows.ravel(), "well": wells})


def beside_curve_fit():
    many, start = simulate(10_000), list(TRUTH.values())
    tables, wells = [pd.DataFrame({"x": X, "y": y}) for y in many[:40]], plate(many[:96])
    theirs = [curve_fit(logistic, X, y, start)[0] for y in many[:96]]
    assert np.allclose(al.fit_many(X, many[:96], model=FORMULA)[list(TRUTH)], theirs, rtol=1e-4)

    def each(model, count, **options):
        return lambda: [al.fit_model(model, table, **options) for table in tables[:count]], count

    def by_well(model, **options):
        return lambda: al.fit_model(model, wells, by="well", **options).stderr, 96

    cases = {
        "curve_fit": (lambda: [curve_fit(logistic, X, y, start) for y in many[:200]], 200, None),
        "fit_many, a named model": (partial(al.fit_many, X, many, model="logistic"), 10_000, 0.1),
        "by=, a named model": (*by_well("logistic"), 3),
        "by=, a formula from a start": (*by_well(FORMULA, start=TRUTH), 3),
        "by=, a formula with no start": (*by_well(FORMULA), 3),
        "a formula, from a start": (*each(FORMULA, 40, start=TRUTH), 8),
        "a named model, no start": (*each("logistic", 40), 15),
        "a formula, no start": (*each(FORMULA, 8), 200),
    }
    times = race({name: job for name, (job, _, _) in cases.items()}, 9)
    peer = times.pop("curve_fit") / 200
    print(f"Cost of a series, where curve_fit from the truth is 1 ({1e6 * np.median(peer):.0f} us)")
    return [
        report(name, np.median(seconds / cases[name][1] / peer), at_most=cases[name][2])
        for name, seconds in times.items()
    ]


def scaling(shared):
    """Linear growth is a ratio of 10. The target allows 13, for caches."""
    plates = {count: plate(simulate(count)) for count in (100, 1000)}
    fit = partial(al.fit_model, "logistic", by="well", shared=shared)
    fits, results = {count: fit(table) for count, table in plates.items()}, []
    print(f"\nFrom 100 to 1,000 groups, sharing {shared or 'nothing'}")
    for name, job in {
        "fit and stderr": lambda count: fit(plates[count]).stderr,
        "bias": lambda count: fits[count].bias(),
        "summary": lambda count: fits[count].summary(),
    }.items():
        jobs = {count: partial(job, count) for count in plates}
        times, memory = race(jobs, 3), {count: peak_memory(one) for count, one in jobs.items()}
        print(f"  {name}, at 1,000: {np.median(times[1000]):.2f} s, {memory[1000] / 1e6:.1f} MB")
        results.append(report("  time, times", np.median(times[1000] / times[100]), at_most=13))
        results.append(report("  memory, times", memory[1000] / memory[100], at_most=13))
    size = 8 * len(fits[1000].params) ** 2
    held = peak_memory(lambda: fits[1000].cov) / size
    return [*results, report("cov: memory over that of the matrix itself", held, at_most=1.1)]


if __name__ == "__main__":
    sys.exit(not all([*beside_curve_fit(), *scaling(None), *scaling("gamma")]))
