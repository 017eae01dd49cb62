"""Seeded properties that hold for any data."""

import numpy as np
import pytest
from brute_force import constraint, least_rss, profile_t
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import asymlearn as al

pytestmark = pytest.mark.usefixtures("any_status")
seeded = settings(
    derandomize=True, max_examples=200, deadline=None, suppress_health_check=list(HealthCheck)
)


@st.composite
def samples(draw):
    """Noise, or a noisy curve, on an even, uneven, spread-out or clustered design."""
    rng, n = np.random.default_rng(draw(st.integers(0, 2**32))), draw(st.integers(5, 25))
    designs = [np.arange(n), rng.uniform(-5, 5, n), rng.lognormal(0, 2, n), np.arange(n) % 4]
    x = np.round(designs[draw(st.integers(0, 3))] * 2.0**20) / 2**20  # so that shifts are exact
    k, noise = draw(st.floats(-8, 25)), draw(st.sampled_from([1e-3, 0.05, 0.5, 100]))
    curve = np.exp(-k * (x - x.min()) / np.ptp(x))
    y = curve / curve.max() + noise * rng.standard_normal(n)
    return x, y, rng.lognormal(0, 2, n) if draw(st.booleans()) else None


@seeded
@given(samples(), st.sampled_from([{}, {}, {"alpha": 0.1}, {"beta": -1.0}]))
def test_no_dense_scan_finds_a_lower_sum_of_squares(sample, fixed):
    x, y, weights = sample
    f = al.fit(x, y, weights=weights, fixed=fixed)
    assert f.rss <= least_rss(x, y, weights, **fixed) * (1 + 1e-9)
    assert f.rss == pytest.approx(np.sum(f.residuals**2 * (1 if weights is None else weights)))


@seeded
@given(st.lists(st.integers(-3, 3), min_size=3, max_size=8))
def test_nor_on_small_whole_numbers_where_ties_abound(y):
    x = np.arange(len(y))
    assert al.fit(x, y).rss == pytest.approx(least_rss(x, y), rel=1e-7, abs=1e-11)


@seeded
@given(samples(), st.sampled_from([0, -3, 2011, 1.7e9]), st.integers(-40, 40), st.booleans())
def test_shifting_scaling_and_reflecting_x(sample, shift, power, reflect):
    x, y, weights = sample
    scale = (-1 if reflect else 1) * 2.0**power
    f, g = al.fit(x, y, weights=weights), al.fit((x + shift) * scale, y, weights=weights)
    assert g.rss == pytest.approx(f.rss, rel=1e-9)
    assert g.fitted == pytest.approx(f.fitted, abs=1e-7 * np.ptp(y))
    assert g.rate * scale == pytest.approx(f.rate, rel=1e-6)


@seeded
@given(samples(), st.floats(-100, 100), st.sampled_from([1e-9, -1, 3.7, 1e9]))
def test_shifting_and_scaling_y(sample, shift, scale):
    x, y, weights = sample
    f, g = al.fit(x, y, weights=weights), al.fit(x, (y + shift) * scale, weights=weights)
    assert (g.status, g.rate) == (f.status, pytest.approx(f.rate, rel=1e-6))
    assert g.sigma / abs(scale) == pytest.approx(f.sigma, rel=1e-8)
    assert g.params["alpha"] / scale - shift == pytest.approx(f.params["alpha"], rel=1e-6, abs=1e-9)
    assert g.stderr["alpha"] / abs(scale) == pytest.approx(f.stderr["alpha"], rel=1e-5)


@seeded
@given(samples(), st.randoms(use_true_random=False))
def test_reordering_rows_and_scaling_weights(sample, random):
    x, y, weights = sample
    order = random.sample(range(len(x)), len(x))
    scaled = 1e6 * (np.ones(len(x)) if weights is None else weights)
    f, g = al.fit(x, y, weights=weights), al.fit(x[order], y[order], weights=scaled[order])
    assert g.status == f.status
    assert g.fitted == pytest.approx(f.fitted[order], abs=1e-9 * np.ptp(y))
    assert np.allclose(g.stderr, f.stderr, rtol=1e-6)


@settings(seeded, max_examples=100)
@given(samples())
def test_profile_sets_hold_exactly_the_values_that_a_refit_accepts(sample):
    x, y, weights = sample
    x = x - x.min()
    f = al.fit(x, y, weights=weights)
    scales = {"alpha": np.ptp(y), "R0": np.ptp(y), "rate": 5 / np.ptp(x)}
    for name, scale in scales.items() if f.origin == 0 else []:
        found = f.conf_set(name)
        ends = [end for piece in found.intervals for end in piece if np.isfinite(end)]
        near = [end + side * 1e-3 * scale for end in ends for side in (-1, 1)]
        for value in [*near, *(scale * np.array([-30, -1, 0.3, 30]))]:
            t = profile_t(x, y, weights, **constraint(name, value))
            assert (value in found) == (t <= 1) or t == pytest.approx(1, abs=1e-6)
