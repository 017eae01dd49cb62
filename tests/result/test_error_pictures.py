"""What the plots of an error model hold, read back from the figures."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection

import asymlearn as al

GRASSES = al.datasets.load("co2")
UPTAKE = "uptake ~ top*(1 - exp(-k*(concentration - c0)))"


def key_of(figure):
    figure.savefig(io.BytesIO())
    return [text.get_text().strip() for text in figure.axes[0].get_legend().get_texts()]


def ringed(ax):
    return [x for line in ax.lines if line.get_label() == "discounted" for x in line.get_xdata()]


@pytest.mark.parametrize("groups", [{}, {"by": "origin"}])
def test_each_subject_has_its_curve_and_the_band_says_whom_it_is_for(groups):
    mixed = GRASSES.sample(frac=1, random_state=0)
    f = al.fit_model(UPTAKE, mixed, subject="plant", random="top", **groups)
    assert "95% confidence band for the typical subject" in key_of(f.plot())
    figure = f.plot(band="prediction")
    assert "95% prediction band for a new subject" in key_of(figure)
    own = [c for c in figure.axes[0].collections if isinstance(c, LineCollection)]
    ends = [segment[-1, 1] for lines in own for segment in lines.get_segments()]
    assert sorted(ends) == pytest.approx(sorted(f.fitted[mixed["concentration"] == 1000]))


def test_each_stratum_has_a_prediction_band_and_its_label_stays_text():
    labs = GRASSES.assign(lab=GRASSES["treatment"].map({"chilled": "$\\frac{$", "nonchilled": "_"}))
    f = al.fit("concentration", "uptake", data=labs, variance_by="lab")
    figure = f.plot(band="prediction")
    assert "95% prediction band, lab = $\\frac{$" in key_of(figure)
    new = pd.DataFrame({"concentration": 1000, "lab": ["_", "$\\frac{$"]})
    limits = f.band(new, kind="prediction")[["lower", "upper"]].to_numpy().ravel()
    assert [line.get_ydata()[-1] for line in figure.axes[0].lines[:4]] == pytest.approx(limits)


def test_a_simulated_blunder_is_ringed_in_every_picture():
    x = np.arange(30.0)
    table = pd.DataFrame({"x": x, "z": x % 2, "y": 10 - 8 * 0.7**x + 0.05 * np.sin(2 * x)})
    table.loc[6, "y"] = 30
    f = al.fit("x", "y", data=table, loss="bisquare")
    assert ringed(f.plot().axes[0]) == [6]
    assert [len(ringed(ax)) for ax in f.plot_residuals().axes] == [1, 1, 1]
    several = al.fit_model("y ~ a - b*0.7^x + c*z", table, loss="bisquare")
    assert ringed(several.plot().axes[0]) == [several.fitted[6]]


def test_several_inputs_are_drawn_against_the_subjects_own_fitted_values():
    table = GRASSES.assign(cold=1.0 * (GRASSES["treatment"] == "chilled"))
    formula = UPTAKE.replace("top", "(top + loss*cold)")
    f = al.fit_model(formula, table, subject="plant", random="top")
    assert f.plot().axes[0].lines[1].get_xdata() == pytest.approx(f.fitted)
    assert not np.allclose(f.fitted, f.predict(table), rtol=0.01)
