"""The exact sets for the rate, against plain regressions and by simulation."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats
from support import assert_covers, limits_of, needs_reference, real_curves

import asymlearn as al

pytestmark = pytest.mark.usefixtures("any_status")

UNEVEN = np.array([0.5, 0.7, 1.5, 1.5, 4, 4.2, 9, 12])
WEIGHTS = np.array([1, 3, 0.2, 5, 1, 1, 8, 0.5])
FIXED = [{}, {"alpha": 10}, {"beta": 6}, {"alpha": 10, "beta": 6}]


def f_statistic(x, y, rate, weights=None, fixed=(), method="exact", digits=60):
    """Shih's (2.20), from the normal equations in high precision."""
    with mpmath.workdps(digits):
        rows, targets = [], []
        for xi, yi, w in zip(x, y, np.ones(len(x)) if weights is None else weights, strict=True):
            z = mpmath.exp(-mpmath.mpf(rate) * xi)
            row = [1] * ("alpha" not in fixed) + [z] * ("beta" not in fixed)
            rows.append(
                [mpmath.sqrt(w) * c for c in [*row, xi * z if method == "exact" else z * z]]
            )
            known = dict(fixed).get("alpha", 0) - dict(fixed).get("beta", 0) * z
            targets.append(mpmath.sqrt(w) * (yi - known))
        left, rss = [mpmath.matrix(c) for c in [*zip(*rows, strict=True), targets]], []
        while len(left) > 1:
            rss.append(mpmath.norm(left[-1]) ** 2)
            unit = left[0] / mpmath.norm(left[0])
            left = [column - unit * mpmath.fdot(unit, column) for column in left[1:]]
        return float((len(x) - len(rows[0])) * (rss[-1] / mpmath.norm(left[0]) ** 2 - 1))


def assert_is_the_test_inverted(x, y, rates, level=0.95, digits=60, **options):
    method = options.pop("method", "exact")
    f = al.fit(x, y, **options)
    found, critical = (
        f.conf_set("rate", method=method, level=level),
        stats.f.ppf(level, 1, f.df_resid),
    )

    def accepts(rate):
        return f_statistic(x, y, rate, method=method, digits=digits, **options) <= critical

    for limit in limits_of(found):
        step = 1e-9 * max(abs(limit), 1e-4)
        assert accepts(limit - step) != accepts(limit + step)
    assert [rate in found for rate in rates] == [accepts(rate) for rate in rates]
    return found


@pytest.mark.parametrize("fixed", FIXED, ids=str)
@pytest.mark.parametrize("weights", [None, WEIGHTS], ids=["equal", "weighted"])
@pytest.mark.parametrize(("rho", "noise"), [(0.05, 0.1), (0.6, 0.3), (0.95, 0.05), (0.6, 3)])
def test_the_set_is_the_test_inverted(fixed, weights, rho, noise):
    y = 10 - 6 * rho**UNEVEN + noise * np.random.default_rng(1).normal(size=8)
    rates = np.outer([-1, 1], np.geomspace(1e-4, 8, 20)).ravel()
    assert_is_the_test_inverted(UNEVEN, y, rates, weights=weights, fixed=fixed)
    if "beta" not in fixed:
        assert_is_the_test_inverted(UNEVEN, y, rates, weights=weights, fixed=fixed, method="turner")


def dense_scan(x, y, rates):
    """Return t at many positive rates, from a QR decomposition at each."""
    d = x - x.min()
    late = d * np.exp(-rates[:, None] * np.maximum(d - np.unique(d)[1], 0))
    columns = np.broadcast_arrays(1.0, np.exp(-rates[:, None] * d), late, y)
    r = np.linalg.qr(np.stack(columns, axis=-1), mode="r")
    return np.abs(r[:, 2, 3] / r[:, 3, 3]) * math.sqrt(len(x) - 3)


@pytest.mark.parametrize("seed", range(60))
def test_no_piece_or_gap_is_missed_on_awkward_designs(seed):
    rng = np.random.default_rng(seed)
    x = np.cumsum(10 ** rng.uniform(-3 * (seed % 3), 0, rng.integers(4, 12)))
    x = (x - x[0]) / np.ptp(x)
    y = np.exp(-x * 10 ** rng.uniform(-1, 2)) + 10 ** rng.uniform(-4, 0) * rng.normal(size=len(x))
    level, rates = rng.choice([0.5, 0.95, 0.999]), np.geomspace(0.05, 1e9, 20_000)
    found = al.fit(x, y).conf_set("rate", method="exact", level=level)
    for sign in (1, -1):
        t = dense_scan(sign * x, y, rates) / stats.t.ppf((1 + level) / 2, len(x) - 3)
        inside = sum((a <= sign * rates) & (sign * rates <= b) for a, b in found.intervals)
        assert ((inside > 0) == (t <= 1))[np.abs(t - 1) > 1e-4].all()


@needs_reference
def test_every_real_curve_gets_the_inverted_test():
    for x, y in real_curves().values():
        f, rates = al.fit(x, y), np.geomspace(0.05, 1e4, 500) / np.ptp(x)
        if f.df_resid:
            found, t = f.conf_set("rate", method="exact"), dense_scan(x, y, rates)
            assert [rate in found for rate in rates] == list(t <= stats.t.ppf(0.975, f.df_resid))


def test_a_very_narrow_piece_and_pieces_at_both_ends_are_found():
    x = np.arange(10.0)
    y = 10 - 6 * 0.9**x + 1e-7 * np.random.default_rng(2).normal(size=10)
    assert_is_the_test_inverted(x, y, [-9, -0.1, 0.1, 9])
    beside_zero, narrow, far = al.fit(x, y).conf_set("rho", method="exact").intervals
    assert (beside_zero[0], far[1]) == (0, math.inf)
    assert 0.9 - 1e-6 < narrow[0] < 0.9 < narrow[1] < 0.9 + 1e-6


def test_limits_within_a_millionth_of_one():
    x = np.arange(6.0)
    y = x + 1e-6 * np.random.default_rng(1).normal(size=6)
    found = assert_is_the_test_inverted(x, y, [-1e-3, -1e-9, 1e-9, 1e-3], digits=90, level=0.99)
    assert 0 in found


@pytest.mark.parametrize("rho", [0.05, 0.5, 0.95])
def test_data_without_noise_give_a_set_around_the_truth(rho):
    x = np.arange(7.0)
    assert rho in al.fit(x, 10 - 6 * rho**x).conf_set("rho", method="exact")


@pytest.mark.parametrize(
    ("method", "n", "beta", "rho", "level"),
    [
        ("exact", 4, 1, 0.05, 0.95),
        ("exact", 4, 20, 0.95, 0.8),
        ("exact", 10, 0.5, 0.95, 0.95),
        ("exact", 10, 5, 0.05, 0.5),
        ("turner", 4, 1, 0.95, 0.95),
        ("turner", 8, 3, 0.05, 0.8),
    ],
)
def test_the_sets_cover_at_their_level(method, n, beta, rho, level):
    samples = al.study.simulate(n, beta, rho, replicates=1000, rng=n)
    sets = (
        al.fit(range(n), y).conf_set("rho", method=method, level=level, restrict=True)
        for y in samples
    )
    assert_covers([rho in found for found in sets], level)


def test_weighted_uneven_data_are_covered_too():
    noise = np.random.default_rng(5).normal(size=(1000, 8)) / np.sqrt(WEIGHTS)
    fits = (al.fit(UNEVEN, y, weights=WEIGHTS) for y in 10 - 2 * 0.8**UNEVEN + noise)
    assert_covers([0.8 in f.conf_set("rho", method="exact", level=0.9) for f in fits], 0.9)


@pytest.mark.parametrize("method", ["profile", "exact", "turner"])
def test_restricting_cuts_the_set_at_one(method):
    f = al.fit("days", "demand", data=al.datasets.load("boxbod"))
    whole, cut = (f.conf_set("rho", method=method, restrict=r) for r in (False, True))
    assert 1.001 in whole
    assert cut == whole & al.ConfidenceSet([(0, 1)])


def test_a_restricted_set_can_be_empty():
    f = al.fit(range(6), [1, 2.1, 3.9, 8.1, 16, 31.9])
    assert f.conf_set("rho", restrict=True).intervals == []
    assert f.conf_set("alpha", restrict=True).length == 0


def test_the_set_follows_a_change_of_units_and_of_method(wtloss):
    data, days = al.datasets.load("wtloss"), wtloss.conf_set("rate", method="exact").intervals
    seconds = al.fit(data["days"] * 86400.0 + 1.7e9, 1e9 - 1e3 * data["weight"])
    assert np.allclose(
        np.multiply(seconds.conf_set("rate", method="exact").intervals, 86400), days, rtol=1e-8
    )
    assert wtloss.conf_set("half_life", method="exact").intervals[0] == pytest.approx(
        math.log(2) / np.array(days[-1][::-1])
    )
    y = [1, 5.1, 6.9, 8, 8.6, 8.7]
    by_ratio, plain = (al.fit(range(6), y, method=m) for m in ("finney", "least_squares"))
    assert by_ratio.conf_set("rho", method="exact") == plain.conf_set("rho", method="exact")


def test_fits_that_say_nothing_or_everything_about_rho():
    assert al.fit([0, 1, 2], [1, 3, 4]).conf_set("rho", method="exact").intervals == [(0, math.inf)]
    assert al.fit(range(5), [2] * 5).conf_set("rho", method="exact", restrict=True).intervals == [
        (0, 1)
    ]
    linear = al.fit(range(5), [1, 3, 4, 4.4, 4.9], fixed={"rho": 0.5})
    assert linear.conf_set("rho", method="exact").intervals == [(0.5, 0.5)]
    assert linear.conf_set("alpha", method="exact").intervals[0] == pytest.approx(
        tuple(linear.conf_int(method="wald").loc["alpha"])
    )
    assert "Exact" not in linear.summary()


def test_the_summary_shows_every_piece_and_explains_a_stray_one(wtloss):
    lower, upper = wtloss.conf_set("rho", method="exact", level=0.9).intervals[0]
    assert f"Exact 90% set for rho, within [0, 1]: {lower:.6f} to {upper:.6f}." in wtloss.summary(
        level=0.9
    )
    assert "can miss" not in wtloss.summary()
    x = np.arange(10.0)
    text = " ".join(al.fit(x, 10 - 6 * 0.9**x + 0.01 * (-1) ** x).summary().split())
    assert "within [0, 1]: 0 to 0." in text
    assert ", or 0.8" in text
    assert "can miss" in text


def test_what_has_no_exact_set_is_refused(wtloss):
    with pytest.raises(al.InputError, match="conf_region"):
        wtloss.conf_set("alpha", method="exact")
    with pytest.raises(al.InputError, match="level"):
        wtloss.conf_set("rho", method="exact", level=95)
    with pytest.raises(al.InputError, match="True or False"):
        wtloss.conf_set("rho", restrict=(0, 1))
    with pytest.raises(al.InputError, match="beta to be free"):
        al.fit(range(4), [1, 5, 7, 8], fixed={"beta": 8}).conf_set("rho", method="turner")
