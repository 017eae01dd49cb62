"""The numeric ratio estimators, against their symbolic twins and against simulation."""

import tracemalloc

import numpy as np
import pytest
import sympy as sp

import asymlearn as al
from asymlearn import ratio, symbolic

RHOS = [-0.4, 0.05, 0.3, 0.9, 0.999999, 1.7]
Y = np.array([2.1, 4.9, 7.2, 8.1, 9.0, 9.5])
MIXTURES = [(3, 2, 1), (0, 1, 1), (1, 1, 1), (1, 0, 0), (2, 5, 0.6), (1, 2, 1.5), (1, 1, -0.3)]


def at(expression, rhos=RHOS):
    return [float(expression.subs(symbolic.rho, sp.Rational(rho))) for rho in rhos]


def on(expression, y):
    return float(
        expression.subs(dict(zip(symbolic.readings(len(y)), map(sp.Rational, y), strict=True)))
    )


class TestTwins:
    @pytest.mark.parametrize("n", [3, 4, 9, 60])
    @pytest.mark.parametrize("rho0", [0, 0.5, 1, -0.75, 2])
    def test_d_matrix(self, n, rho0):
        exact = np.array(symbolic.d_matrix(n, rho0=rho0), dtype=float)
        assert np.allclose(ratio.d_matrix(n, rho0=rho0), exact, rtol=0, atol=1e-12)

    @pytest.mark.parametrize(("k", "h", "rho0"), MIXTURES)
    def test_quadratic_estimator_bias_and_variance(self, k, h, rho0):
        options = {"k": k, "h": h, "rho0": rho0}
        assert ratio.quadratic(Y, **options) == pytest.approx(
            on(symbolic.quadratic(6, **options), Y), rel=1e-13
        )
        rhos = [rho for rho in RHOS if k + h * rho]
        bias, variance = symbolic.approx_bias(6, **options), symbolic.approx_variance(6, rho0=rho0)
        assert ratio.approx_bias(6, rhos, **options) == pytest.approx(at(bias, rhos), rel=1e-9)
        assert ratio.approx_variance(6, RHOS, rho0=rho0) == pytest.approx(at(variance), rel=1e-9)
        efficiency = symbolic.stevens_f(6)[2, 2] / variance
        assert ratio.efficiency(6, RHOS, rho0=rho0) == pytest.approx(at(efficiency), rel=1e-11)

    @pytest.mark.parametrize("weights", [[-1, 1], [4, 1, -5], [4, 4, 2, -3, -7]])
    def test_linear_estimator_bias_and_variance(self, weights):
        n, estimator = len(weights) + 1, symbolic.linear(weights)
        bias, variance = symbolic.delta_method(estimator, n)
        assert ratio.linear(Y[:n], weights) == pytest.approx(on(estimator, Y[:n]), rel=1e-13)
        assert ratio.approx_bias(n, RHOS, weights=weights) == pytest.approx(at(bias), rel=1e-9)
        assert ratio.approx_variance(n, RHOS, weights=weights) == pytest.approx(
            at(variance), rel=1e-9
        )

    @pytest.mark.parametrize("rho0", [0, 0.3, 1, 1.25])
    def test_optimal_weights(self, rho0):
        exact = [float(weight) for weight in symbolic.optimal_weights(6, rho0)]
        assert ratio.optimal_weights(6, rho0) == pytest.approx(exact, abs=1e-13)

    def test_named_estimators(self):
        assert ratio.three_point(Y[:3]) == pytest.approx(2.3 / 2.8)
        assert ratio.hartley(Y) == pytest.approx(on(symbolic.quadratic(6, k=1, h=1), Y))
        assert ratio.finney(Y) == pytest.approx(np.polyfit(Y[:-1], Y[1:], 1)[0])
        for monroe in (ratio.monroe, ratio.monroe_by_sums):
            assert monroe(Y) == pytest.approx(on(symbolic.monroe(6), Y), rel=1e-13)

    @pytest.mark.parametrize("rho", [0, 0.3, 0.999, 1.5])
    def test_stevens_f(self, rho):
        exact = np.array(symbolic.stevens_f(7).subs(symbolic.rho, sp.Rational(rho)), dtype=float)
        assert np.allclose(ratio.stevens_f(7, rho), exact, rtol=1e-10, atol=0)
        assert ratio.asymptotic_variance(7, rho) == pytest.approx(exact[2, 2], rel=1e-11)

    @pytest.mark.parametrize(("k", "h", "rho0"), MIXTURES[:5])
    def test_portman(self, k, h, rho0):
        exact = [at(part, [0.3])[0] for part in symbolic.portman(5, 7, k=k, h=h, rho0=rho0)]
        assert ratio.portman(5, 0.3, 14, sigma=2, k=k, h=h, rho0=rho0) == pytest.approx(exact)


@pytest.mark.parametrize(
    "estimator",
    [*(ratio.Quadratic(k=k, h=h, rho0=r) for k, h, r in MIXTURES[:5]), ratio.Linear(rho0=0.2)],
    ids=str,
)
def test_the_approximations_hold_in_simulation_at_small_noise(estimator):
    curve, noise = -1000 * 0.4 ** np.arange(7), np.random.default_rng(2).normal(size=(200_000, 7))
    # Averaging each sample with its mirror image removes the first-order error and keeps the bias.
    up, down = (1000 * (estimator(curve + sign * noise) - 0.4) for sign in (1, -1))
    for values, theory in (
        (500 * (up + down), estimator.approx_bias(7, 0.4)),
        (up**2, estimator.approx_variance(7, 0.4)),
    ):
        assert abs(values.mean() - theory) < 4 * values.std() / np.sqrt(len(values))


def test_portmans_traces_are_summed_across_blocks():
    n, zeros = 150, np.zeros((1, 149))
    later, earlier = np.hstack([zeros.T, np.eye(n - 1)]), np.hstack([np.eye(n - 1), zeros.T])
    a, b = (side.T @ ratio.d_matrix(n) @ later for side in (later, earlier))
    mean = 9 * 0.97 ** np.arange(n)
    top, bottom = (mean @ form @ mean + np.trace(form) for form in (a, b))
    rest = (a + a.T - top / bottom * (b + b.T)) / 2
    variance = (4 * mean @ rest @ rest @ mean + 2 * np.trace(rest @ rest)) / bottom**2
    assert ratio.portman(n, 0.97, 9).variance == pytest.approx(variance, rel=1e-8, abs=0)


ESTIMATORS = [
    ratio.quadratic,
    ratio.hartley,
    ratio.finney,
    ratio.monroe_by_sums,
    ratio.Linear(rho0=0.5),
]


@pytest.mark.parametrize("estimator", ESTIMATORS)
class TestEveryEstimator:
    def test_works_along_the_last_axis(self, estimator):
        y = Y + np.random.default_rng(1).normal(size=(3, 4, 6)) / 9
        y[0, 0, 2] = np.nan
        before = y.copy()
        one_by_one = [[estimator(series) for series in plane] for plane in y]
        assert np.allclose(estimator(y), one_by_one, rtol=1e-12, equal_nan=True)
        assert np.isnan(estimator(y)).sum() == 1
        assert np.array_equal(y, before, equal_nan=True)

    def test_a_huge_alpha_changes_nothing(self, estimator):
        y = np.round(10 * Y)
        assert estimator(y + 1e15) == estimator(y)

    def test_a_long_series_is_exact_and_needs_no_square_matrix(self, estimator):
        y = 3 - 2 * 0.99998 ** np.arange(200_000)
        tracemalloc.start()
        estimate = estimator(y)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert 1 - estimate == pytest.approx(2e-5, rel=1e-6)
        assert peak < 100 * y.nbytes


def test_approximations_for_a_long_series():
    assert ratio.efficiency(100_000, 0.9999, rho0=0.9999) == pytest.approx(1, rel=1e-6)
    assert np.isfinite(ratio.approx_bias(100_000, 0.9999))


def test_limits():
    assert ratio.approx_variance(5, 1) == ratio.approx_bias(5, 0, k=0, h=1) == np.inf
    assert ratio.efficiency(5, 1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ratio.quadratic([1, 2]), "at least 3"),
        (lambda: ratio.quadratic([1, 2, np.inf]), "infinite"),
        (lambda: ratio.quadratic(Y, k=0, h=0), "both be 0"),
        (lambda: ratio.three_point(Y), "takes 3 readings"),
        (lambda: ratio.linear(Y, [1, -1]), "need 5 weights"),
        (lambda: ratio.linear(Y[:3], [1, 2]), "sum to 0"),
        (lambda: ratio.d_matrix(4.5), "whole number"),
        (lambda: ratio.approx_bias(2, 0.5), "at least 3"),
        (lambda: ratio.approx_bias(3, 0.5, k=1, weights=[1, -1]), "not both"),
        (lambda: ratio.approx_variance(5, np.nan), "rho must be"),
        (lambda: ratio.stevens_f(5, 1), "singular"),
        (lambda: ratio.portman(5, 0.5, 10, sigma=0), "above 0"),
        (lambda: ratio.Linear(), "either"),
    ],
)
def test_bad_input_names_its_cause(call, words):
    with pytest.raises(al.InputError, match=words):
        call()
