import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import curve_fit

import asymlearn as al

ONION = al.datasets.load("onion")
X = np.linspace(1, 12, 24)
NOISE = np.random.default_rng(0).normal(0, 1, len(X))


def ranked(*arguments, **options):
    """Return the table, indexed by model, and the text of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = al.rank_models(*arguments, **options)
    assert {warning.category for warning in caught} <= {al.FitWarning}
    return table.set_index("model"), [str(warning.message) for warning in caught]


def test_the_scores_follow_from_the_normal_likelihood():
    w, (x, y) = 1 / ONION["time"], ONION[["time", "weight"]].to_numpy().T
    curves = {
        "logistic": (lambda x, a, b, c: a / (1 + np.exp(b - c * x)), [700, 4, 0.7]),
        "gompertz": (lambda x, a, b, c: a * np.exp(-np.exp(b - c * x)), [700, 2, 0.4]),
        "a + b*x": (lambda x, a, b: a + b * x, [0, 50]),
    }
    expected = {}
    for name, (curve, start) in curves.items():
        mean = curve(x, *curve_fit(curve, x, y, start, sigma=w**-0.5, ftol=1e-14)[0])
        sd, k = np.sqrt(np.mean(w * (y - mean) ** 2) / w), len(start) + 1
        expected[name] = -2 * stats.norm.logpdf(y, mean, sd).sum() + 2 * k * 15 / (15 - k - 1)
    table, messages = ranked("time", "weight", data=ONION, weights=w, models=list(curves))
    expected = pd.Series(expected).sort_values()
    assert list(table.index) == list(expected.index)
    assert np.allclose(table["aicc"], expected, rtol=1e-9)
    evidence = np.exp((expected.min() - expected) / 2)
    assert np.allclose(table["weight"], evidence / evidence.sum())
    assert (messages, table["tied"].any()) == ([], False)


@pytest.mark.parametrize(
    ("name", "mean"),
    [
        ("michaelis_menten", 100 * X / (2 + X)),
        ("ricker", 80 * X * np.exp(-0.3 * X)),
        ("linear_plateau", 10 + 15 * np.minimum(X, 5.2)),
        ("gaussian", 100 * np.exp(-((X - 6) ** 2) / 4)),
    ],
)
def test_the_model_that_made_the_data_is_a_leader(name, mean):
    table, messages = ranked(X, mean + NOISE)
    assert table.loc[name, "delta_aicc"] < 2
    assert table["weight"].sum() == pytest.approx(1)
    assert len(messages) <= 3  # about the ranking, and none from each model


def test_a_tie_is_a_warning_and_a_column():
    models = ["logistic4", "richards", "power"]
    table, messages = ranked("time", "weight", data=ONION, models=models)
    assert table["tied"].to_dict() == {"logistic4": True, "richards": True, "power": False}
    assert len(messages) == 1
    assert "cannot tell" in messages[0]


def test_one_curve_under_two_names_is_no_tie_and_gets_one_vote():
    y, others = 100 - 90 * 0.7**X + NOISE, ["asymptotic", "michaelis_menten"]
    table, messages = ranked(X, y, models=[*others, "von_bertalanffy"])
    alone, _ = ranked(X, y, models=others)
    assert (messages, table["tied"].any()) == ([], False)
    assert table.loc["von_bertalanffy", "same_as"] == "asymptotic"
    assert table["weight"].iloc[-1] == pytest.approx(alone["weight"].iloc[-1], rel=1e-6, abs=0)


def test_a_best_fit_at_infinity_is_not_a_clean_winner():
    """Hill's curve tends to a constant plus a power of x, as its EC50 goes to infinity."""
    y = 20 + X**1.5 * (1 + X / 200)
    table, messages = ranked(X, y, models=["hill", "ricker"])
    assert list(table["status"]) == ["no_optimum", "ok"]
    assert "The best with a regular fit is ricker" in messages[0]


def test_a_search_that_gives_up_gets_no_score(monkeypatch):
    def hurried(model, *arguments, **options):
        if "exp" in model:
            options |= {"start": {"a": 1, "b": 1, "c": 1}, "max_evaluations": 2}
        return al.fit_model(model, *arguments, **options)

    monkeypatch.setattr("asymlearn._fitting.model.rank.fit_model", hurried)
    table, messages = ranked("time", "weight", data=ONION, models=["a/(1 + exp(b - c*x))", "power"])
    assert list(table["status"]) == ["ok", "not_converged"]
    assert np.isnan(table["aicc"].iloc[1])
    assert "did not converge" in messages[0]


def test_of_two_exact_fits_the_simpler_wins():
    table, _ = ranked(X, 3 * X**0.5, models=["a*x^b + c", "power"])
    assert list(table.index) == ["power", "a*x^b + c"]
    assert np.isfinite(table["aicc"]).all()


def test_models_that_do_not_suit_are_left_out_with_a_reason():
    table, _ = ranked(X - 5, 100 / (1 + np.exp(5 - X)) + NOISE)
    assert {"hill", "meyer_roth"}.isdisjoint(table.index)
    assert "hill" in table.attrs["left_out"]
    assert ranked(X[:6], np.sqrt(X[:6]) + NOISE[:6] / 99)[0]["parameters"].max() == 3
    assert ranked(np.repeat([1, 2, 4], 8), X + NOISE)[0]["parameters"].max() == 3
    table, messages = ranked(X - 5, X + NOISE, models=["hill", "a + b*x"])
    assert table["status"].to_dict() == {"a + b*x": "ok", "hill": "unsuitable"}
    assert "hill has no rank" in messages[0]


def test_every_model_gets_the_same_rows():
    data = ONION.assign(rain=[np.nan, *NOISE[:14]], w=[1] * 14 + [0])
    models = ["logistic", "weight ~ a + b*time + c*rain"]
    table, _ = ranked("Time", "weight", data=data, weights="w", models=models)
    expected, _ = ranked("time", "weight", data=data[1:14], models=models)
    pd.testing.assert_frame_equal(table, expected)


def test_values_dates_and_odd_labels_will_do():
    models = ["logistic", "a + b*x"]
    expected = ranked("time", "weight", data=ONION, models=models)[0]["aicc"]
    dates = pd.Timestamp("2024-05-01") + pd.to_timedelta(ONION["time"], unit="D")
    swapped = ONION.rename(columns={"time": "y", "weight": "x"})
    for x, y, data in [
        (list(ONION["time"]), list(ONION["weight"]), None),
        (dates, ONION["weight"], None),
        ("y", "x", swapped),
        ("t (d)", "a b", ONION.set_axis(["t (d)", "a b"], axis=1)),
    ]:
        assert np.allclose(ranked(x, y, data=data, models=models)[0]["aicc"], expected)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"models": []}, "list of names"),
        ({"models": [np.exp]}, "list of names"),
        ({"models": ["hil"]}, "no model 'hil'"),
        ({"models": ["meyer_roth"]}, "several inputs"),
        ({"models": ["logistic", "a*x +"]}, "formula ends"),
        ({"models": ["log(y) ~ a*x"]}, "alone on its left"),
        ({"data": ONION[:4]}, "No model can be ranked"),
        ({"data": ONION.assign(weight=1)}, "constant"),
        ({"data": ONION.assign(weight="heavy")}, "'heavy'"),
        ({"weights": -ONION["time"]}, "negative"),
    ],
)
def test_bad_input_is_explained(options, words):
    with pytest.raises(al.InputError, match=words):
        al.rank_models("time", "weight", **{"data": ONION} | options)
