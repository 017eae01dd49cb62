"""The summary's notes on the residuals: rare on clean data, and there when they should be."""

import numpy as np
import pytest
from symptoms import DESIGNS, KINDS, rates, simulated_fit

import asymlearn as al


def notes_of(fit):
    lines = " ".join(str(fit.summary()).split()).split("Note: ")[1:]
    return [line.strip() for line in lines if any(word in line for word in KINDS.values())]


def test_clean_data_seldom_get_a_note():
    rng = np.random.default_rng(0)
    counts = {design: 200 if DESIGNS[design][0] == "curve" else 50 for design in DESIGNS}
    found = [rates(design, None, count, rng)["any"] for design, count in counts.items()]
    assert 0.01 < np.average(found, weights=list(counts.values())) <= 0.05


@pytest.mark.parametrize(
    ("design", "fault"),
    [
        ("30 readings", "outlier"),
        ("8 x, 4 replicates", "outlier"),
        ("500 readings", "spread"),
        ("500 readings", "runs"),
        ("8 lines of 8 readings, weights", "outlier"),
    ],
)
def test_a_fault_is_noticed(design, fault):
    assert rates(design, fault, 30, np.random.default_rng(0))[fault] >= 0.8


def test_the_pines_get_a_note_and_lose_it_with_an_error_model():
    pines = al.datasets.load("loblolly")
    plain = al.fit("age", "height", data=pines)
    assert any('variance="power"' in note for note in notes_of(plain))
    assert not plain.notes
    assert "grows with" not in str(al.fit("age", "height", data=pines, variance="power").summary())


def test_notes_do_not_depend_on_the_order_of_the_rows():
    rng = np.random.default_rng(0)
    x = np.repeat(np.linspace(0, 10, 40), 3)
    means = 10 - 9 * 0.8**x
    y = means * (1 + 0.03 * rng.normal(size=120) + 0.04 * np.sin(2 * x)) + 3 * (
        np.arange(120) == 70
    )
    expected = notes_of(al.fit(x, y))
    assert len(expected) == 3
    for order in (rng.permutation(120), np.argsort(y - means)):
        assert notes_of(al.fit(x[order], y[order])) == expected


def test_sorting_clean_replicates_makes_no_runs():
    x = np.repeat(np.arange(8.0), 20)
    y = 10 - 9 * 0.7**x + np.sort(np.random.default_rng(1).normal(0, 0.2, (8, 20))).ravel()
    assert not notes_of(al.fit(x, y))


@pytest.mark.parametrize("digits", [5, 9, 17])
def test_nearly_exact_fits_get_none(digits):
    x = np.arange(60.0)
    y = (10 - 9 * 0.7**x).round(digits)
    assert not notes_of(al.fit(x, y))
    assert not notes_of(al.fit_model("y ~ a - b*r**x", {"x": x, "y": y}))


def test_fitting_does_not_look_for_symptoms(monkeypatch):
    monkeypatch.setattr("asymlearn._fitting.curve.adapter.CurveAnalysis.scrutiny", None)
    assert repr(simulated_fit("30 readings", "outlier", np.random.default_rng(0)))


def test_an_outlier_is_named_by_its_date():
    days = np.arange(20)
    y = 10 - 9 * 0.8**days + np.random.default_rng(0).normal(0, 0.05, 20) + (days == 9)
    (note,) = notes_of(al.fit(np.datetime64("2024-03-01") + days, y))
    assert "2024-03-10" in note
