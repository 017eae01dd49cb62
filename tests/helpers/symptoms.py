"""Simulated plain fits, clean or spoiled in one way, and the notes that they get."""

import warnings

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import asymlearn as al
from asymlearn._result.symptoms import symptoms

KINDS = {"outlier": "loss=", "spread": "variance=", "runs": "correlation="}
CURVES = {
    "curve": (None, lambda x: 10 - 9 * 0.7**x),
    "line": ("y ~ a + b*x", lambda x: 1 + x),
    "saturation": ("y ~ michaelis_menten(x)", lambda x: 12 * x / (2 + x)),
    "logistic": ("y ~ a/(1 + exp((m - x)/s))", lambda x: 10 / (1 + np.exp((5 - x) / 1.2))),
}
# The curve, distinct x, replicates, groups, and whether there are weights.
DESIGNS = {
    "6 readings": ("curve", 6, 1, 1, False),
    "10 readings": ("curve", 10, 1, 1, False),
    "30 readings": ("curve", 30, 1, 1, False),
    "500 readings": ("curve", 500, 1, 1, False),
    "8 x, 4 replicates": ("curve", 8, 4, 1, False),
    "12 x, 2 replicates, weights": ("curve", 12, 2, 1, True),
    "line, 15 readings": ("line", 15, 1, 1, False),
    "Michaelis-Menten, 20 readings": ("saturation", 20, 1, 1, False),
    "logistic, 25 readings": ("logistic", 25, 1, 1, False),
    "40 lines of 3 readings": ("line", 3, 1, 40, False),
    "8 lines of 8 readings, weights": ("line", 8, 1, 8, True),
}


def spoiled(noise, means, fault, rng):
    """Return noise of size 1 with a fault: None, or one of KINDS."""
    if fault == "outlier":
        return noise + 8 * (np.arange(len(noise)) == rng.integers(len(noise)))
    if fault == "spread":
        return noise * means / means.mean()
    if fault == "runs":
        return lfilter([np.sqrt(1 - 0.7**2)], [1, -0.7], noise, zi=[0.7 * rng.normal()])[0]
    return noise


def simulated_fit(design, fault, rng):
    curve, distinct, replicates, groups, weighted = DESIGNS[design]
    formula, mean = CURVES[curve]
    x = np.tile(np.repeat(np.linspace(0.2, 10, distinct), replicates), groups)
    group = np.repeat(np.arange(groups), distinct * replicates)
    means = mean(x) * (1 + group / groups)
    weights = rng.uniform(0.2, 5, len(x)) if weighted else None
    noise = 0.3 * spoiled(rng.normal(size=len(x)), means, fault, rng)
    y = means + (noise if weights is None else noise / np.sqrt(weights))
    if formula is None:
        return al.fit(x, y, weights=weights)
    table = pd.DataFrame({"x": x, "y": y, "g": group})
    return al.fit_model(formula, table, weights=weights, by="g" if groups > 1 else None)


def rates(design, fault, count, rng):
    """Return the share of fits that get each kind of note, and any."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", al.FitWarning)
        notes = [
            " ".join(symptoms(simulated_fit(design, fault, rng)._analysis)) for _ in range(count)
        ]
    found = {kind: np.mean([word in note for note in notes]) for kind, word in KINDS.items()}
    return found | {"any": np.mean(list(map(bool, notes)))}
