"""How often each kind of 95% interval holds the truth, by simulation. Takes a few minutes."""

import warnings

import numpy as np
import pandas as pd

import asymlearn as al

TRIALS = 2000
DESIGNS = [(6, 0.5, 0.1), (6, 0.5, 1.0), (10, 0.9, 0.5), (20, 0.7, 1.0)]  # n, rho, sigma


def coverage(n, rho, sigma, rng):
    x, truth = np.arange(n), np.array([10, 8, rho])
    hits = dict.fromkeys(["wald", "profile", "bootstrap"], 0)
    for y in 10 - 8 * rho**x + sigma * rng.standard_normal((TRIALS, n)):
        f = al.fit(x, y)
        for method in hits:
            limits = f.conf_int(method=method, replicates=999, rng=rng)
            hits[method] += (limits["lower"] <= truth) & (truth <= limits["upper"])
    return (100 * pd.DataFrame(hits) / TRIALS).unstack()


if __name__ == "__main__":
    warnings.simplefilter("ignore", al.FitWarning)
    rng = np.random.default_rng(1)
    table = pd.DataFrame({design: coverage(*design, rng) for design in DESIGNS}).T
    print(table.rename_axis(["n", "rho", "sigma"]).round(1).to_string())
