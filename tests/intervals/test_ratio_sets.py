"""Fieller's sets, the interpolation tests for rho, and the three-point set for beta."""

import math

import numpy as np
import pytest
from scipy import stats
from support import assert_covers, limits_of

import asymlearn as al
from asymlearn import intervals

POINTS = np.random.default_rng(1).normal(size=(150, 2)) * np.geomspace(1, 40, 150)[:, None]
SETTINGS = [(0.95, None, 1.0), (0.8, 3, 2.5), (0.999, 1, 0.6), (0.3, 10, 1.0)]  # level, df, K


def law(df):
    return stats.norm if df is None else stats.t(df)


def sd(rho):
    return np.sqrt(2 * (1 + rho + rho**2))


def shih_accepts(x1, x2, rho, start, level, df, upper):
    """Build the two straight lines as Shih does, for a rising curve."""
    one, two = law(df).ppf([level, (1 + level) / 2])
    top = np.interp(rho, [0, start], [one * sd(0), two * sd(start)])
    bottom = np.interp(rho, [start, upper], [-two * sd(start), -one * sd(upper)])
    below = np.where(rho < start, law(df).cdf(top / sd(rho)) - level, law(df).cdf(bottom / sd(rho)))
    place = law(df).cdf((x2 - rho * x1) / sd(rho))
    return (below <= place) & (place <= below + level)


def members(found, values):
    return sum(((a <= values) & (values <= b) for a, b in found.intervals), 0 * values) > 0


def test_shihs_example():
    assert intervals.fieller(11.5, 6).intervals[0] == pytest.approx((0.246, 0.923), abs=5e-4)
    assert intervals.interpolation(11.5, 6).intervals[0] == pytest.approx((0.259, 0.864), abs=6e-4)


@pytest.mark.parametrize(("level", "df", "upper"), SETTINGS)
def test_fiellers_set_is_where_the_quadratic_is_negative(level, df, upper):
    t, rhos = law(df).ppf((1 + level) / 2), np.linspace(0, upper, 1001)
    for x1, x2 in POINTS:
        found = intervals.fieller(3 * x1, 3 * x2, sigma=3, level=level, df=df, upper=upper)
        assert (members(found, rhos) == (abs(x2 - rhos * x1) <= t * sd(rhos))).all()
        for limit in limits_of(found, (0, upper)):
            assert abs(x2 - limit * x1) == pytest.approx(t * sd(limit), rel=1e-9)
        by_search = intervals.interpolation(x1, x2, start=None, level=level, df=df, upper=upper)
        assert np.ravel(by_search.intervals) == pytest.approx(np.ravel(found.intervals), abs=1e-9)


def test_the_set_may_be_empty_or_in_one_piece_or_two():
    counts = [len(intervals.fieller(*point).intervals) for point in [(5, 30), (11.5, 6), (2, -2.7)]]
    assert counts == [0, 1, 2]


def test_the_regions_are_those_of_figure_1():
    c = math.sqrt(2) * stats.norm.ppf(0.975)
    for x1, x2 in POINTS:
        inside = abs(x2) > c and x1 * x2 > 0 and abs(x2) < abs(x1) - c * math.sqrt(3)
        real = x1**2 + x2**2 + x1 * x2 >= 3 * c**2 / 4
        expected = "S0" if inside else "S1" if abs(x1) > c else "S2" if real else "S3"
        assert intervals.fieller_region(x1, x2) == expected
        whole = intervals.fieller(x1, x2, lower=-math.inf, upper=math.inf)
        assert (len(whole.intervals), whole.length < math.inf) == (
            1 + (expected == "S2"),
            expected < "S2",
        )


def test_precise_data_keep_their_digits():
    for method in (intervals.fieller, intervals.interpolation):
        half = method(2, 1, sigma=1e-9).length / 2
        assert half == pytest.approx(1e-9 * stats.norm.ppf(0.975) * sd(0.5) / 2, rel=1e-6)


@pytest.mark.parametrize("share", [0.05, 0.5, 0.9])
@pytest.mark.parametrize(("level", "df", "upper"), SETTINGS)
def test_the_interpolation_set_is_the_test_inverted(share, level, df, upper):
    settings = {"start": share * upper, "level": level, "df": df, "upper": upper}
    rhos = np.linspace(0, upper, 1001)[1:-1]
    for x1, x2 in POINTS[::3]:
        found = intervals.interpolation(x1, x2, sign=1, **settings)
        assert (members(found, rhos) == shih_accepts(x1, x2, rhos, **settings)).all()
        for limit in limits_of(found):
            if 1e-8 < limit < upper - 1e-8:
                assert shih_accepts(x1, x2, limit + np.array([-1e-9, 1e-9]), **settings).sum() == 1
        assert intervals.interpolation(-x1, -x2, sign=-1, **settings) == found
        unsigned = intervals.interpolation(x1, x2, **settings)
        assert unsigned == intervals.interpolation(-x1, -x2, **settings)
        assert min(x1, x2) < 0 or unsigned == found


def experiments(n, beta, rho, df, count):
    """Yield samples with sigma = 2, each with sigma or an independent estimate of it."""
    samples = al.study.simulate(n, beta, rho, sigma=2, replicates=count, rng=11)
    estimates = np.random.default_rng(12).chisquare(df, count) / df if df else np.ones(count)
    return zip(samples, 2 * np.sqrt(estimates), strict=True)


CELLS = [(1, 0.05, None, 0.95), (-1, 0.95, 2, 0.95), (-4, 0.05, 5, 0.8), (60, 0.95, None, 0.8)]


@pytest.mark.parametrize(("beta", "rho", "df", "level"), CELLS)
@pytest.mark.parametrize(("n", "start"), [(3, None), (3, 0.5), (4, None), (4, 0.2), (8, 0.7)])
def test_the_sets_for_rho_cover_at_their_level(n, start, beta, rho, df, level):
    runs = experiments(n, beta, rho, df, 1200 if start else 4000)
    sets = (intervals.linear_ratio(y, sigma=s, df=df, level=level, start=start) for y, s in runs)
    assert_covers([rho in found for found in sets], level)


def test_a_linear_estimator_lies_in_its_set_whatever_the_scale_of_its_weights():
    y, w = [0.3, 11.5, 17.5, 20.1, 22.4], np.array([-4, -3, 1, 6])
    found = intervals.linear_ratio(y, w, level=1e-9)
    assert found.intervals[0] == pytest.approx([al.ratio.linear(y, w)] * 2)
    assert np.allclose(
        *(intervals.linear_ratio(y, k * w, start=0.5).intervals for k in (1, -1e200))
    )


@pytest.mark.parametrize(
    ("gain", "start", "df", "sign"),
    [(8, None, None, None), (1.5, 0.3, 4, None), (-6, 0.5, None, 1)],
)
def test_the_expected_length_is_the_mean_length(gain, start, df, sign):
    settings, runs = (
        {"start": start, "df": df, "sign": sign},
        experiments(3, 2 * gain / 0.2, 0.8, df, 1200),
    )
    lengths = [intervals.interpolation(*np.diff(y), sigma=s, **settings).length for y, s in runs]
    expected = intervals.ratio_expected_length(2 * gain, 0.8, sigma=2, **settings)
    assert abs(np.mean(lengths) - expected) < 3.3 * stats.sem(lengths)


@pytest.mark.parametrize("df", [None, 4])
def test_the_beta_set_is_the_image_of_the_ellipse(df):
    f = stats.chi2.ppf(0.9, 2) / 2 if df is None else stats.f.ppf(0.9, 2, df)

    def meets_ellipse(beta, v, u):
        """Minimise (2.27) along the parabola U = V - V**2 / beta."""
        dv, du = np.polynomial.Polynomial([-v, 1]), np.polynomial.Polynomial([-u, 1, -1 / beta])
        distance = dv**2 + dv * du + du**2
        return distance(distance.deriv().roots().real).min() <= 3 * f

    for v, u in POINTS[::2]:
        found = intervals.beta_three_point(
            [5, 5 + 2 * v, 5 + 2 * (v + u)], sigma=2, df=df, level=0.9
        )
        for beta in (-1e4, -50, -3, -0.1, 0.1, 3, 50, 1e4):
            assert (2 * beta in found) == meets_ellipse(beta, v, u)
        for limit in limits_of(found, [0]):
            assert sum(meets_ellipse(limit / 2 * (1 + e), v, u) for e in (-1e-8, 1e-8)) == 1


@pytest.mark.parametrize(
    ("beta", "rho", "df", "level"), [*CELLS, (100, 0.7, None, 0.95), (40, 0.5, 3, 0.95)]
)
def test_the_beta_set_covers_at_least_at_its_level(beta, rho, df, level):
    runs = experiments(3, beta, rho, df, 2000)
    sets = (intervals.beta_three_point(y, sigma=s, df=df, level=level) for y, s in runs)
    assert_covers([beta in found for found in sets], level, conservative=True)


CALLS = [
    lambda **options: intervals.fieller(5, 3, **options),
    lambda **options: intervals.fieller_region(5, 3, **options),
    lambda **options: intervals.interpolation(5, 3, **options),
    lambda **options: intervals.linear_ratio([1, 5, 7, 8], **options),
    lambda **options: intervals.beta_three_point([1, 5, 7], **options),
    lambda **options: intervals.ratio_expected_length(5, 0.5, **options),
    lambda **options: intervals.bounded_mean(5, **options),
    lambda **options: intervals.power(5, 6, **options),
    intervals.expected_length,
    intervals.best_start,
]


@pytest.mark.parametrize("call", CALLS)
def test_a_bad_level_sigma_or_df_is_named(call):
    bad = {
        "level": [0, 1, 95, math.nan],
        "sigma": [0, -1, math.inf, "1"],
        "df": [0, -2, math.nan, True],
    }
    for name, values in bad.items():
        for value in values:
            with pytest.raises(al.InputError, match=name):
                call(**{name: value})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: intervals.interpolation(5, 3, start=0), "start"),
        (lambda: intervals.interpolation(5, 3, start=1), "start"),
        (lambda: intervals.interpolation(5, 3, upper=0.4), "start"),
        (lambda: intervals.interpolation(5, 3, sign=0), "sign"),
        (lambda: intervals.fieller(math.nan, 3), "x1"),
        (lambda: intervals.fieller(5, 3, upper=0), "upper"),
        (lambda: intervals.fieller(5, 3, cov=[[1, 2], [2, 1]]), "positive definite"),
        (lambda: intervals.linear_ratio([1, 5, 7, 8], [1, 1, 1]), "sum to 0"),
        (lambda: intervals.linear_ratio([1, 5, math.nan, 8]), "no gaps"),
        (lambda: intervals.beta_three_point([1, 5, 7, 8]), "3 readings"),
        (lambda: intervals.ratio_belt(1.5), "between 0 and"),
    ],
)
def test_other_bad_input_is_named(call, message):
    with pytest.raises(al.InputError, match=message):
        call()
