"""Profile limits and inverses of any model, against brute force and closed forms."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from scipy.integrate import odeint, solve_ivp
from support import REFERENCE, needs_reference

import asymlearn as al

pytestmark = pytest.mark.usefixtures("any_status")


def most_rss(f):
    return f.rss * (1 + stats.f.ppf(0.95, 1, f.df_resid) / f.df_resid)


def over_grid(columns, y, most):
    """Return which linear models of a stack are acceptable, and the range of each coefficient."""
    inverse = np.linalg.pinv(np.where(np.abs(columns) < 1e-100, 0, columns))
    best = inverse @ y
    room = most - ((y - (columns @ best[..., None])[..., 0]) ** 2).sum(axis=1)
    ok = room >= 0
    half = np.sqrt(room[ok, None]) * np.linalg.norm(inverse[ok], axis=2)
    return ok, np.column_stack([(best[ok] - half).min(axis=0), (best[ok] + half).max(axis=0)])


def stacked(*columns):
    return np.stack(np.broadcast_arrays(*columns), axis=-1).astype(float)


# The columns of the linear parameters, given x and the other parameters, which come last.
BASES = {
    "michaelis_menten": lambda x, km: stacked(x / (km + x)),
    "power": lambda x, b: stacked(x**b),
    "ricker": lambda x, b: stacked(x * np.exp(-b * x)),
    "linear_plateau": lambda x, join: stacked(1, np.minimum(x, join)),
    "quadratic_plateau": lambda x, join: stacked(1, -((1 - np.minimum(x, join) / join) ** 2)),
    "hill": lambda x, ec50, h: stacked(ec50**h, x**h) / (ec50**h + x**h)[..., None],
    "gompertz": lambda x, b, c: stacked(np.exp(-np.exp(b - c * x))),
    "one_compartment": lambda x, ke, ka: stacked(np.exp(-ke * x) - np.exp(-ka * x)),
}


def real_cases():
    if not REFERENCE.is_dir():
        return []
    answers = pd.read_csv(REFERENCE / "models" / "answers.csv").query("interior")
    series = pd.read_csv(REFERENCE / "models" / "series.csv").groupby("series")
    return [
        pytest.param(model, series.get_group(row.series), row.best_params, id=row.series)
        for model in BASES
        for row in answers[answers["model"] == model][::5].itertuples()
    ]


@needs_reference
@pytest.mark.parametrize(("model", "data", "best"), real_cases())
def test_real_curves_have_the_limits_of_a_dense_grid(model, data, best):
    f = al.fit_model(model, data)
    x, y, limits = data["x"].to_numpy(), data["y"].to_numpy(), f.conf_int().to_numpy()
    assert f.params.tolist() == pytest.approx(list(json.loads(best).values()), rel=1e-4)
    count = BASES[model].__code__.co_argcount - 1
    is_bounded, far = np.isfinite(limits).all(), 20 * f.stderr.to_numpy()[:, None] * [-1, 1]
    finite = np.isfinite(limits)
    limits = np.where(finite, limits, f.params.to_numpy()[:, None] + far)
    shares = np.linspace(-0.2, 1.2, 20_000 if count == 1 else 250)
    axes = [low + (high - low) * shares for low, high in limits[-count:]]
    floor = -x.min() if model == "michaelis_menten" else 0
    axes = [
        a[a > floor] if a[0] < floor <= low else a
        for a, low in zip(axes, limits[-count:, 0], strict=True)
    ]
    grid = np.array([axis.ravel() for axis in np.meshgrid(*axes)])
    ok, linear = over_grid(BASES[model](x, *grid[..., None]), y, most_rss(f))
    brute = np.vstack([linear, np.quantile(grid[:, ok], [0, 1], axis=1).T])
    beyond = (limits - brute) * [-1, 1] / np.ptp(limits, axis=1)[:, None]
    assert beyond[finite].min(initial=0) > -1e-6  # the grid finds no fit that the profile missed
    assert not is_bounded or beyond.max() < (0.005 if count == 1 else 0.05)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("model", ["y ~ ifelse(x < c, a, b)", "y ~ a*(x < c) + b*(x >= c)"])
def test_a_threshold_has_the_limits_of_every_gap_in_turn(model, seed):
    rng = np.random.default_rng(seed)
    x = np.sort(rng.uniform(0, 10, 40)) + (0, -5, 2000)[seed % 3]
    y = 1 + (x > np.median(x)) + rng.normal(0, 0.4, 40)
    f, gaps = al.fit_model(model, {"x": x, "y": y}), (x[1:, None] + x[:-1, None]) / 2
    ok, (a, b) = over_grid(stacked(x < gaps, x >= gaps), y, most_rss(f))
    c = x[:-1][ok].min(), x[1:][ok].max()
    assert np.allclose(f.conf_int(parameters=["a", "b", "c"]), [a, b, c], rtol=0, atol=1e-6)
    assert np.allclose(f.derived("2*c").iloc[0, 2:], 2 * np.array(c), rtol=0, atol=1e-5)
    assert np.allclose(f.band(x[0], method="profile").iloc[0, 1:], a)


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (np.arange(4.0, 36, 4), [4.4, 5.5, 6.4, 8.0, 8.5, 8.9, 7.6, 8.6]),
        (np.arange(200.0, 208), [1.2, 5.9, 8.1, 8.6, 9.9, 9.5, 10.3, 9.9]),
        (np.arange(-207.0, -199), [1.2, 5.9, 8.1, 8.6, 9.9, 9.5, 10.3, 9.9]),
    ],
    ids=["fold", "huge", "tiny"],
)
def test_beta_is_followed_round_a_fold_and_through_many_powers_of_ten(x, y):
    exact, general = al.fit(x, y), al.fit_model("asymptotic", {"x": x, "y": y})
    assert np.allclose(general.conf_int(), exact.conf_int(), rtol=1e-5, atol=0)


def test_a_mirror_image_does_not_widen_an_interval():
    x = np.linspace(0, 12, 60)
    y = np.exp(-((x - 3) ** 2)) + np.exp(-(((x - 9) / 1.15) ** 2))
    y += np.random.default_rng(1).normal(0, 0.08, 60)
    start = {"a": 1, "m": 3, "s": 1, "b": 1, "n": 9, "t": 1}
    formula = "y ~ a*exp(-((x - m)/s)^2) + b*exp(-((x - n)/t)^2)"
    f = al.fit_model(formula, {"x": x, "y": y}, start=start)
    limits = f.conf_int()
    assert limits.loc["s", "upper"] > limits.loc["t", "lower"]
    assert (limits - f.conf_int(method="wald")).abs().max(axis=1).lt(0.3 * f.stderr).all()


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_an_estimate_at_infinity_keeps_the_limit_that_exists(unit):
    x, y = np.arange(1.0, 9) * unit, np.array([1.0, 1.9, 3.1, 3.9, 5.2, 6.1, 6.9, 8.3])
    f = al.fit_model("y ~ top*x/(half + x)", {"x": x, "y": y}, bounds={"half": (0, None)})
    halves = np.geomspace(1, 1e7, 200_000) * unit
    ok, (top,) = over_grid(stacked(x / (halves[:, None] + x)), y, most_rss(f))
    assert f.status == "no_optimum"
    assert np.allclose(f.conf_int(), [[top[0], np.inf], [halves[ok][0], np.inf]], rtol=2e-4)
    assert np.isfinite(f.derived("top/half").iloc[0, 2:]).all()


def test_only_a_flat_profile_is_unbounded():
    x = np.arange(8.0)
    y = 1 + 2 * x + np.random.default_rng(1).normal(0, 0.3, 8)
    f = al.fit_model("y ~ c + a*b*x", {"x": x, "y": y}, start={"a": 1, "b": 1, "c": 0})
    line = al.fit_model("y ~ c + d*x", {"x": x, "y": y}).table()
    assert np.array_equal(f.conf_int(parameters=["a", "b"]), [[-np.inf, np.inf]] * 2)
    assert np.allclose(f.derived(["c", "a*b"]), line.loc[["c", "d"]])


def by_odeint(t, a, k):
    return odeint(lambda u, _: -k * u, a, t, rtol=1e-10, atol=1e-12)[:, 0]


def by_ivp(t, a, k):
    solved = solve_ivp(lambda _, u: -k * u, (0, t[-1]), [a], "LSODA", t, rtol=1e-9, atol=1e-11)
    return solved.y[0]


@pytest.mark.parametrize("function", [by_odeint, by_ivp])
def test_a_solver_that_needs_its_times_in_order_gives_the_closed_forms_answers(function):
    t = np.arange(9.0)
    data = {"t": t, "y": 3 * np.exp(-0.4 * t) + np.random.default_rng(2).normal(0, 0.05, 9)}
    fits = [
        al.fit_model(model, data, start={"a": 3, "k": 0.4})
        for model in (function, "y ~ a*exp(-k*t)")
    ]
    for ask in (
        lambda f: f.predict([6.5, np.nan, 1.5, 6.5, 12]),
        lambda f: f.band([6.5, 1.5]),
        lambda f: f.band([6.5, 1.5], method="profile"),
        lambda f: f.inverse([1, 0.02]),
        lambda f: f.plot().axes[0].lines[-1].get_ydata(),
    ):
        assert np.allclose(*map(ask, fits), rtol=1e-4, equal_nan=True)
    assert np.isnan(fits[0].predict([-1, 1])).tolist() == [True, False]


def test_a_function_that_fails_away_from_its_data_still_has_limits():
    levels = {0: 0.0, 1: 1.0, 2: 1.5, 3: 4.0, 4: 6.0}

    def looked_up(x, a, k):
        if k <= 0:
            raise RuntimeError("no steady state")
        return a * np.exp(-k * np.array([levels[each] for each in x]))

    data = {"x": list(levels), "u": list(levels.values()), "y": [5.1, 2.9, 2.4, 0.6, 0.3]}
    models = looked_up, "y ~ a*exp(-k*u)"
    limits = [al.fit_model(m, data, start={"a": 5, "k": 0.5}).conf_int() for m in models]
    assert np.allclose(*limits, rtol=1e-6)


class TestInverse:
    x = np.linspace(2, 10, 15)

    def fitted(self, formula, truth, **start):
        y = truth + np.random.default_rng(1).normal(0, 0.01 * np.ptp(truth), 15)
        return al.fit_model(formula, {"x": self.x, "y": y}, start=start)

    @pytest.mark.parametrize("where", [1e-30, 1e-3, 1.5, 1e3, 1e40])
    @pytest.mark.parametrize("formula", ["y ~ a*x^b", "y ~ a + b*log(x)"])
    def test_near_zero_and_far_outside(self, formula, where):
        f = self.fitted(formula, 3 * np.sqrt(self.x), a=1, b=1)
        height = f.predict(where)[0]
        found, lower, upper = f.inverse(height).iloc[0]
        assert found == pytest.approx(where, rel=1e-9, abs=0)
        band = f.band([lower, upper], method="profile")
        assert [band["upper"].iloc[0], band["lower"].iloc[1]] == pytest.approx(
            [height] * 2, rel=1e-5, abs=0
        )

    @pytest.mark.parametrize(
        ("formula", "curve"),
        [
            ("y ~ a*log(x - c)", np.log),
            ("y ~ a*sqrt(x - c)", np.sqrt),
            ("y ~ a/(x - c)", np.reciprocal),
        ],
    )
    def test_beside_the_edge_of_the_domain(self, formula, curve):
        f = self.fitted(formula, 2 * curve(self.x - 1.3), a=2, c=1.3)
        where = f.params["c"] + 1e-7
        found, lower, upper = f.inverse(f.predict(where)).iloc[0]
        assert found == pytest.approx(where, abs=1e-12)
        assert [lower, upper] == pytest.approx(f.conf_int().loc["c"].tolist(), abs=1e-5)

    def test_beyond_a_peak_outside_the_data(self):
        f = self.fitted("y ~ a*x*exp(-b*x)", 5 * self.x * np.exp(-self.x), a=5, b=1)
        a, b = f.params
        expected = optimize.brentq(lambda x: a * x * math.exp(-b * x) + 1, -1, 0)
        assert f.inverse(-1)["x"].item() == pytest.approx(expected)
        assert f.inverse(a / b / math.e * (1 - 1e-9))["x"].item() == pytest.approx(1 / b, rel=1e-3)

    def test_an_asymptote_is_not_reached_by_underflow(self):
        f = self.fitted("y ~ a*exp(-k*x)", 5 * np.exp(-0.3 * self.x), a=5, k=0.3)
        assert f.inverse(0)["x"].item() == math.inf
