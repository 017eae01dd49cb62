"""Joint confidence regions, against Shih's formulas written out plainly."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize
from support import assert_covers

import asymlearn as al

pytestmark = pytest.mark.usefixtures("any_status")
each_method = pytest.mark.parametrize("method", ["halperin", "hartley", "beale"])

X = np.array([0, 0.7, 1.5, 1.5, 3, 4.2, 6, 9, 12])
W = np.array([1, 3, 0.5, 2, 1, 1, 4, 0.5, 1])
TRUTH = {"alpha": 10, "beta": 6, "rho": 0.8}
Y = 10 - 6 * 0.8**X + 0.1 * np.random.default_rng(1).normal(size=9) / np.sqrt(W)


def outline_of(ax):
    drawn = ax.patches[0].get_xy() if ax.patches else ax.collections[-1].get_paths()[0].vertices
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
    return drawn[((drawn > low) & (drawn < high)).all(axis=1)]


def plain_f(f, method, fixed, alpha, beta, rho):
    e, root = (Y - alpha + beta * rho**X) * np.sqrt(W), np.sqrt(W)[:, None]
    tangent = {"alpha": X**0, "beta": rho**X, "rho": X * rho**X}
    space = np.column_stack([column for name, column in tangent.items() if name not in fixed])
    p = space.shape[1]
    if method == "beale":
        return (e @ e - f.rss) / p / f.sigma**2
    if method == "hartley" and "rho" not in fixed:
        space = np.vander(X, p)
    res = np.linalg.lstsq(root * space, e)[1][0]
    return (e @ e - res) / p / (res / (len(X) - p))


@each_method
@pytest.mark.parametrize("held", ["", "alpha", "beta", "rho", "alpha beta", "beta rho"])
def test_the_statistic_is_shihs(method, held):
    fixed = {name: TRUTH[name] for name in held.split()}
    f, rng = al.fit(X, Y, weights=W, fixed=fixed), np.random.default_rng(2)
    region = f.conf_region(method=method, level=0.9)
    for size in (0.001, 0.01, 0.1, 0.5):
        point = {
            name: value * (1 + size * rng.uniform(-1, 1)) for name, value in TRUTH.items()
        } | fixed
        expected = plain_f(f, method, fixed, **point)
        p_value = stats.f.sf(expected, 3 - len(fixed), f.df_resid)
        assert region.statistic(point) == pytest.approx(expected, rel=1e-7)
        assert region.p_value(
            [v for name, v in point.items() if name not in fixed]
        ) == pytest.approx(p_value)
        assert (tuple(point.values()) in region) == (p_value >= 0.1)
    assert not fixed or {name: 1.01 * value for name, value in TRUTH.items()} not in region


def test_hartleys_region_is_the_printed_inequality():
    x, c = np.arange(-3.0, 4), 4 / (3 * stats.f.ppf(0.95, 3, 4))
    y, xi = 10 - 6 * 0.8**x + np.random.default_rng(3).normal(size=7) / 5, x**2 - 4
    region, verdicts = al.fit(x, y).conf_region(method="hartley"), set()
    for alpha, beta, rho in np.random.default_rng(4).normal(
        [10, 6, 0.8], [0.2, 0.2, 0.01], (100, 3)
    ):
        e = y - alpha + beta * rho**x
        reg = 7 * e.mean() ** 2 + (e @ x) ** 2 / (x @ x) + (e @ xi) ** 2 / (xi @ xi)
        verdicts.add(((alpha, beta, rho) in region, e @ e - (1 + c) * reg >= 0))
    assert verdicts == {(True, True), (False, False)}


@pytest.mark.parametrize("method", ["halperin", "hartley"])
@pytest.mark.parametrize(
    ("n", "beta", "rho", "level"), [(4, 1, 0.05, 0.95), (4, 20, 0.95, 0.8), (10, 0.5, 0.95, 0.95)]
)
def test_the_exact_regions_cover_at_their_level(method, n, beta, rho, level):
    fits = (al.fit(range(n), y) for y in al.study.simulate(n, beta, rho, replicates=1000, rng=7))
    assert_covers(
        [(100, beta, rho) in f.conf_region(method=method, level=level) for f in fits], level
    )


def test_beales_region_takes_an_independent_sigma():
    f = al.fit(X, Y, weights=W)
    rise = W @ (Y - 10 + 6 * 0.8**X) ** 2 - f.rss
    known, estimated = (f.conf_region(method="beale", sigma=0.1, df=df) for df in (None, 12))
    assert known.p_value(TRUTH) == pytest.approx(stats.chi2.sf(rise / 0.01, 3))
    assert estimated.p_value(TRUTH) == pytest.approx(stats.f.sf(rise / 0.03, 3, 12))


@each_method
@pytest.mark.parametrize("axes", [("rho", "alpha"), ("beta", "rate"), ("alpha", "beta")])
@pytest.mark.parametrize("held", [False, True], ids=["free", "third-fixed"])
def test_the_contour_is_where_the_least_statistic_is_critical(method, axes, held):
    (third,) = set(TRUTH) - {name.replace("rate", "rho") for name in axes}
    fixed = {third: TRUTH[third]} if held else {}
    f = al.fit(X, Y, weights=W, fixed=fixed)
    region = f.conf_region(method=method)
    outline = outline_of(region.plot(*axes).axes[0])
    for vertex in outline[:: len(outline) // 4]:
        pair = dict(zip(axes, vertex, strict=True))
        if "rate" in pair:
            pair["rho"] = math.exp(-pair.pop("rate"))

        def statistic(value, pair=pair):
            return plain_f(f, method, fixed, **pair, **{third: value[0]})

        starts = f.params[third] * np.geomspace([0.01], [1.2], 200)

        best = minimize(
            statistic, min(starts, key=statistic), method="Nelder-Mead", bounds=[(1e-9, None)]
        )
        least = statistic([f.params[third]]) if held else best.fun
        assert least == pytest.approx(region.critical, rel=0.02)


@each_method
@pytest.mark.parametrize(
    "y", [[1, 2.1, 3.9, 8.1, 16], [0, 1, 2, 3, 4], [0, 5.1, 4.9, 5, 5], [2] * 5]
)
def test_degenerate_fits_can_be_tested_and_drawn_in_a_given_frame(method, y):
    region = al.fit(range(5), y).conf_region(method=method)
    assert (region.p_value(([5, 5, 5], 5, [0, 1, 2])) >= 0).all()
    figure = region.plot(limits={"rho": (0, 3), "alpha": (-9, 9)})
    assert figure.axes[0].get_xlim() == (0, 3)


def test_with_no_degrees_of_freedom_nothing_is_rejected():
    assert (0, 1, 0.5) in al.fit([0, 1, 2], [1, 3, 4]).conf_region()


def test_beta_is_the_gap_at_the_fits_origin():
    plain, moved = al.fit(X, Y), al.fit(X + 5000, Y)
    assert moved.origin == 5000
    assert moved.conf_region().statistic(TRUTH) == pytest.approx(
        plain.conf_region().statistic(TRUTH)
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: f.conf_region(method="wald"), "halperin"),
        (lambda f: f.conf_region(level=1), "level"),
        (lambda f: f.conf_region(sigma=1), "beale"),
        (lambda f: f.conf_region(method="beale", sigma=0), "above 0"),
        (lambda f: f.conf_region(method="beale", df=3), "sigma too"),
        (lambda f: (1, 2) in f.conf_region(), "alpha, beta, rho"),
        (lambda f: (1, 2, -1) in f.conf_region(), "negative"),
        (lambda f: (1, 2, math.nan) in f.conf_region(), "missing"),
        (lambda f: {"alpha": 1, "beta": 2} in f.conf_region(), "no rho"),
        (lambda f: ([1, 2], 2, 0.5) in f.conf_region(), "one point"),
        (lambda f: f.conf_region().plot("rho", "rate"), "different"),
        (lambda f: f.conf_region().plot(limits={"rho": (1, 0)}), "lower first"),
    ],
)
def test_bad_input_is_named(wtloss, call, message):
    with pytest.raises(al.InputError, match=message):
        call(wtloss)


@pytest.mark.parametrize("method", ["halperin", "beale"])
def test_a_thin_region_is_drawn_without_false_gaps(method):
    x = np.arange(8.0)
    region = al.fit(
        x, 20 - 10 * 0.9**x + 0.3 * np.random.default_rng(0).normal(size=8)
    ).conf_region(method=method)
    assert (-30.7, -41, 1.01804) in region
    assert (
        region.plot("alpha", "beta")
        .axes[0]
        .collections[0]
        .get_paths()[0]
        .contains_point((-30.7, -41))
    )


def test_a_restricted_region_has_no_rho_above_one():
    f, rising = al.fit("days", "demand", data=al.datasets.load("boxbod")), (-500, -606, 1.019)
    assert rising in f.conf_region()
    assert rising not in f.conf_region(restrict=True)
    assert f.conf_region(restrict=True).plot().axes[0].patches[0].get_xy()[:, 0].max() <= 1


def test_a_rho_that_underflows_is_refused_and_the_rate_serves():
    f = al.fit(X * 1e-6, Y)
    assert {"alpha": f.params["alpha"], "beta": f.params["beta"], "rate": f.rate} in f.conf_region()
    with pytest.raises(al.InputError, match="Use the rate"):
        f.conf_region().statistic(f.params)
    assert "set for rate" in al.fit(X / 2900, Y).summary()
