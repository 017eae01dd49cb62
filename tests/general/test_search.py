"""The search with no start: against NIST, public reports, and SciPy started at the truth."""

import json

import formulas
import nist
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit
from support import REFERENCE, needs_reference

import asymlearn as al

REPORTS = REFERENCE / "model-reports"
ANSWERS = json.loads((REPORTS / "answers.json").read_text()) if REPORTS.is_dir() else {}
X = np.linspace(0.5, 10, 24)
NOISE = np.random.default_rng(1).normal(size=24)
DECAY = {"x": X, "y": 2 + 5 * np.exp(-0.4 * X) + 0.05 * NOISE}


def decay(x, c, a, k):
    return c + a * np.exp(-k * x)


@needs_reference
@pytest.mark.parametrize("name", nist.NAMES)
def test_nists_certified_sum_of_squares(name):
    problem = nist.problem(name)
    f = al.fit_model(problem.formula, problem.data)
    assert f.status == "ok"
    # Lanczos1 has residuals of 1e-13, which a double holds to about three digits.
    assert f.rss == pytest.approx(problem.rss, rel=1e-2 if name == "Lanczos1" else 1e-9, abs=0)


@needs_reference
@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize("name", ANSWERS)
@pytest.mark.parametrize("started", [False, True])
def test_public_reports_of_a_failed_fit(name, started):
    answer, data = ANSWERS[name], pd.read_csv(REPORTS / f"{name}.csv")
    f = al.fit_model(answer["formula"], data, by=answer.get("by"))
    if started:
        start = answer.get("start") or {name.partition("[")[0]: 1 for name in f.params.index}
        f = al.fit_model(answer["formula"], data, by=answer.get("by"), start=start)
    assert f.rss == pytest.approx(answer["best_rss"], rel=1e-7 if answer["finite"] else 1e-5, abs=0)
    assert (f.status == "no_optimum") == (not answer["finite"])
    assert f.status != "not_converged"


@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize("formula", formulas.KINDS)
@pytest.mark.parametrize("seed", [100, 101])
def test_peaks_waves_thresholds_and_sums_in_any_units(formula, seed):
    data, rss = formulas.simulated(formula, seed)
    f = al.fit_model(f"y ~ {formula}", data)
    assert f.rss <= rss * (1 + 1e-7)
    assert f.status in ("ok", "at_corner")


def test_the_answer_is_the_same_every_time_in_any_order_and_units():
    formula = "a*sin(w*x + p) + b*sin(v*x + q)"
    data = pd.DataFrame(formulas.simulated(formula, 3)[0])
    f, again = (al.fit_model(f"y ~ {formula}", data) for _ in range(2))
    assert f.params.tolist() == again.params.tolist()
    other = al.fit_model(f"y ~ {formula}", data.sample(frac=1, random_state=0) * [60, 1e-9])
    assert np.allclose(other.params * [1e9, 60, 1, 1e9, 60, 1], f.params, rtol=1e-6, atol=0)


@pytest.mark.parametrize("frequency", [0.05, 0.9, 2.9, 3.5, 7.0])
def test_the_slowest_of_the_waves_that_fit_equally(frequency):
    x = np.arange(40.0)
    f = al.fit_model("y ~ a*sin(w*x + p)", {"x": x, "y": 3 * np.sin(frequency * x + 1)})
    assert abs(f.params["w"]) == pytest.approx(abs((frequency + np.pi) % (2 * np.pi) - np.pi))


def test_a_long_series_with_many_cycles():
    x = np.arange(5000.0)
    y = np.sin(0.21 * x + 2) + 0.5 * np.random.default_rng(0).normal(size=len(x))
    assert al.fit_model("y ~ a*sin(w*x + p)", {"x": x, "y": y}).params["w"] == pytest.approx(
        0.21, rel=1e-3
    )


def test_a_threshold_in_a_long_series_is_in_the_right_gap():
    x = np.arange(4000.0)
    y = (x > 1234.5) + 0.05 * np.random.default_rng(0).normal(size=len(x))
    with pytest.warns(al.FitWarning, match="jump"):
        assert 1234 <= al.fit_model("y ~ a + b*(x > c)", {"x": x, "y": y}).params["c"] < 1235


class TestOptions:
    formula = "y ~ c + a*exp(-k*x)"

    def test_weights(self):
        expected = curve_fit(decay, X, DECAY["y"], [2, 5, 0.4], sigma=X)[0]
        assert np.allclose(al.fit_model(self.formula, DECAY, weights=X**-2).params, expected, 1e-5)

    def test_correlated_errors(self):
        matrix = 0.6 ** np.abs(np.subtract.outer(range(24), range(24)))
        expected = curve_fit(decay, X, DECAY["y"], [2, 5, 0.4], sigma=matrix)[0]
        assert np.allclose(
            al.fit_model(self.formula, DECAY, covariance=matrix).params, expected, 1e-5
        )

    @pytest.mark.parametrize(("name", "value"), [("c", 2.2), ("k", 0.5)])
    def test_a_fixed_value_or_a_bound(self, name, value):
        others = [other for other in "cak" if other != name]

        def held(x, *free):
            return decay(x, **{name: value}, **dict(zip(others, free, strict=True)))

        expected = curve_fit(held, X, DECAY["y"], [3, 1])[0]
        fixed = al.fit_model(self.formula, DECAY, fixed={name: value})
        with pytest.warns(al.FitWarning, match=f"bound stops {name}"):
            bounded = al.fit_model(self.formula, DECAY, bounds={name: (value, None)})
        for f in (fixed, bounded):
            assert np.allclose(f.params[[name, *others]], [value, *expected], rtol=1e-5)

    def test_bounds_choose_the_valley(self):
        data = {"x": X, "y": 3 * np.exp(-((X - 2) ** 2)) + 2 * np.exp(-((X - 8) ** 2))}
        found = [
            al.fit_model("y ~ a*exp(-(x - m)^2)", data, bounds={"m": b})
            for b in ((0, 10), (5, None))
        ]
        assert [f.params["m"] for f in found] == pytest.approx([2, 8], abs=1e-4)

    def test_a_hint_is_only_a_hint(self):
        f = al.fit_model(self.formula, DECAY, start={"k": -900})
        assert np.allclose(f.params, curve_fit(decay, X, DECAY["y"], [2, 5, 0.4])[0], rtol=1e-5)

    def test_a_hint_finds_what_no_search_would(self):
        x = np.sort(np.random.default_rng(0).uniform(0, 10, 30))
        f = al.fit_model("y ~ a*sin(w*x + p)", {"x": x, "y": np.sin(500 * x)}, start={"w": 500.1})
        assert f.params["w"] == pytest.approx(500)

    def test_several_inputs(self):
        s, i = np.meshgrid(np.geomspace(1e-6, 1e-4, 6), [0, 20, 100])
        data = {"S": s.ravel(), "I": i.ravel(), "v": (7 * s / (1e-5 * (1 + i / 30) + s)).ravel()}
        assert np.allclose(
            al.fit_model("v ~ V*S/(Km*(1 + I/Ki) + S)", data).params, [7, 1e-5, 30], 1e-8, 0
        )

    @pytest.mark.parametrize(
        "bounds",
        [{"c": (-50, 50), "a": (0, 1e3), "k": (1e-4, 100)}, {"k": (0, None)}],
        ids=["all", "some"],
    )
    def test_a_function_is_searched_within_its_bounds(self, bounds):
        f = al.fit_model(decay, DECAY, bounds=bounds)
        assert np.allclose(f.params, curve_fit(decay, X, DECAY["y"], [2, 5, 0.4])[0], rtol=1e-5)

    def test_a_function_with_many_valleys(self):
        def wave(t, a, w, p):
            return a * np.sin(w * t + p)

        bounds = {"a": (0, 10), "w": (0.1, 7), "p": (-4, 4)}
        f = al.fit_model(wave, {"t": X, "y": wave(X, 2, 4.4, 1)}, bounds=bounds)
        assert np.allclose(f.params, [2, 4.4, 1])

    def test_a_function_with_no_bounds_and_no_start_is_told_what_it_needs(self):
        with pytest.raises(al.InputError, match="start, or bounds"):
            al.fit_model(decay, DECAY)

    def test_a_model_that_is_never_defined(self):
        with pytest.raises(al.InputError, match="undefined"):
            al.fit_model("y ~ a + b*log(x - 3)", DECAY)


class TestNames:
    data = pd.DataFrame({"conc": X, "rate": 5 * X / (2 + X) + 0.05 * NOISE, "date": X, "N": X})

    @pytest.mark.parametrize("slip", ["Conc", "cnoc", "con", "concs", "conc_", "comc"])
    @pytest.mark.parametrize("other", ["conc", "{}"])
    def test_a_misspelt_column(self, slip, other):
        with pytest.raises(al.InputError, match="Did you mean 'conc'"):
            al.fit_model(f"rate ~ V*{other.format(slip)}/(K + {slip})", self.data)

    @pytest.mark.parametrize("name", ["conc50", "Kconc", "late", "K"])
    def test_an_honest_name_passes_and_is_listed(self, name):
        f = al.fit_model(f"rate ~ V*conc/({name} + conc)", self.data)
        assert f"not columns: V, {name}. Read from the data: conc." in f.summary()

    def test_a_doubtful_letter_is_warned_of_until_it_is_declared(self):
        with pytest.warns(al.FitWarning, match="not the column 'N'"):
            al.fit_model("rate ~ a*conc^n", self.data)
        assert al.fit_model("rate ~ a*conc^n", self.data, bounds={"n": (None, None)}).status == "ok"

    def test_a_formula_that_reads_no_column(self):
        with pytest.raises(al.InputError, match="Nothing on the right"):
            al.fit_model("rate ~ V*S/(K + S)", self.data)
        assert al.fit_model("rate ~ m", self.data).params["m"] == pytest.approx(
            self.data["rate"].mean()
        )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("pmin(x, 2, 4 - x/2)", np.minimum(np.minimum(X, 2), 4 - X / 2)),
        ("pmax(x, 3)", np.maximum(X, 3)),
        ("ifelse(x > 3, log(x - 3), 0)", np.log(np.where(X > 3, X - 3, 1))),
        ("(x >= 2 & x < 5 | x == 10)", (X >= 2) & (X < 5) | (X == 10)),
        ("(!x <= 1 + 2)", X > 3),
        ("(x != 0.5)", X != 0.5),
    ],
)
def test_conditions_mean_what_they_do_in_r(text, expected):
    f = al.fit_model(f"y ~ a*{text}", {"x": X, "y": 3 * expected})
    assert np.allclose(f.fitted, 3 * expected)


def test_the_branch_not_taken_spoils_no_derivative():
    y = np.sqrt(np.maximum(X - 3.1, 0)) + 0.01 * NOISE
    one, other = (
        al.fit_model(f"y ~ {t}", {"x": X, "y": y})
        for t in ("ifelse(x > c, a*sqrt(x - c), 0)", "a*sqrt(pmax(x - c, 0))")
    )
    assert np.allclose(one.stderr[["a", "c"]], other.stderr)


def test_a_chain_of_comparisons_is_refused():
    with pytest.raises(al.InputError, match="chains"):
        al.fit_model("y ~ a*(1 < x < 2)", DECAY)


@pytest.mark.parametrize(
    "x",
    [np.arange(6000.0), np.add.outer(365 * np.arange(5), np.linspace(0, 13, 14)).ravel()],
    ids=["long", "clustered"],
)
def test_a_wave_of_hundreds_of_cycles(x):
    y = 1 + np.sin(0.9 * x + 1) + 0.1 * np.random.default_rng(0).normal(size=len(x))
    f = al.fit_model("y ~ c + a*sin(w*x + p)", {"x": x, "y": y})
    assert abs(f.params["w"]) == pytest.approx(0.9, abs=1e-3)


@pytest.mark.parametrize("model", ["y ~ a*x^b", "y ~ a*log(x)/(b + x)"])
def test_a_model_with_a_possible_pole_that_is_never_defined(model):
    data = {"x": X - 3, "y": X, "g": X > 5}
    with pytest.raises(al.InputError, match="undefined"):
        al.fit_model(model, data)
    with pytest.raises(al.InputError, match="In group False"):
        al.fit_model(model, data, by="g")
