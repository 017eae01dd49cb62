"""Where the project, the reference data and the browser are."""

import json
import os
import shutil
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

import asymlearn as al

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT.parent / "shared" / "reference"
LESSONS = sorted((ROOT / "nbs" / "course").glob("[0-9][0-9]-*.ipynb"))
PRIMER = ROOT / "nbs" / "course" / "primer.ipynb"

needs_reference = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="the reference data in ../shared/reference are not here"
)


@cache
def r_results():
    return json.loads((REFERENCE / "r_results.json").read_text())


@cache
def real_curves():
    if not REFERENCE.is_dir():
        return {}
    table = pd.read_csv(REFERENCE / "curves" / "series.csv")
    return {name: (rows.x.to_numpy(), rows.y.to_numpy()) for name, rows in table.groupby("series")}


def find_program(*names):
    """Return the first of the programs on the path. Without one, skip, or fail under CI."""
    for path in filter(None, map(shutil.which, names)):
        return path
    stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    return stop(f"{names[0]} is not installed")


def assert_covers(hits, level, conservative=False):
    """Check a share of hits against its level, allowing 3.3 Monte Carlo errors (1 in 1,000)."""
    share, error = sum(hits) / len(hits), (level * (1 - level) / len(hits)) ** 0.5
    assert share >= level - 3.3 * error
    assert conservative or share <= level + 3.3 * error


def limits_of(found, outside=()):
    """Return the finite limits of a set, apart from any that are ends of the parameter space."""
    return [
        end for piece in found.intervals for end in piece if abs(end) < 1e308 and end not in outside
    ]


GROWTH = [
    "gompertz_onion",
    "gompertz_bean_root",
    "gompertz_pasture",
    "mmf_onion",
    "mmf_bean_root",
    "meyer_roth_1",
]


def growth_data(name):
    return pd.read_csv(REFERENCE / "growth" / f"{name}.csv")


def growth_fit(name):
    model, data = ("meyer_roth", name) if name == "meyer_roth_1" else name.split("_", 1)
    return al.fit_model(model, growth_data(data))


def real_trial(name):
    return pd.read_csv(REFERENCE / "rotation" / f"{name}.csv")
