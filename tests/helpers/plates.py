"""Simulated tables for the tests of the command."""

import numpy as np
import pandas as pd

WELLS = [f"{row}{column}" for row in "ABCDEFGH" for column in range(1, 13)]


def logistic(x, top, midpoint, scale):
    return top / (1 + np.exp((midpoint - x) / scale))


def plate(names=WELLS, x_name="time"):
    """Return a wide table of logistic growth, in which well number j rises to 1 + j/100."""
    rng, x = np.random.default_rng(1), np.arange(0.0, 24, 1.5)
    wells = {
        name: logistic(x, 1 + j / 100, 8 + j % 12 / 2, 2) + rng.normal(0, 0.01, len(x))
        for j, name in enumerate(names)
    }
    return pd.DataFrame({x_name: x, **wells}).round(4)


def hill(x, bottom, top, ec50, slope):
    return bottom + (top - bottom) * x**slope / (ec50**slope + x**slope)


def assay():
    """Return a long table of two compounds, with EC50s of 2 and 20, and a column of weights."""
    rng, dose = np.random.default_rng(2), np.repeat([0, 0.1, 0.3, 1, 3, 10, 30, 100, 300], 2)
    parts = [
        pd.DataFrame({"compound": name, "dose": dose, "response": hill(dose, 5, 100, ec50, 1.3)})
        for name, ec50 in (("A", 2), ("B", 20))
    ]
    table = pd.concat(parts, ignore_index=True).assign(w=[1, 4] * len(dose))
    table["response"] += rng.normal(0, 3, len(table)) / np.sqrt(table["w"])
    return table.round(3)


def csv(table):
    return table.to_csv(index=False)
