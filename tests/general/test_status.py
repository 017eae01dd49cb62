"""Each status of a general fit is earned, and a start is respected until it ends badly."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

import asymlearn as al

pytestmark = pytest.mark.usefixtures("any_status")
X = np.arange(1.0, 13)
NOISE = np.random.default_rng(2).normal(size=12)
CONVEX = {"x": X, "y": X + 0.05 * X**2 + 0.1 * NOISE}


def said(f):
    return " ".join(f.summary().split())


def linear_rss(y, *columns):
    return np.linalg.lstsq(np.column_stack(columns), y)[1][0]


class TestNoOptimum:
    @pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
    @pytest.mark.parametrize(
        ("model", "options", "words"),
        [
            (
                "y ~ V*x/(K + x)",
                {"bounds": {"K": (0, None)}},
                "V runs to infinity and K runs to infinity",
            ),
            (
                "y ~ a*(1 - exp(-k*x))",
                {"bounds": {"k": (0, None)}},
                "a runs to infinity and k runs to 0",
            ),
            ("michaelis_menten", {}, "want a straight line through the origin"),
        ],
    )
    def test_a_line_at_infinity(self, model, options, words, unit):
        f = al.fit_model(model, {"x": X * unit, "y": CONVEX["y"]}, **options)
        assert (f.status, f.df_resid) == ("no_optimum", 10)
        assert 1 - 1e-7 < f.rss / linear_rss(CONVEX["y"], X) < 1 + 1e-5
        assert words in f.notes[0]
        assert np.isinf(f.stderr).all()

    @pytest.mark.parametrize("model", ["logistic4", "hill", "weibull", "y ~ a + b*tanh((x - m)/s)"])
    def test_a_step(self, model):
        y = np.array([1.0, 1.1, 0.9, 1.1, 1, 0.8, 5.2, 5, 4.9, 5.1, 5, 4.9])
        f = al.fit_model(model, {"x": X, "y": y})
        assert f.status == "no_optimum"
        assert f.rss == pytest.approx(6 * (y[:6].var() + y[6:].var()), rel=1e-5)
        assert "~" in model or "want a step" in f.notes[0]

    def test_rounding_is_not_fitted_when_two_rates_meet(self):
        x = np.array([1.0, 2, 3, 6])
        y = x**1.5 * np.exp(-x)
        f = al.fit_model("one_compartment", {"x": x, "y": y})
        limit = curve_fit(lambda x, a, k: a * x * np.exp(-k * x), x, y, [1, 1], full_output=True)
        assert f.status == "no_optimum"
        assert f.rss == pytest.approx((limit[2]["fvec"] ** 2).sum(), rel=1e-5)

    def test_a_limit_beyond_what_a_float_can_hold(self):
        f = al.fit_model("gompertz", {"x": X, "y": np.exp(X**1.2 / 5)})
        assert (f.status, "want an exponential" in f.notes[0]) == ("no_optimum", True)

    def test_a_function(self):
        f = al.fit_model(lambda x, V, K: V * x / (K + x), CONVEX, bounds={"K": (0, None)})
        assert (f.status, f.rss) == ("no_optimum", pytest.approx(linear_rss(CONVEX["y"], X), 1e-5))


class TestOtherStatuses:
    def test_a_join_beyond_the_data_is_reached_but_not_unique(self):
        f = al.fit_model("linear_plateau", CONVEX)
        assert (f.status, f.df_resid) == ("unidentifiable", 10)
        assert f.rss == pytest.approx(linear_rss(CONVEX["y"], X**0, X))

    def test_the_place_of_a_jump_costs_a_degree_of_freedom(self):
        f = al.fit_model("y ~ a + b*(x > c)", {"x": X, "y": 3 * (X > 4) + 0.1 * NOISE})
        assert (f.status, f.df_resid, 4 <= f.params["c"] < 5) == ("at_corner", 9, True)

    def test_the_edge_of_a_domain_is_a_corner_and_no_bound(self):
        y = np.sqrt(X - 1) - 0.5 * (X == 1)
        f = al.fit_model("y ~ a*sqrt(x - c)", {"x": X, "y": y})
        assert (f.status, f.params["c"]) == ("at_corner", pytest.approx(1))

    def test_the_rank_counts_at_a_bound_too(self):
        f = al.fit_model("y ~ a*b*x + c", CONVEX, bounds={"c": (1, None)})
        assert (f.status, f.df_resid) == ("at_bound", 10)

    @pytest.mark.parametrize("seed", range(12))
    def test_a_smooth_model_with_no_bounds_has_no_corner_and_no_bound(self, seed):
        rng = np.random.default_rng(seed)
        start = dict(zip("abms", rng.choice([-1, 1], 4) * 10 ** rng.uniform(-2, 3, 4), strict=True))
        data = {"x": X, "y": rng.normal(size=12) + seed % 3 * X}
        f = al.fit_model("y ~ a + b/(1 + exp((m - x)/s))", data, start=start, max_evaluations=200)
        assert f.status in ("ok", "no_optimum", "not_converged")
        assert np.isfinite(f.params).all()


class TestStarts:
    wave = {"x": X, "y": np.sin(2.5 * X) + 0.05 * NOISE}  # noqa: RUF012

    def test_a_start_keeps_its_own_minimum_and_the_summary_names_the_lower(self):
        f = al.fit_model("y ~ a*sin(w*x)", self.wave, start={"a": 0.1, "w": 0.37})
        theirs = curve_fit(
            lambda x, a, w: a * np.sin(w * x), X, self.wave["y"], [0.1, 0.37], ftol=1e-14
        )[0]
        assert (f.status, f.params.tolist()) == ("ok", pytest.approx(theirs, rel=1e-4))
        assert "A lower one exists" in said(f)
        assert "lower one" not in said(
            al.fit_model("y ~ a*sin(w*x)", self.wave, start={"a": 1, "w": 2.5})
        )

    @pytest.mark.parametrize(
        ("formula", "y", "start", "truth"),
        [
            ("a*exp(-x/t)", 3 * np.exp(-X / 5), {"a": 1, "t": 1e-3}, [3, 5]),
            ("a*(1 - exp(-k*x))", 3 - 3 * np.exp(-X / 5), {"a": 1, "k": 500}, [3, 0.2]),
            ("a*(1 - exp(-k*x))", 3 - 3 * np.exp(-X / 5), {"a": 0, "k": 0}, [3, 0.2]),
            ("a*exp(-(x - m)^2)", 3 * np.exp(-((X - 4) ** 2)), {"a": 1, "m": 500}, [3, 4]),
            ("a*x/(k + x)", 3 * X / (2 + X), {"a": 1, "k": -5.5}, [3, 2]),
        ],
    )
    def test_the_global_search_takes_over_unless_told_not_to(self, formula, y, start, truth):
        f = al.fit_model(f"y ~ {formula}", {"x": X, "y": y}, start=start)
        assert (f.status, f.params.tolist()) == ("ok", pytest.approx(truth))
        assert "global search took over" in f.notes[0]
        stays = al.fit_model(f"y ~ {formula}", {"x": X, "y": y}, start=start, max_evaluations=5000)
        assert stays.status == "not_converged" or "pole among the data" in stays.notes[0]

    def test_a_redundant_start_is_kept(self):
        f = al.fit_model("y ~ a*b*x", {"x": X, "y": 6 * X}, start={"a": 2, "b": 3})
        assert (f.status, f.params.tolist(), len(f.notes)) == ("unidentifiable", [2, 3], 1)

    @pytest.mark.parametrize("size", [1e-30, 1e-12, 1e12])
    def test_an_idle_bound_changes_nothing_at_any_size_of_y(self, size):
        y = 3 * np.exp(-0.3 * X) + 0.02 * NOISE
        expected = curve_fit(lambda x, a, k: a * np.exp(-k * x), X, y, [3, 0.3])[0] * [size, 1]
        f = al.fit_model(
            "y ~ a*exp(-k*x)",
            {"x": X, "y": y * size},
            start={"a": 1, "k": 1},
            bounds={"a": (0, None)},
        )
        assert np.allclose(f.params, expected, rtol=1e-5, atol=0)


class TestPoles:
    def test_a_stray_point_is_not_picked_off_by_a_pole(self):
        y = 10 * X / (3 + X) + 0.1 * NOISE + 1.5 * (X == 7)
        f = al.fit_model("y ~ (a*x + b*x^2)/(1 + c*x + d*x^2)", {"x": X, "y": y})
        assert np.abs(f.predict(np.linspace(1, 12, 100_001))).max() < 12

    def test_a_true_pole_is_found_and_warned_of(self):
        f = al.fit_model("y ~ a/(x - b)", {"x": X, "y": 4 / (X - 5.4) + 0.05 * NOISE})
        assert f.params["b"] == pytest.approx(5.4, abs=0.01)
        assert "pole among the data" in f.notes[0]

    def test_a_better_fit_with_a_pole_is_mentioned(self):
        x = np.arange(1.0, 21)
        y = 3 / (x - 7.5) + 1.2 * np.random.default_rng(0).normal(size=20)
        assert "with a pole among the data fits better" in said(
            al.fit_model("y ~ a/(x - c)", {"x": x, "y": y})
        )


@pytest.mark.parametrize("model", ["hill", "logistic4"])
def test_three_doses_cannot_determine_four_parameters(model):
    x = np.repeat([1.0, 3, 9], 4)
    f = al.fit_model(model, {"x": x, "y": x / (2 + x) + 0.02 * NOISE})
    assert (f.status, f.df_resid) == ("unidentifiable", 9)


@pytest.mark.parametrize("model", ["logistic", "gompertz", "hill"])
@pytest.mark.parametrize("level", [0, 5])
def test_a_constant_runs_nowhere(model, level):
    assert al.fit_model(model, {"x": X, "y": 0 * X + level}).status == "unidentifiable"


@pytest.mark.parametrize(
    ("slope", "status"),
    [("abs(a)", "at_corner"), ("sqrt(a)", "at_corner"), ("a^2", "unidentifiable")],
)
def test_a_minimum_where_a_parameter_folds_at_zero(slope, status):
    f = al.fit_model(f"y ~ {slope}*x + b", {"x": X, "y": NOISE - X})
    assert (f.status, f.rss) == (status, pytest.approx(12 * np.var(NOISE - X)))


def test_an_estimate_of_zero_is_not_mistaken_for_a_flat_direction():
    f = al.fit_model("y ~ c + a*sin(w*x + p)", {"x": X, "y": np.sin(X)})
    assert (f.status, f.df_resid) == ("ok", 8)
