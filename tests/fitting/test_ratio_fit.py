"""fit(..., method=...) with a ratio estimator."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import asymlearn as al
from asymlearn import ratio

Y = np.array([2.1, 4.9, 7.2, 8.1, 9.0, 9.5])
METHODS = {
    "patterson": ratio.quadratic,
    "quadratic": ratio.quadratic,
    "hartley": ratio.hartley,
    "monroe": ratio.monroe_by_sums,
    "finney": ratio.finney,
    "linear": lambda y: ratio.linear(y, ratio.optimal_weights(6, 0.5)),
    ratio.Quadratic(k=1, h=4, rho0=0.3): lambda y: ratio.quadratic(y, k=1, h=4, rho0=0.3),
    ratio.Linear([1, -1, 0, 0, 0]): lambda y: ratio.three_point(y[:3]),
}
each_method = pytest.mark.parametrize("method", METHODS, ids=str)


@each_method
@pytest.mark.parametrize(("start", "step"), [(0, 1), (3, 2.5), (-1, 0.1)])
def test_rho_is_the_ratio_and_the_rest_is_a_regression(method, start, step, any_status):
    x, order = start + step * np.arange(6), [3, 0, 5, 1, 4, 2]
    rho = METHODS[method](Y) ** (1 / step)
    slope, intercept = np.polyfit(rho**x, Y, 1)
    f = al.fit(x[order], Y[order], method=method)
    assert list(f.params) == pytest.approx([intercept, -slope, rho], rel=1e-9)
    assert f.rss == pytest.approx(np.sum((Y - intercept - slope * rho**x) ** 2))
    assert f.rss > al.fit(x, Y).rss


@each_method
@pytest.mark.parametrize("rho", [0.4, 0.99])
def test_the_covariance_is_that_of_the_whole_procedure(method, rho, any_status):
    """Differentiate fit itself with respect to each reading, with replicates and weights."""
    x, weights = 1 + 0.5 * np.array([0, 0, 1, 2, 3, 3, 3, 4, 5]), np.linspace(1, 5, 9)

    def params(y):
        return al.fit(x, y, weights=weights, method=method).params.to_numpy()

    f = al.fit(x, 9 - 7 * rho**x + 1e-9 * np.cos(7 * np.arange(9)), weights=weights, method=method)
    slopes = (
        np.array([params(f.fitted + e) - params(f.fitted - e) for e in 1e-8 * np.eye(9)]) / 2e-8
    )
    assert np.allclose(f.cov / f.sigma**2, slopes.T @ (slopes / weights[:, None]), rtol=1e-3)


@pytest.mark.parametrize(
    "method", [ratio.Quadratic(), ratio.Linear([1, -1, 0, 0, 0, 0, 0])], ids=str
)
def test_standard_errors_match_simulation_and_wald_intervals_are_not_too_short(method, any_status):
    samples = al.study.simulate(8, 900, 0.7, replicates=1000, rng=3)
    fits = [al.fit(range(8), y, method=method) for y in samples]
    errors = np.array([f.params for f in fits]) - [100, 900, 0.7]
    stderr = np.array([f.stderr for f in fits])
    assert np.allclose(np.sqrt(np.mean(stderr**2, axis=0)), errors.std(axis=0), rtol=0.08)

    # What an estimator loses to least squares is one of the five residual components in sigma.
    efficiency = ratio.asymptotic_variance(8, 0.7) / method.approx_variance(8, 0.7)
    z, t = np.random.default_rng(1).normal(size=(6, 200_000)), stats.t.ppf(0.975, 5)
    error = efficiency**0.5 * z[0] + (1 - efficiency) ** 0.5 * z[1]
    expected = np.mean(error**2 < t**2 * np.mean(z[1:] ** 2, axis=0))
    covered = np.mean(np.abs(errors[:, 2]) < t * stderr[:, 2])
    assert expected > 0.948
    assert abs(covered - expected) < 3 * np.sqrt(expected * (1 - expected) / 1000) + 1e-3


def test_the_bootstrap_refits_with_the_same_estimator():
    y = al.study.simulate(30, 500, 0.9, replicates=2, rng=1)[0]
    f = al.fit(range(30), y, method="finney")
    width = f.conf_int(method="bootstrap", replicates=9999, rng=1).diff(axis=1)["upper"]
    assert np.allclose(width, f.conf_int(method="wald").diff(axis=1)["upper"], rtol=0.06)
    assert f.stderr["rho"] > 1.3 * al.fit(range(30), y).stderr["rho"]


def test_profile_limits_and_lack_of_fit_do_not_depend_on_the_estimator(any_status):
    oats = al.datasets.load("oats")
    best, f = (
        al.fit("nitrogen", "yield", data=oats, method=m) for m in ("least_squares", "monroe")
    )
    assert f.conf_int().equals(best.conf_int())
    assert (f.lack_of_fit(), f.sigma) == (best.lack_of_fit(), best.sigma)
    assert "r(1, 0)" in f.summary()


def test_three_points_with_replicates():
    f = al.fit([0, 0, 10, 10, 20, 20], [0, 2, 4, 6, 6, 8], method="three_point")
    assert list(f.params) == pytest.approx([9, 8, 0.5**0.1])
    assert np.allclose(f.cov, al.fit([0, 0, 10, 10, 20, 20], [0, 2, 4, 6, 6, 8]).cov)


def test_a_ratio_that_is_biased_or_far_from_the_best_curve_warns():
    for y in al.study.simulate(60, 10, 0.5, replicates=50, rng=1):
        with pytest.warns(al.FitWarning, match="suits these data badly"):
            al.fit(range(60), y, method="patterson")
    with pytest.warns(al.FitWarning, match="suits these data badly"):
        al.fit(range(6), [10, 49, 52, 48, 51, 50], method="monroe")


@each_method
def test_noise_free_data_fit_exactly_and_quietly(method):
    x = np.arange(6)
    assert list(al.fit(x, 1e6 - 7 * 0.3**x, method=method).params) == pytest.approx([1e6, 7, 0.3])


def test_steps_that_are_equal_to_single_precision():
    f = al.fit((2 + 0.1 * np.arange(6)).astype("float32"), Y, method="hartley")
    assert f.params["rho"] ** 0.1 == pytest.approx(ratio.hartley(Y), rel=1e-5)


def test_weekly_dates():
    f = al.fit(pd.date_range("2024-01-01", periods=6, freq="7D"), Y, method="hartley")
    assert f.params["rho"] ** 7 == pytest.approx(ratio.hartley(Y))


@pytest.mark.parametrize(
    ("y", "status", "words"),
    [
        ([1, 9, 4, 6.5, 5], "step", "is -0.6"),
        ([1, 5, 5, 5, 5], "step", "nearest curve"),
        ([1, 2, 4, 8, 16], "no_asymptote", "no asymptote"),
        ([0.3, 0.4, 0.5, 0.6, 0.7], "linear", "straight line"),
        ([2, 2, 2, 2, 2], "flat", "flat"),
    ],
)
def test_a_ratio_outside_zero_to_one_is_reported(y, status, words):
    with pytest.warns(al.FitWarning, match=words):
        f = al.fit(range(5), y, method="patterson")
    assert f.status == status
    assert np.isfinite(f.fitted).all()
    for method in ("profile", "wald", "bootstrap"):
        assert not f.conf_int(method=method, rng=1).isna().any(axis=None)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"x": [0, 1, 2, 3, 4, 6]}, "equally spaced"),
        ({"y": [1, 5, None, 8, 8.5, 9]}, "missing value"),
        ({"fixed": {"alpha": 0}}, "fixed"),
        ({"method": "three_point"}, "takes 3"),
        ({"method": ratio.Linear([1, 0, -1])}, "need 5 weights"),
        ({"method": ratio.Linear([1, -1, 0, 0, 0]), "y": [1, 1, 1, 2, 3, 4]}, "0/0"),
    ],
)
def test_what_a_ratio_cannot_do_is_an_error(arguments, words):
    with pytest.raises(al.InputError, match=words):
        al.fit(**{"x": range(6), "y": Y, "method": "hartley"} | arguments)
