"""The named models: against independent optima for real curves, and against their own claims."""

import json
import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest
from support import REFERENCE, needs_reference

import asymlearn as al

FOLDER = REFERENCE / "models"
ANSWERS = list(pd.read_csv(FOLDER / "answers.csv").itertuples()) if FOLDER.is_dir() else []
ONE_INPUT = [name for name in al.models.names() if len(al.models.describe(name).inputs) == 1]


@cache
def series():
    return dict(list(pd.read_csv(FOLDER / "series.csv").groupby("series")))


def example(name, x):
    entry = al.models.describe(name)
    names = {"exp": np.exp, "sqrt": np.sqrt, "min": np.minimum, "x": x} | entry.example
    return eval(entry.formula.replace("^", "**"), names)


@needs_reference
@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize("row", ANSWERS, ids=lambda row: f"{row.model}-{row.series}")
def test_real_curves(row):
    f = al.fit_model(row.model, series()[row.series])
    assert f.rss == pytest.approx(row.best_rss, rel=1e-8 if row.interior else 1e-5, abs=0)
    if not row.interior:
        assert f.status == ("unidentifiable" if "any join" in row.note else "no_optimum")
        return
    assert f.status == "ok" or (f.status, row.model) == ("at_corner", "linear_plateau")
    if row.model not in ("logistic", "gompertz"):  # these keep Mong and Wang's parameters
        theirs = pd.Series(json.loads(row.best_params))
        assert ((f.params - theirs).abs() < 1e-3 * f.stderr).all()


@pytest.mark.parametrize("name", ONE_INPUT)
def test_each_model_recovers_its_example_and_quotes_its_quantities(name):
    x, entry = np.linspace(0.25, 10, 30), al.models.describe(name)
    exact = al.fit_model(name, {"x": x, "y": example(name, x)})
    assert exact.params.to_dict() == pytest.approx(entry.example, rel=1e-7)
    noise = 0.01 * np.ptp(exact.fitted) * np.random.default_rng(1).normal(size=30)
    f = pickle.loads(pickle.dumps(al.fit_model(name, {"x": x, "y": exact.fitted + noise})))
    quoted, truth = f.derived(), exact.derived(method="wald")["estimate"]
    assert len(quoted)
    assert ((quoted["estimate"] - truth).abs() < 4 * quoted["stderr"]).all()
    assert ((quoted["lower"] < quoted["estimate"]) & (quoted["estimate"] < quoted["upper"])).all()
    assert all(f"\n{label} " in f.summary() for label in quoted.index)
    assert list(f.table().index) == list(entry.parameters)


def test_a_falling_response_has_a_positive_slope_unless_a_level_is_held():
    x = np.append(0, np.geomspace(0.1, 100, 9))
    data = {"x": x, "y": 8 / (1 + (x / 3) ** 2)}
    assert al.fit_model("hill", data).params.tolist() == pytest.approx([8, 0, 3, 2], abs=1e-9)
    assert al.fit_model("hill", data, fixed={"bottom": 0}).params.tolist() == pytest.approx(
        [0, 8, 3, -2]
    )


@pytest.mark.parametrize("name", ["hill", "hill5", "weibull", "power", "mmf"])
def test_negative_doses_are_refused(name):
    with pytest.raises(al.InputError, match="0 or more"):
        al.fit_model(name, {"x": np.arange(-1.0, 7), "y": np.arange(8.0)})


def test_a_description_shows_everything():
    text = repr(al.models.describe("one_compartment"))
    assert all(word in text for word in ("scale*(exp(-ke*x)", "absorption", "auc", "Bateman"))
    with pytest.raises(al.InputError, match="Did you mean hill"):
        al.models.describe("Hill")
