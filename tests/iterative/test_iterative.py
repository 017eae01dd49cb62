"""The classical iterations."""

import numpy as np
import pytest
import sympy as sp
from scipy import stats

import asymlearn as al
from asymlearn import iterative

X = np.arange(0, 16, 2.0)
Y = 10 - 6 * 0.8**X + 0.15 * np.random.default_rng(1).normal(size=8)
UNEVEN, WEIGHTS = np.array([0.5, 1, 1, 2.5, 4, 7, 11, 15]), np.array([1, 3, 0.5, 2, 1, 1, 4, 2])
GENERAL = ["gauss_newton", "modified_gauss_newton", "levenberg", "marquardt", "hartley_booker"]
PARAMETERS = ["alpha", "beta", "rho"]


def tangent(x, alpha, beta, rho):
    return np.column_stack([x**0, -(rho**x), -beta * x * rho ** (x - 1)]), Y - alpha + beta * rho**x


@pytest.mark.parametrize("method", ["stevens", "williams", "pimentel_gomes", *GENERAL])
@pytest.mark.parametrize("even", [True, False], ids=["even", "uneven-weighted"])
def test_every_iteration_reaches_least_squares_as_a_method_of_fit(method, even):
    x, weights = (X, None) if even else (UNEVEN, WEIGHTS)
    if method == "pimentel_gomes" and not even:
        with pytest.raises(al.InputError, match="equally spaced"):
            al.fit(x, Y, weights=weights, method=method)
        return
    f, best = al.fit(x, Y, weights=weights, method=method), al.fit(x, Y, weights=weights)
    assert (f.status, f.path.converged, best.path) == ("ok", True, None)
    for found in (f.params, f.path.params):
        assert (np.abs(found - best.params) < 2e-5 * best.stderr).all()
    assert np.allclose([f.stderr, f.bias()], [best.stderr, best.bias()], rtol=1e-4)
    assert f.path.table["rss"].iloc[-1] == pytest.approx(best.rss)


@pytest.mark.parametrize("method", GENERAL)
def test_the_general_methods_fit_other_models(method):
    time, weight = al.datasets.load("onion").to_numpy().T
    path = getattr(iterative, method)(
        time, weight, {"a": 700, "b": 2, "c": 0.4}, model="y ~ a*exp(-exp(b - c*x))"
    )
    assert path.params.tolist() == pytest.approx([723.1086, 2.500184, 0.450103], rel=1e-5)  # from R


def test_each_step_is_its_formula():
    start = np.array([9, 4, 0.6])
    slopes, e = tangent(X, *start)
    gram = slopes.T @ slopes

    def first(method):
        row = method(X, Y, start).table.loc[1]
        return row[PARAMETERS].to_numpy() - start, row

    full = np.linalg.solve(gram, slopes.T @ e)
    assert first(iterative.gauss_newton)[0] == pytest.approx(full)
    for method, penalty in (
        (iterative.levenberg, np.eye(3)),
        (iterative.marquardt, np.diag(np.diag(gram))),
    ):
        step, row = first(method)
        assert step == pytest.approx(np.linalg.solve(gram + row["damping"] * penalty, slopes.T @ e))
    step, row = first(iterative.modified_gauss_newton)
    fractions = np.linspace(0, 1, 2001)
    best = fractions[
        np.argmin([(tangent(X, *(start + v * full))[1] ** 2).sum() for v in fractions])
    ]
    assert (row["fraction"], *step) == pytest.approx((best, *(best * full)), rel=2e-3)


def test_stevens_step_is_equation_2_9_and_the_1962_program():
    columns = np.column_stack([UNEVEN**0, 0.6**UNEVEN, UNEVEN * 0.6 ** (UNEVEN - 1)])
    f = np.linalg.inv(columns.T @ columns)
    a, b, c = f @ columns.T @ Y
    assert np.allclose(iterative.f_values(UNEVEN, 0.6), f)
    assert iterative.stevens(UNEVEN, Y, 0.6).table.loc[1, PARAMETERS].tolist() == pytest.approx(
        [a, -b, 0.6 + c / b]
    )
    path = iterative.stevens(range(8), Y, al.ratio.quadratic(Y), max_steps=1)
    assert path.params["rho"] == pytest.approx(al.study.stevens_1962(Y, max_steps=1).rho)


@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize("n", [3, 4, 5, 8])
def test_the_j_polynomials_vanish_at_the_least_squares_rho(n):
    polynomials = al.symbolic.j_polynomials(n)
    roots = sp.Poly(
        sum(y * j for y, j in zip(Y, polynomials, strict=False)), al.symbolic.rho
    ).nroots()
    rho = al.fit(range(n), Y[:n]).params["rho"]
    assert min(abs(root - rho) for root in roots) < 1e-9


@pytest.mark.parametrize("method", GENERAL[1:4])
def test_the_safeguarded_methods_never_go_uphill(method):
    x, y = al.datasets.load("boxbod").to_numpy().T
    assert not iterative.gauss_newton(x, y, [100, 100, 0.1]).converged
    path = getattr(iterative, method)(x, y, [100, 100, 0.1])
    assert path.table["rss"].is_monotonic_decreasing


def test_hartley_and_booker_match_the_group_means_and_then_step_once():
    table = iterative.hartley_booker(X[::-1], Y[::-1], 0.5, one_step=True).table
    assert table["stage"].tolist()[-2:] == ["groups", "all"]
    star, final = table[PARAMETERS].to_numpy()[-2:]
    slopes, e = tangent(X, *star)
    assert [part.mean() for part in np.array_split(e, 3)] == pytest.approx([0, 0, 0], abs=1e-10)
    assert final == pytest.approx(star + np.linalg.lstsq(slopes, e)[0])
    assert np.allclose(al.fit(X, Y, method="hartley_booker_one_step").params, final)


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        (lambda: iterative.marquardt(X, Y, 0.2, max_steps=2), "limit of steps"),
        (lambda: iterative.gauss_newton(X, Y, [10, 0, 0.5]), "singular"),
        (lambda: iterative.stevens(X, Y[::-1] ** 3, 2.5, max_steps=1), "limit of steps"),
        (lambda: iterative.stevens(range(5), [0, 6, 4, 5, 5], 0.2), "undefined"),
        (lambda: iterative.pimentel_gomes(range(5), [1, 2, 4, 8, 17]), "no root"),
        (lambda: iterative.hartley_booker(range(6), [1, 1, 5, 5, 2, 2], 0.5), "group means"),
    ],
)
def test_a_method_that_fails_says_why(path, reason):
    found = path()
    assert not found.converged
    assert reason in found.reason
    assert reason in repr(found)


def test_fit_reports_a_failure_or_a_local_minimum():
    with pytest.warns(al.FitWarning, match="did not converge"):
        lost = al.fit(range(5), [0, 6, 4, 5, 5], method="stevens", start=0.2)
    assert (lost.status, np.isinf(lost.stderr).all()) == ("not_converged", True)
    assert "not_converged" in lost.summary()
    with pytest.warns(al.FitWarning, match="but the least is"):
        local = al.fit(range(7), [0, 4, 8, 4, 3, 6, 10], method="marquardt", start=0.3)
    with pytest.raises(al.InputError, match="least-squares fit"):
        local.bias()


def test_the_crude_methods_are_regressions():
    by_rho = al.fit(X, Y, method="guess_rho", start=0.7)
    line = stats.linregress(-(0.7**X), Y)
    assert [*by_rho.params, by_rho.stderr["beta"]] == pytest.approx(
        [line.intercept, line.slope, 0.7, line.stderr]
    )
    for sign in (1, -1):
        by_alpha, logs = (
            al.fit(X, sign * Y, method="guess_alpha", start={"alpha": sign * 10.5}),
            stats.linregress(X, np.log(10.5 - Y)),
        )
        assert by_alpha.params.tolist() == pytest.approx(
            [sign * 10.5, sign * np.exp(logs.intercept), np.exp(logs.slope)]
        )
        assert by_alpha.rss == pytest.approx(by_alpha.residuals @ by_alpha.residuals)
    assert "alpha is a guess" in by_alpha.summary()


def test_the_standard_errors_of_the_logarithmic_method_are_its_own():
    samples = 10 - 6 * 0.8**X + 0.01 * np.random.default_rng(2).normal(size=(500, 8))
    fits = [al.fit(X, y, method="guess_alpha", start=10) for y in samples]
    spread, claimed = (
        np.std([f.params for f in fits], axis=0),
        np.mean([f.stderr**2 for f in fits], axis=0) ** 0.5,
    )
    assert claimed == pytest.approx(spread, rel=0.11)
    assert (
        claimed[2]
        > 2 * al.fit(X, samples[0], fixed={"alpha": 10}).stderr["rho"] * 0.01 / fits[0].sigma
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": 0.5}, "needs no start"),
        ({"method": "pimentel_gomes", "start": 0.5}, "needs no start"),
        ({"method": "guess_rho"}, "start="),
        ({"method": "guess_alpha", "start": 8}, "logarithms"),
        ({"method": "stevens", "start": 1}, "no shape"),
        ({"method": "stevens", "start": -1}, "above 0"),
        ({"method": "marquardt", "start": {"alpha": 3}}, "all of"),
        ({"method": "stevens", "fixed": {"alpha": 0}}, "fixed"),
        ({"method": "stevens", "start": 1e200}, "Shift"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(al.InputError, match=message):
        al.fit(X, Y, **options)


@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize("method", ["stevens", "pimentel_gomes", "marquardt", "hartley_booker"])
def test_calendar_years_and_tiny_units(method):
    f = al.fit(X + 2000, Y * 1e-12, method=method)
    assert f.predict(X + 2000) * 1e12 == pytest.approx(al.fit(X, Y).fitted, rel=1e-5)
    assert f.status == "ok"
