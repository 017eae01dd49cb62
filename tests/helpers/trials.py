"""Simulated rotation trials, and dense matrices to check their analysis against."""

import numpy as np
import pandas as pd

import asymlearn as al

PLAN = al.rotation.layout(["C-C-O", "C-O-M-M", "C"], years=6, blocks=3)
BETA = pd.Series([25.0, 45, 10, 66], PLAN.tests)
ALPHA, RATE, DOSES = 115.0, 0.0128, [0, 30, 60, 120]
DESIGN = {"y": "yield", "year": "year", "block": "block", "plot": "plot"}
CURVE = {"dose": "dose", "rotation": "test", **DESIGN}
LAND = {"plot_sd": 5, "plot_year_sd": 4, "subplot_sd": 3, "subplot_year_sd": 6}


def response(table):
    return ALPHA - table["test"].map(BETA) * np.exp(-RATE * table["dose"])


def fertilized(rng=1, plan=PLAN, **errors):
    return al.rotation.simulate(plan, mean=response, doses=DOSES, rng=rng, **(errors or LAND))


def unfertilized(rng=1, plan=PLAN, mean=50):
    errors = {"plot_sd": 3, "plot_year_sd": 2, "season_sd": 5, "season_test_sd": 3}
    return al.rotation.simulate(plan, mean=mean, rng=rng, **errors)


def dummies(table, *columns):
    codes = table.groupby(list(columns)).ngroup().to_numpy()
    return np.eye(codes.max() + 1)[codes]


def residual_projection(*parts):
    columns = np.hstack(parts)
    return np.eye(len(columns)) - columns @ np.linalg.pinv(columns, 1e-10)


def land_covariance(table, variances):
    units = {
        "plot": [],
        "plot_year": ["year"],
        "subplot": ["dose"],
        "subplot_year": ["dose", "year"],
    }
    parts = {name: dummies(table, "block", "plot", *units[name]) for name in variances.index}
    return sum(max(variances[name], 0) * part @ part.T for name, part in parts.items())
