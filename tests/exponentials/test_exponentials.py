"""Sums of exponentials, by least squares and by McGilchrist's method."""

import math

import nist
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import stats
from scipy.optimize import curve_fit
from support import needs_reference, r_results

import asymlearn as al
from asymlearn import exponentials
from asymlearn.published import mcgilchrist

CORNELL = al.datasets.load("cornell")
X = np.arange(16.0)
RHOS = {1: [0.6], 2: [0.3, 0.8], 3: [0.2, 0.55, 0.9], 4: [0.1, 0.4, 0.7, 0.92]}


def curve(rhos, x=X):
    return 2 + np.array([5, -3, 4, 2])[: len(rhos)] @ np.array(rhos)[:, None] ** x


def noise(size, seed=1, shape=16):
    return size * np.random.default_rng(seed).normal(size=shape)


def rhos_of(f):
    return f.params.filter(like="rho").tolist()


@needs_reference
@pytest.mark.parametrize(
    ("name", "k"), [("MGH17", 2), ("Lanczos1", 3), ("Lanczos2", 3), ("Lanczos3", 3)]
)
def test_nists_certified_fits_need_no_start(name, k):
    problem = nist.problem(name)
    f = al.fit_exponentials("x", "y", k, data=problem.data, fixed=None if k == 2 else {"alpha": 0})
    rates = problem.certified[3:] if k == 2 else problem.certified[1::2]
    assert f.status == "ok"
    assert nist.digits(-np.log(rhos_of(f)), np.sort(rates)[::-1]) >= 8
    # Each residual carries a rounding error of about 1e-16, which matters only for Lanczos1.
    assert f.rss == pytest.approx(problem.rss, rel=1e-9, abs=2e-15 * math.sqrt(problem.rss))


@needs_reference
@pytest.mark.parametrize("subject", range(1, 7))
def test_indometh_agrees_with_r(subject):
    r, rows = (
        r_results()["biexponential"][f"indometh/{subject}"]["SSbiexp"],
        al.datasets.load("indometh").query("subject == @subject"),
    )
    f = al.fit_exponentials("hours", "concentration", data=rows, fixed={"alpha": 0})
    table = f.table()
    assert (f.status, f.rss) == ("ok", pytest.approx(r["rss"], rel=1e-8))
    assert f.params.to_dict() == pytest.approx(r["beta_rho"], rel=2e-4)
    theirs = [r["se"][name] for name in ("A1", "A2", "lrc1", "lrc2")]
    log_rates = table["stderr"] / table["estimate"]
    assert [*f.stderr[["beta1", "beta2"]], *log_rates[["rate1", "rate2"]]] == pytest.approx(
        theirs, rel=5e-4
    )


def test_cornells_data_by_each_method():
    found = [
        rhos_of(al.fit_exponentials("x", "y", data=CORNELL, **options))
        for options in (
            {},
            {"method": "difference"},
            {"method": "difference", "start": (0.3, 0.7), "steps": 1},
        )
    ]
    assert np.allclose(
        found, [[0.1391, 0.5060], [0.1192, 0.5036], [0.1660, 0.5096]], rtol=0, atol=5e-5
    )


@pytest.mark.parametrize("k", RHOS)
@pytest.mark.parametrize("method", ["least_squares", "difference"])
@pytest.mark.parametrize("fixed", [None, {"alpha": 2}])
def test_a_curve_without_noise_is_recovered(k, method, fixed):
    f = al.fit_exponentials(
        X,
        curve(RHOS[k]),
        k,
        method=method,
        fixed=fixed,
        steps=1 if method == "difference" else None,
    )
    assert rhos_of(f) == pytest.approx(
        RHOS[k], rel=1e-3 if (k, method) == (4, "difference") else 1e-6
    )
    assert list(f.params.index[:3]) == ["alpha", "beta1", "rho1"]


@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize("seed", range(30))
def test_no_search_from_the_truth_does_better(seed):
    rng, k = np.random.default_rng(seed), 2 + seed % 2
    x, weights = np.sort(rng.uniform(0, 1, 40) ** 2) * 30, rng.uniform(0.2, 5, 40)
    truth = np.append(
        rng.normal(),
        np.column_stack(
            [
                rng.choice([-1, 1], k) * rng.uniform(1, 5, k),
                0.1 * np.cumprod(rng.uniform(2, 5, k)) / 3,
            ]
        ),
    )

    def model(x, alpha, *terms):
        return alpha - np.array(terms[::2]) @ np.exp(-np.outer(terms[1::2], x))

    y = model(x, *truth) + 10 ** rng.uniform(-5, -2) * rng.normal(size=40) / np.sqrt(weights)
    best = curve_fit(model, x, y, truth, sigma=weights**-0.5, maxfev=20_000)[0]
    least = exponentials.compare(x, y, k, weights=weights).loc[k, "rss"]
    assert least <= weights @ (y - model(x, *best)) ** 2 * (1 + 1e-6)


def test_one_term_is_the_ordinary_fit(wtloss):
    f = al.fit_exponentials("days", "weight", 1, data=al.datasets.load("wtloss"))
    assert type(f) is type(wtloss)
    assert np.allclose(f.table(), wtloss.table(), rtol=1e-6)
    assert np.allclose(f.inverse(100), wtloss.inverse(100), rtol=1e-6)
    assert np.allclose(f.bias(), wtloss.bias())


def test_dates_an_origin_and_a_long_series():
    days = np.linspace(0, 15, 20_000)
    y = curve(RHOS[2], days) + noise(0.01, shape=len(days))
    dates = pd.Timestamp("2020-03-01") + pd.to_timedelta(days, "D")
    by_date, by_year = (
        al.fit_exponentials(dates, y),
        al.fit_exponentials(days + 2000, y, origin=2000),
    )
    assert rhos_of(by_date) == pytest.approx(RHOS[2], abs=0.002)
    assert np.allclose(by_date.params, by_year.params)
    assert by_date.predict(["2020-03-03"]) == pytest.approx(by_year.predict([2002]))
    assert by_year.origin == 2000


class TestTooManyTerms:
    @pytest.mark.parametrize("method", ["least_squares", "difference"])
    @pytest.mark.parametrize("size", [0, 0.05])
    def test_one_term_is_returned_for_one_term(self, method, size):
        with pytest.warns(al.FitWarning, match="do not support 3 terms"):
            f = al.fit_exponentials(X, curve([0.6]) + noise(size), 3, method=method)
        assert (f.status, rhos_of(f)) == ("fewer_terms", [pytest.approx(0.6, abs=0.02)])
        assert "fewer_terms" in f.summary()

    @pytest.mark.usefixtures("any_status")
    def test_a_spurious_term_is_rare(self):
        kept = [
            al.fit_exponentials(X, curve([0.6]) + noise(0.05, seed)).status == "ok"
            for seed in range(100)
        ]
        assert sum(kept) <= 8

    @pytest.mark.parametrize(
        ("y", "reason"),
        [
            (X * 0.6**X, "rates merge"),
            (0.6**X + X / 50, "does not decay"),
            (0.8**X + (X == 0), "second x"),
            (0 * X + 3, "not significant"),
        ],
    )
    def test_a_limit_of_the_model_is_named(self, y, reason):
        with pytest.warns(al.FitWarning, match=reason):
            f = al.fit_exponentials(X, y, significance=1)
        assert f.status == "fewer_terms"
        assert f.plot().axes

    def test_the_table_is_a_comparison_of_the_fits(self):
        table = exponentials.compare("x", "y", data=CORNELL)
        fits = al.compare(*(al.fit_exponentials("x", "y", k, data=CORNELL) for k in (1, 2)))
        assert table["verdict"].tolist() == [
            "too few",
            "chosen",
            "the last term is not significant",
        ]
        assert table.loc[2, ["rss", "aic", "F", "p_value"]].tolist() == pytest.approx(
            fits.loc[2, ["rss", "aic", "F", "p_value"]].tolist()
        )


class TestDifference:
    def test_sympy_derives_the_printed_forms_for_two_terms(self):
        forms = al.symbolic.difference_forms(2)
        (p, q), (t0, t1, t2) = forms.rhos, forms.traces
        a = [1 + (p + q) ** 2 + p**2 * q**2, -(p + q) * (1 + p * q), p * q]
        b1 = -(t0 * a[0] + 2 * t1 * a[1] + 2 * t2 * a[2]) / (
            t0 * (a[1] + p * a[2]) + t1 * (1 + q**2 + 2 * a[2]) - t2 * q
        )
        assert [
            sp.expand(ours - theirs) for ours, theirs in zip(forms.diagonals, a, strict=True)
        ] == [0] * 3
        # In our copy, the printed b has the opposite sign to its definition and to the printed K.
        assert sp.cancel(forms.b[0] + b1) == 0
        assert sp.simplify(
            forms.k[0, :] - sp.Matrix([[q * (forms.b[0] + p), forms.b[0] + p + q, 1]])
        ).is_zero_matrix

    @pytest.mark.parametrize("k", [1, 2, 3])
    def test_the_numeric_step_agrees_with_sympy(self, k):
        step, forms = (
            exponentials.difference(curve(RHOS[k]) + noise(0.01), k, steps=1).steps[0],
            al.symbolic.difference_forms(k),
        )
        values = dict(zip((*forms.rhos, *forms.traces), (*step.guess, *step.traces), strict=True))
        for ours, theirs in (
            (step.sigma_11[0, : k + 1], forms.diagonals),
            (step.b, forms.b),
            (step.k, forms.k),
        ):
            assert np.ravel(ours) == pytest.approx(
                np.array(sp.Matrix(theirs).subs(values), dtype=float).ravel()
            )

    def test_for_one_term_d_is_pattersons(self):
        assert np.allclose(
            exponentials.difference(curve([0.6]), 1, start=0.4).steps[0].d,
            al.ratio.d_matrix(16, rho0=0.4),
        )

    @pytest.mark.parametrize("k", [1, 2, 3])
    @pytest.mark.parametrize("alpha", [None, 2])
    def test_the_estimating_functions_vanish_without_noise_and_on_average_with_it(self, k, alpha):
        def functions(errors):
            return (
                exponentials.difference(
                    curve(RHOS[k]) + errors, k, start=RHOS[k], steps=1, alpha=alpha
                )
                .steps[0]
                .estimating_functions
            )

        assert functions(0) == pytest.approx([0] * k, abs=1e-6)
        # A quadratic's mean under unit noise is exactly its mean over these 2n points.
        exact = [functions(sign * 4 * unit) for unit in np.eye(16) for sign in (1, -1)]
        assert np.abs(np.mean(exact, axis=0)).max() < 1e-7 * np.abs(exact).max()
        simulated = [functions(errors) for errors in noise(1, shape=(400, 16))]
        assert (np.abs(np.mean(simulated, axis=0)) < 3.3 * stats.sem(simulated)).all()

    @pytest.mark.parametrize(
        ("y", "status", "words"),
        [
            (0.8**X * np.cos(X), "complex", "oscillation"),
            (X * 0.6**X, "repeated", "repeated"),
            (0.5**X + 1.1**X, "out_of_range", "between 0 and 1"),
            (0.7**X + (-0.5) ** X, "out_of_range", "between 0 and 1"),
        ],
    )
    def test_bad_roots_are_reported(self, y, status, words):
        assert exponentials.difference(y).status == status
        with pytest.warns(al.FitWarning, match=words):
            assert al.fit_exponentials(X, y, method="difference").status == "fewer_terms"

    def test_bad_roots_are_refused_when_the_terms_are_real(self):
        with pytest.raises(al.InputError, match="between 0 and 1"):
            al.fit_exponentials(X, CORNELL["y"], method="difference", start=(0.001, 0.002), steps=1)

    def test_flat_data_are_singular(self):
        assert exponentials.difference(np.ones(9)).status == "singular"

    @pytest.mark.parametrize("steps", [1, None])
    def test_its_standard_errors_are_its_derivatives_by_the_readings(self, steps):
        x = np.repeat(2 * X[:8], 2)
        y, weights = curve(RHOS[2], x / 2) + noise(1e-6), np.linspace(1, 3, 16)

        def fit(y):
            return al.fit_exponentials(
                x, y, weights=weights, method="difference", steps=steps, start=(0.2, 0.7)
            )

        f = fit(y)
        slopes = np.array([(fit(y + 1e-6 * unit).params - f.params) / 1e-6 for unit in np.eye(16)])
        assert f.stderr.to_numpy() == pytest.approx(
            f.sigma * np.sqrt(1 / weights @ slopes**2), rel=0.02
        )

    def test_iterated_it_is_fully_efficient_when_the_noise_is_small(self):
        y = curve(RHOS[2]) + noise(1e-4)
        assert np.allclose(
            *(al.fit_exponentials(X, y, method=m).cov for m in ("difference", "least_squares")),
            rtol=1e-2,
            atol=0,
        )

    def test_the_papers_first_step_reproduces_and_its_second_does_not(self):
        assert mcgilchrist.compare(1)["matches"].tolist() == [True] * 56
        cells = mcgilchrist.compare("example").set_index(["step", "quantity"])
        assert cells.loc["1"].loc[:"K21", "matches"].all()
        assert cells.loc["2"].loc[["K10", "r1", "r2"], "computed"].tolist() == pytest.approx(
            [-3.618, 0.127, 0.505], abs=5e-4
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "at least 1"),
        ({"k": 7}, "at most 6"),
        ({"x": X // 4}, "5 distinct"),
        ({"fixed": {"rho1": 0.5}}, "Only alpha"),
        ({"start": [0.5, 0.5]}, "different"),
        ({"steps": 1}, "difference"),
        ({"significance": 0}, "significance"),
        ({"x": X + 2000}, "origin="),
        ({"x": X**1.01, "method": "difference"}, "equally spaced"),
        ({"method": "prony"}, "least_squares"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(al.InputError, match=message):
        al.fit_exponentials(**{"x": X, "y": CORNELL["y"]} | options)


def test_what_needs_rho_itself_is_refused_in_units_that_cannot_hold_it():
    f = al.fit_exponentials(X * 1e-6, CORNELL["y"])
    for method in (f.bias, f.conf_region):
        with pytest.raises(al.InputError, match="Rescale"):
            method()
