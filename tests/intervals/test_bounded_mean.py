"""Interpolation tests for a normal mean between bounds."""

import math

import numpy as np
import pytest
from scipy import integrate, stats
from support import assert_covers, limits_of

import asymlearn as al
from asymlearn import intervals

SETTINGS = [
    {"start": 5.8},
    {"start": 8.04, "q": 0.5},
    {"start": 9.9, "q": 10},
    {"start": 7, "q": 2, "df": 3, "level": 0.8, "sigma": 2},
    {"lower": 9, "q": 0.1, "level": 0.3},
    {"lower": -math.inf, "start": 4, "df": 1},
    {"upper": math.inf, "start": 3, "sigma": 0.5, "level": 0.999},
    {"q": math.inf},
]
each_setting = pytest.mark.parametrize("settings", SETTINGS, ids=str)


def thetas_for(settings, count=40):
    return np.linspace(max(settings.get("lower", 0), 0), 10, count)


@pytest.mark.parametrize("q", [0.5, 1, 2, 10])
def test_the_lower_critical_value_satisfies_equation_3_13(q):
    one, two = stats.norm.ppf([0.95, 0.975])
    theta = np.linspace(8.05, 10, 30)
    low = intervals.mean_belt(theta, start=8.04, q=q)["lower"].to_numpy()
    delta = (low - theta + two) / (low + theta + two - 2 * 8.04) ** q
    assert low[-1] == pytest.approx(10 - one)
    assert low - theta + two == pytest.approx(
        delta[-1] * (low + theta + two - 2 * 8.04) ** q, abs=1e-13
    )


@each_setting
def test_every_test_has_exactly_its_size(settings):
    law, level = (
        stats.t(settings["df"]) if "df" in settings else stats.norm,
        settings.get("level", 0.95),
    )
    belt = intervals.mean_belt(thetas_for(settings), **settings)
    scores = belt.sub(belt.index, axis=0) / settings.get("sigma", 1)
    assert law.cdf(scores["upper"]) - law.cdf(scores["lower"]) == pytest.approx(level, abs=1e-10)
    assert [intervals.power(t, t, **settings) for t in belt.index] == pytest.approx(
        [1 - level] * 40, abs=1e-9
    )


@each_setting
def test_the_interval_is_the_belt_read_across(settings):
    belt = intervals.mean_belt(thetas_for(settings), **settings)
    bounds = settings.get("lower", 0), settings.get("upper", 10)
    for estimate in np.linspace(-6, 16, 23) + 0.013:
        found = intervals.bounded_mean(estimate, **settings)
        assert [t in found for t in belt.index] == list(
            (belt["lower"] <= estimate) & (estimate <= belt["upper"])
        )
        for limit in limits_of(found):
            if bounds[0] + 1e-8 < limit < bounds[1] - 1e-8:
                sides = intervals.mean_belt([limit - 1e-9, limit + 1e-9], **settings)
                assert ((sides["lower"] <= estimate) & (estimate <= sides["upper"])).sum() == 1


def draws(settings, theta):
    rng, sigma, df = np.random.default_rng(3), settings.get("sigma", 1), settings.get("df")
    for one in theta:
        s = sigma * math.sqrt(rng.chisquare(df) / df) if df else sigma
        yield intervals.bounded_mean(rng.normal(one, sigma), **settings | {"sigma": s})


@pytest.mark.parametrize(
    ("theta", "settings"),
    [(0, SETTINGS[0]), (9.5, SETTINGS[1]), (0.5, SETTINGS[3]), (10, SETTINGS[5]), (9, {"df": 2})],
)
def test_the_intervals_cover_at_their_level(theta, settings):
    assert_covers(
        [theta in found for found in draws(settings, [theta] * 1500)], settings.get("level", 0.95)
    )


@pytest.mark.parametrize("settings", [SETTINGS[0], SETTINGS[1], SETTINGS[4], SETTINGS[7]], ids=str)
def test_the_expected_length_is_the_integral_of_the_lengths(settings):
    lower, estimates = settings.get("lower", 0), np.linspace(-7, 17, 481)
    density = (stats.norm.cdf(estimates - lower) - stats.norm.cdf(estimates - 10)) / (10 - lower)
    lengths = np.array([intervals.bounded_mean(t, **settings).length for t in estimates])
    assert intervals.expected_length(**settings) == pytest.approx(
        np.trapezoid(density * lengths, estimates), abs=2e-4
    )
    at_one = np.trapezoid(stats.norm.pdf(estimates, 9.5) * lengths, estimates)
    assert intervals.expected_length(over=9.5, **settings) == pytest.approx(at_one, abs=2e-4)


def test_the_expected_length_with_an_estimated_sigma():
    theta = np.random.default_rng(4).uniform(0, 10, 2000)
    lengths = [found.length for found in draws(SETTINGS[3], theta)]
    assert abs(np.mean(lengths) - intervals.expected_length(**SETTINGS[3])) < 3.3 * stats.sem(
        lengths
    )
    mean_s = stats.chi(5).mean() / math.sqrt(5)
    far_inside = intervals.expected_length(upper=1000, start=990, df=5, over=500)
    assert far_inside == pytest.approx(2 * stats.t.ppf(0.975, 5) * mean_s, rel=1e-9)


def test_power_with_an_estimated_sigma_is_the_noncentral_t():
    low, high = intervals.mean_belt(9, start=6, df=4).iloc[0] - 9
    expected = [1 - np.diff(stats.nct.cdf([low, high], 4, shift))[0] for shift in (-3, -1, 1)]
    assert intervals.power(9, [6, 8, 10], start=6, df=4) == pytest.approx(expected, abs=1e-8)


def test_the_marginal_distribution_is_the_integral_over_theta():
    table = intervals.marginal([-9, 1, 4.5, 14], lower=2, upper=8, sigma=2)
    for t, (density, cdf) in table.iterrows():
        for ours, function in ((density, stats.norm.pdf), (cdf, stats.norm.cdf)):
            integral = integrate.quad(
                lambda theta, t=t, f=function: f(t, theta, 2), 2, 8, epsabs=0
            )[0]
            assert ours == pytest.approx(integral / 6, rel=1e-9)


def test_the_best_start_is_shihs_when_sigma_is_known():
    assert intervals.best_start() == pytest.approx(5.8, abs=0.01)
    assert intervals.best_start(upper=7) == 3.5
    assert intervals.best_start(upper=1e8) == pytest.approx(1e8 - 4.2, abs=0.01)
    assert intervals.best_start(lower=-math.inf, upper=3, sigma=10) == pytest.approx(
        3 - 42, abs=0.1
    )
    assert intervals.best_start(upper=math.inf) == pytest.approx(4.2, abs=0.01)
    assert intervals.bounded_mean(9).intervals[0] == pytest.approx(
        intervals.bounded_mean(9, start=5.8).intervals[0]
    )


@pytest.mark.parametrize("settings", [{"df": 3}, {"df": 10, "level": 0.99}, {"q": 0.5}], ids=str)
def test_no_other_start_is_shorter(settings):
    best = intervals.best_start(upper=40, **settings)
    starts = [best, best - 0.05, best + 0.05, *np.linspace(20, 39.5, 9)]
    assert (
        np.argmin([intervals.expected_length(upper=40, start=s, **settings) for s in starts]) == 0
    )


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_a_change_of_units_changes_nothing_else(scale):
    plain = {"lower": 0, "upper": 10, "start": 7, "sigma": 1}
    scaled = {name: scale * value for name, value in plain.items()}
    found = intervals.bounded_mean(8.5 * scale, q=2, **scaled).intervals
    assert np.allclose(
        np.divide(found, scale), intervals.bounded_mean(8.5, q=2, **plain).intervals, rtol=1e-11
    )
    assert intervals.expected_length(**scaled) / scale == pytest.approx(
        intervals.expected_length(**plain)
    )


def test_an_estimate_far_outside_still_gets_an_interval():
    assert 10 in intervals.bounded_mean(1e6)
    assert intervals.bounded_mean(13, q=math.inf).intervals == []


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start": 4.9}, "midpoint"),
        ({"start": 10}, "below upper"),
        ({"start": -1, "upper": math.inf}, "above lower"),
        ({"q": 0}, "q"),
        ({"upper": 0}, "upper"),
        ({"lower": -math.inf, "upper": math.inf}, "finite"),
        ({"lower": -math.inf, "df": 4}, "give start"),
        ({"lower": -math.inf}, "over"),
        ({"over": 11}, "over"),
        ({"method": "grid", "df": 3}, "known sigma"),
        ({"method": "grid", "upper": 10.03}, "tenths"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(al.InputError, match=message):
        intervals.expected_length(**settings)
