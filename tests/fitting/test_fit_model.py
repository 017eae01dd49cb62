"""Fitting any model: against linear algebra, R, and the special methods for our own curve."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support import (
    GROWTH,
    assert_covers,
    growth_data,
    growth_fit,
    needs_reference,
    r_results,
    real_curves,
)

import asymlearn as al

RNG = np.random.default_rng(1)
X = np.linspace(0, 5, 12)
DATA = pd.DataFrame(
    {"x": X, "u": RNG.normal(size=12), "y": 10 - 6 * 0.5**X + 0.2 * RNG.normal(size=12)}
)
AR1 = 0.6 ** np.abs(np.subtract.outer(range(12), range(12))) * np.outer(1 + X, 1 + X)
CURVE = "y ~ alpha - beta*rho^x"
START = {"alpha": 8, "beta": 4, "rho": 0.7}


@pytest.mark.parametrize(
    ("options", "covariance"),
    [
        ({}, np.eye(12)),
        ({"weights": 1 + X}, np.diag(1 / (1 + X))),
        ({"covariance": AR1}, AR1),
        ({"covariance": AR1, "sigma": 2}, AR1),
    ],
    ids=["plain", "weights", "covariance", "known"],
)
def test_a_linear_model_gets_generalized_least_squares(options, covariance):
    f = al.fit_model("y ~ a + b*x + c*u", DATA, start=dict.fromkeys("abc", 0), **options)
    design, inverse, y = (
        np.column_stack([X**0, X, DATA["u"]]),
        np.linalg.inv(covariance),
        DATA["y"].to_numpy(),
    )
    unit = np.linalg.inv(design.T @ inverse @ design)
    estimates = unit @ design.T @ inverse @ y
    rss = (y - design @ estimates) @ inverse @ (y - design @ estimates)
    variance, t = (
        (4, stats.norm.ppf(0.975)) if "sigma" in options else (rss / 9, stats.t.ppf(0.975, 9))
    )
    assert np.allclose(
        [f.params, f.stderr], [estimates, np.sqrt(variance * np.diag(unit))], rtol=1e-10
    )
    assert np.allclose(f.cov, variance * unit, rtol=1e-10)
    assert np.allclose(f.conf_int(), estimates[:, None] + np.outer(f.stderr, [-t, t]), rtol=1e-7)
    widths = [
        np.diff(f.conf_int(method=method, replicates=19_999, rng=1))
        for method in ("bootstrap", "wald")
    ]
    assert np.allclose(*widths, rtol=0.08)
    row = np.array([1, 7, 2])
    for method in ("wald", "profile"):
        band = f.band({"x": 7, "u": 2}, kind="prediction", weights=4, method=method).iloc[0]
        half = t * math.sqrt(variance * (row @ unit @ row + 1 / 4))
        assert band.tolist() == pytest.approx(
            row @ estimates + np.array([0, -half, half]), rel=1e-7
        )
    likeliest = 4 if "sigma" in options else rss / 12
    log_likelihood = stats.multivariate_normal.logpdf(y, design @ estimates, likeliest * covariance)
    assert f.aic == pytest.approx(2 * (4 - ("sigma" in options)) - 2 * log_likelihood)
    assert np.abs(f.bias()).max() == f.curvature().parameter_effects == 0


@pytest.mark.parametrize(
    "model", [CURVE, "asymptotic", lambda x, alpha, beta, rho: alpha - beta * rho**x]
)
@pytest.mark.parametrize("options", [{}, {"weights": 1 + X}, {"fixed": {"alpha": 10.0}}], ids=str)
def test_our_curve_gets_the_same_answers_by_either_route(model, options):
    general = al.fit_model(model, DATA, start=None if model == "asymptotic" else START, **options)
    special = al.fit("x", "y", data=DATA, **options)
    assert type(general) is type(special)
    for ask in (
        lambda f: [f.params, f.stderr, f.bias(), f.skewness(), f.corrected("rse")],
        lambda f: [f.rss, f.sigma, f.aic, f.df_resid, f.curvature().intrinsic],
        lambda f: f.conf_int(level=0.9),
        lambda f: f.band([0, 2, 30]),
        lambda f: f.band([0, 2, 8], method="profile"),
        lambda f: f.band([1, 8], method="profile", kind="prediction", weights=2),
        lambda f: f.inverse([7, 9.5]),
        lambda f: f.inverse([7, 9.7], kind="prediction", weights=1),
    ):
        assert np.allclose(ask(general), ask(special), rtol=2e-6, atol=1e-9)


@needs_reference
@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize("name", list(real_curves())[::3])
def test_real_curves_get_the_same_profile_limits_by_either_route(name):
    x, y = real_curves()[name]
    special = al.fit(x, y)
    if special.status != "ok" or special.origin or not special.df_resid:
        return
    general = al.fit_model("asymptotic", {"x": x, "y": y})
    assert general.rss == pytest.approx(special.rss, rel=1e-8)
    assert np.allclose(*(f.conf_int(parameters="rho") for f in (general, special)))
    theirs = next(
        p
        for p in special.conf_set("alpha", restrict=True).intervals
        if p[0] <= special.params["alpha"] <= p[1]
    )
    if special.conf_int().loc["rho", "upper"] < 1:
        assert general.conf_int(parameters="alpha").iloc[0].tolist() == pytest.approx(
            theirs, rel=1e-4
        )


@needs_reference
@pytest.mark.parametrize("name", GROWTH)
def test_the_named_models_reach_rs_fit_with_no_start(name):
    f, r = growth_fit(name), r_results()["growth"][name]
    assert f.rss == pytest.approx(r["rss"], rel=1e-9)
    assert f.params.tolist() == pytest.approx(list(r["estimates"].values()), rel=1e-4)
    assert f.stderr.tolist() == pytest.approx(list(r["se"].values()), rel=1e-4)
    limits = f.conf_int()
    if name.startswith("gompertz"):  # elsewhere R's interpolated limits are far off the threshold
        theirs = np.array(list(r["profile95"].values()))
        assert np.allclose(
            limits.sub(f.params, axis=0), theirs - f.params.to_numpy()[:, None], rtol=0.01
        )
    model, data = ("meyer_roth", name) if name == "meyer_roth_1" else name.split("_", 1)
    *inputs, y = growth_data(data).to_numpy().T
    for j, ends in enumerate(limits.to_numpy()):
        for end in ends:
            rest = np.delete(f.params.to_numpy(), j)
            for value in np.linspace(f.params.iloc[j], end, 30):
                rest, *_, found, _, _ = optimize.leastsq(
                    lambda t, j=j, value=value: y - NAMED[model](*inputs, *np.insert(t, j, value)),
                    rest,
                    full_output=True,
                    ftol=1e-13,
                )
            assert found["fvec"] @ found["fvec"] == pytest.approx(
                f.rss + (stats.t.ppf(0.975, f.df_resid) * f.sigma) ** 2
            )


def simulated(name, rng):
    """Return inputs and true parameters of a named model, in random units."""
    unit, size, u = (
        10 ** rng.uniform(-3, 3),
        rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 3),
        rng.uniform,
    )
    x = np.sort(u(0, 10, 25)) * unit
    rate, middle, power = u(0.5, 2) / unit, u(3, 7) * unit, u(1, 6)
    bend = [size, size * u(-1, 1) / unit, size / unit, middle]
    if name == "meyer_roth":
        return {"x1": x, "x2": u(0, 3, 25)}, [rate, u(1, 5), size]
    truths = {
        "asymptotic": [size, size * u(0.5, 2), math.exp(-rate / 3)],
        "gompertz": [size, rate * middle, rate] * np.array([1, *[rng.choice([-1, 1])] * 2]),
        "logistic": [size, rate * middle, rate],
        "mmf": [size, size * u(-1, 0.3), middle**power, power],
        "bent_hyperbola": [*bend, rate**-2],
        "bent_hyperbola_root": [*bend, 1 / rate],
        "duncan": rng.permutation([rate, rate / u(2, 8)]),
    }
    return {"x": x}, truths[name]


NAMED = {
    "asymptotic": lambda x, a, b, r: a - b * r**x,
    "gompertz": lambda x, a, b, g: a * np.exp(-np.exp(b - g * x)),
    "logistic": lambda x, a, b, g: a / (1 + np.exp(b - g * x)),
    "mmf": lambda x, a, b, g, d: (b * g + a * x**d) / (g + x**d),
    "bent_hyperbola": lambda x, a, b, c, d, e: a + b * (x - d) + c * np.sqrt((x - d) ** 2 + e),
    "bent_hyperbola_root": lambda x, a, b, c, d, e: a + b * (x - d) + c * np.hypot(x - d, e),
    "duncan": lambda x, a, b: a / (a - b) * (np.exp(-b * x) - np.exp(-a * x)),
    "meyer_roth": lambda x1, x2, a, b, c: a * c * x1 / (1 + a * x1 + b * x2),
}


@pytest.mark.parametrize("name", NAMED)
@pytest.mark.parametrize("seed", range(8))
def test_a_named_model_needs_no_start_in_any_units(name, seed):
    rng = np.random.default_rng(seed)
    inputs, truth = simulated(name, rng)
    mean = NAMED[name](*inputs.values(), *truth)
    data = inputs | {"y": mean + 0.005 * np.ptp(mean) * rng.normal(size=25)}
    f = al.fit_model(name, data)
    assert f.fitted == pytest.approx(
        NAMED[name](*inputs.values(), *f.params), abs=1e-9 * np.ptp(mean)
    )
    from_truth = al.fit_model(name, data, start=dict(zip(f.params.index, truth, strict=True)))
    assert f.rss <= from_truth.rss * (1 + 1e-9)


def test_calendar_years_suit_both_kinds_of_derivative():
    data = al.datasets.load("onion").eval("time = time + 1990")
    plain = al.fit_model("weight ~ logistic(time)", al.datasets.load("onion"))
    assert al.fit_model("weight ~ logistic(time)", data).rss == pytest.approx(plain.rss)

    def rise(time, top, middle, rate):
        return top / (1 + np.exp(rate * (middle - time)))

    f = al.fit_model(rise, data, y="weight", start={"top": 700, "middle": 1996, "rate": 1})
    assert f.stderr["rate"] == pytest.approx(plain.stderr["gamma"], rel=1e-8)


class TestTrouble:
    @pytest.mark.parametrize(
        "model", ["y ~ a*b*x + c", "y ~ exp(a + b)*x + c", lambda x, a, b, c: a * b * x + c]
    )
    def test_parameters_that_the_data_cannot_separate(self, model):
        with pytest.warns(al.FitWarning, match="do not determine a, b:"):
            f = al.fit_model(model, DATA, start={"a": 1, "b": 2, "c": 0})
        assert (f.status, f.df_resid) == ("unidentifiable", 10)
        assert (
            np.isinf(f.stderr).tolist()
            == np.isinf(f.conf_int()["upper"]).tolist()
            == [True, True, False]
        )
        assert np.isfinite(f.band([3])).all(axis=None)
        with pytest.raises(al.InputError, match="unidentifiable"):
            f.bias()

    def test_a_start_on_a_plateau(self):
        model, start = "y ~ a*(1 - exp(-k*(x + 1)))", {"a": 1, "k": 500}
        with pytest.warns(al.FitWarning):
            f = al.fit_model(model, DATA, start=start, max_evaluations=5000)
        assert (f.status, f.stderr["k"]) == ("not_converged", math.inf)
        assert al.fit_model(model, DATA, start=start).status == "ok"

    @pytest.mark.parametrize(
        ("model", "y", "options"),
        [
            ("y ~ a*x/(b + x)", X**2, {"start": {"a": 1, "b": 1}, "bounds": {"b": (0, None)}}),
            ("logistic", np.exp(X), {}),
            ("gompertz", 1.0 * (X > 2.5) + 0.01 * (-1) ** np.arange(12), {"max_evaluations": 300}),
            (
                CURVE,
                DATA["y"],
                {"start": {"alpha": -50, "beta": 1, "rho": 0.01}, "max_evaluations": 2},
            ),
        ],
    )
    def test_no_minimum_is_never_called_a_good_fit(self, model, y, options):
        with pytest.warns(al.FitWarning):
            f = al.fit_model(model, {"x": X, "y": y}, **options)
        assert f.status == ("not_converged" if model == CURVE else "no_optimum")
        assert np.isinf(f.stderr).any()
        assert f.status in f.summary()
        assert f.plot().axes

    def test_a_bound_that_stops_a_parameter(self):
        with pytest.warns(al.FitWarning, match="bound stops alpha"):
            f = al.fit_model(CURVE, DATA, start=START, bounds={"alpha": (None, 9.7)})
        held = al.fit("x", "y", data=DATA, fixed={"alpha": 9.7})
        assert (f.status, f.params["alpha"]) == ("at_bound", 9.7)
        assert np.allclose(f.params, held.params, rtol=1e-8)
        lower, upper = f.conf_int().loc["alpha"]
        assert upper == 9.7
        allowed = f.rss + (stats.t.ppf(0.975, 9) * f.sigma) ** 2
        assert al.fit("x", "y", data=DATA, fixed={"alpha": lower}).rss == pytest.approx(allowed)

    def test_a_limit_that_does_not_exist_is_infinite(self):
        f = al.fit_model("demand ~ asymptotic(days)", al.datasets.load("boxbod"))
        expected = al.fit("days", "demand", data=al.datasets.load("boxbod")).conf_int()
        assert np.allclose(f.conf_int(parameters=["alpha", "beta"]), expected[:2])

    def test_an_interval_ends_where_the_model_does(self):
        f = al.fit_model("y ~ sqrt(a)", {"y": [0.3, -0.2, 0.4, 0.1]}, start={"a": 1})
        assert f.conf_int().loc["a", "lower"] == pytest.approx(0, abs=1e-6)

    def test_no_noise_or_no_degrees_of_freedom(self):
        exact = al.fit_model("asymptotic", {"x": X, "y": 10 - 6 * 0.5**X})
        assert np.allclose(exact.conf_int(), [[10], [6], [0.5]], rtol=1e-9)
        with pytest.warns(al.FitWarning, match="as many points"):
            assert np.isinf(al.fit_model("asymptotic", DATA[:3]).conf_int()["upper"]).all()

    @pytest.mark.parametrize("join", [110, 120, 60])
    def test_a_minimum_at_the_corner_of_a_plateau(self, join):
        x = np.repeat(np.arange(0, 241, 40.0), 3)
        y = 5 + 0.03 * np.minimum(x, 120) + np.random.default_rng(3).normal(0, 0.5, 21)
        with pytest.warns(al.FitWarning, match="corner"):
            f = al.fit_model(
                "y ~ a + b*min(x, c)", {"x": x, "y": y}, start={"a": 5, "b": 0.03, "c": join}
            )

        def profile(c):
            return np.polyfit(np.minimum(x, c), y, 1, full=True)[1][0]

        assert (f.status, f.rss) == ("at_corner", pytest.approx(min(map(profile, range(10, 240)))))
        allowed = f.rss + (stats.t.ppf(0.975, 18) * f.sigma) ** 2
        assert list(map(profile, f.conf_int().loc["c"])) == pytest.approx([allowed] * 2)

    def test_extreme_scales_are_not_mistaken_for_redundancy(self):
        assert al.fit_model("y ~ a*x", {"x": X, "y": 2e20 * X}, start={"a": 1}).params[
            "a"
        ] == pytest.approx(2e20)
        onion = al.datasets.load("onion")
        fits = [
            al.fit_model("weight ~ logistic(time)", onion.eval(f"time = time + {shift}"))
            for shift in (0, 1.7e9)
        ]
        assert fits[1].stderr["alpha"] == pytest.approx(fits[0].stderr["alpha"], rel=1e-3)
        with pytest.raises(al.InputError, match="Shift"):
            al.fit_model("asymptotic", DATA.eval("x = x + 2000"))

    def test_an_inverse_does_not_cross_a_pole(self):
        x = np.repeat([0.02, 0.06, 0.11, 0.22, 0.56, 1.1], 2)
        y = 212 * x / (0.064 + x) + 10 * np.random.default_rng(1).normal(size=12)
        f = al.fit_model("y ~ top*x/(half + x)", {"x": x, "y": y}, start={"top": 200, "half": 0.1})
        height = f.params["top"] - 0.5
        _, lower, upper = f.inverse(height).iloc[0]
        assert (f.band(lower, method="profile")["upper"].item(), upper) == (
            pytest.approx(height),
            math.inf,
        )
        with pytest.warns(al.FitWarning, match="never reaches"):
            assert f.inverse(250)["x"].item() == math.inf

    def test_weights_with_other_row_labels(self):
        with pytest.warns(al.FitWarning, match="row labels"):
            al.fit_model(CURVE, DATA[::-1], start=START, weights=1 + DATA["x"])

    def test_a_functions_own_error_is_shown(self):
        with pytest.raises(ZeroDivisionError):
            al.fit_model(lambda x, a: a * x + 1 // 0, DATA, start={"a": 1})


class TestGroups:
    plants = al.datasets.load("co2").query("treatment == 'nonchilled'")
    formula = "uptake ~ asymptotic(concentration)"

    def test_separate_parameters_are_separate_fits(self):
        f = al.fit_model(self.formula, self.plants, by="plant")
        each = {
            name: al.fit("concentration", "uptake", data=rows)
            for name, rows in self.plants.groupby("plant")
        }
        assert f.rss == pytest.approx(sum(one.rss for one in each.values()))
        for name, one in each.items():
            assert f.params.filter(like=f"[{name}]").tolist() == pytest.approx(
                one.params.tolist(), rel=1e-6
            )
            assert f.predict({"concentration": [100, 900], "plant": name}) == pytest.approx(
                one.predict([100, 900])
            )
        assert "Wald limits" in f.summary()
        assert len(f.plot().axes[0].lines) == 12

    def test_shared_parameters_match_a_formula_with_an_indicator(self):
        f = al.fit_model(
            self.formula,
            self.plants.sample(frac=1, random_state=1),
            by="origin",
            shared=["rho", "beta"],
        )
        data = self.plants.assign(q=self.plants["origin"] == "Quebec")
        start = {"aq": 40, "am": 30, "beta": 50, "rho": 0.99}
        plain = al.fit_model(
            "uptake ~ aq*q + am*(1 - q) - beta*rho^concentration", data, start=start
        )
        order = ["alpha[Quebec]", "alpha[Mississippi]", "beta", "rho"]
        assert np.allclose(
            [f.params[order], f.stderr[order], f.bias()[order]],
            [plain.params, plain.stderr, plain.bias()],
        )
        assert f.lack_of_fit().p_value == pytest.approx(plain.lack_of_fit().p_value)

    def test_one_group_can_be_fixed_and_a_stranger_is_refused(self):
        f = al.fit_model(self.formula, self.plants, by="origin", fixed={"alpha[Quebec]": 41})
        assert (f.params["alpha[Quebec]"], f.stderr["alpha[Quebec]"], f.df_resid) == (41, 0, 37)
        with pytest.raises(al.InputError, match="'Ohio' is not one of"):
            f.predict({"concentration": 1, "origin": "Ohio"})
        with pytest.raises(al.InputError, match="columns"):
            f.predict([1, 2])


class TestCompare:
    def test_the_f_test_of_one_parameter_is_its_profile_interval(self):
        free = al.fit("x", "y", data=DATA)
        held = al.fit_model(
            "asymptotic", DATA, fixed={"alpha": free.conf_int().loc["alpha", "upper"]}
        )
        table = al.compare({"free": free, "held": held})
        assert table.index.tolist() == ["held", "free"]
        assert table.loc["free", "p_value"] == pytest.approx(0.05)
        assert table.loc["held", "delta_aic"] == pytest.approx(
            12 * math.log(held.rss / free.rss) - 2
        )

    def test_what_cannot_be_compared_is_refused(self):
        f = al.fit("x", "y", data=DATA)
        for other, message in [
            (al.fit("x", "y", data=DATA[1:]), "same values"),
            (al.fit(X, DATA["y"], weights=1 + X), "same weights"),
            (3, "two or more"),
        ]:
            with pytest.raises(al.InputError, match=message):
                al.compare(f, other)
        cubic = al.fit_model("y ~ a + b*u + c*u^2 + d*u^3", DATA, start=dict.fromkeys("abcd", 1))
        with pytest.warns(al.FitWarning, match="not nested"):
            assert al.compare(f, cubic)["p_value"].isna().all()
        assert "F" not in al.compare(f, cubic, nested=False)


def test_halperins_region_is_exact_for_another_model():
    x, truth = np.array([1.0, 2, 4, 8]), {"top": 5, "half": 3}
    samples = 5 * x / (3 + x) + 0.1 * np.random.default_rng(1).normal(size=(400, 4))
    fits = (al.fit_model("y ~ top*x/(half + x)", {"x": x, "y": y}, start=truth) for y in samples)
    assert_covers([truth in f.conf_region(level=0.7) for f in fits], 0.7)


def test_beales_contour_reaches_as_far_as_the_profile():
    f = al.fit_model("weight ~ gompertz(time)", al.datasets.load("onion"))
    region = f.conf_region(method="beale")
    outline = region.plot("gamma", "alpha").axes[0].collections[-1].get_paths()[0].vertices
    limits = f.conf_int(
        level=stats.f.cdf(3 * region.critical, 1, 12), parameters=["gamma", "alpha"]
    )
    assert np.allclose(np.quantile(outline, [0, 1], axis=0).T, limits, rtol=2e-3)


def test_gaps_are_dropped_and_the_result_is_the_callers_own():
    data = DATA.assign(w=1.0)
    data.loc[1, "x"], data.loc[4, "y"], data.loc[6, "w"] = np.nan, np.nan, 0
    f = al.fit_model(CURVE, data, start=START, weights="w")
    before = f.summary()
    params = f.params
    data["y"], params["alpha"] = 0, 0
    assert (f.n_dropped, pickle.loads(pickle.dumps(f)).summary()) == (3, before)
    kept = al.fit_model(
        CURVE,
        DATA.drop([1, 4]),
        start=START,
        covariance=np.delete(np.delete(AR1, [1, 4], 0), [1, 4], 1),
    )
    assert np.allclose(
        al.fit_model(CURVE, data.assign(y=DATA["y"].drop(4)), start=START, covariance=AR1).params,
        kept.params,
    )
    assert np.isnan(f.predict([np.nan, 1])).tolist() == [True, False]
    assert not hasattr(f, "half_life")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": [8, 4, 0.7]}, "dict"),
        ({"start": START | {"gamma": 1}}, "'gamma'"),
        ({"start": START | {"rho": math.nan}}, "finite"),
        ({"bounds": {"rho": (0, 0.5)}}, "outside its bounds"),
        ({"bounds": {"rho": (1, 0)}}, "upper bound"),
        ({"bounds": {"rho": 1}}, "pair"),
        ({"weights": -X}, "negative"),
        ({"covariance": np.ones((12, 12))}, "positive definite"),
        ({"covariance": np.eye(3)}, "12 by 12"),
        ({"covariance": AR1, "weights": X}, "not both"),
        ({"sigma": 0}, "sigma"),
        ({"shared": "rho"}, "by="),
        ({"by": "plot"}, "no column"),
        ({"by": "x"}, "36 parameters"),
        ({"x": "u"}, "own columns"),
        ({"data": DATA.assign(x="a")}, "text"),
        ({"data": DATA.assign(y=math.inf)}, "infinite"),
        ({"model": lambda x, alpha, beta, rho, k: x}, "give every parameter a start"),
        ({"model": lambda x, alpha, beta, rho: x[:2]}, "one number for each"),
        ({"model": 3}, "formula"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(al.InputError, match=message):
        al.fit_model(**{"model": CURVE, "data": DATA, "start": START} | options)


@pytest.mark.usefixtures("any_status")
def test_with_no_degrees_of_freedom_a_reading_is_unbounded_even_where_the_mean_is_known():
    f = al.fit_model("y ~ a*x", {"x": [1], "y": [2]}, start={"a": 1})
    assert f.band(0).iloc[0].tolist() == [0, 0, 0]
    assert f.band(0, kind="prediction").iloc[0].tolist() == [0, -math.inf, math.inf]


@pytest.mark.usefixtures("any_status")
def test_a_redundant_parameter_takes_no_degree_of_freedom_from_the_lack_of_fit():
    pines = al.datasets.load("loblolly")
    start = {"a": 100, "b": 100, "c": 1, "r": 0.96}
    found = al.fit_model("height ~ a*c - b*r^age", pines, start=start).lack_of_fit()
    expected = al.fit("age", "height", data=pines).lack_of_fit()
    assert (found.df_lack, found.statistic) == (6 - 3, pytest.approx(expected.statistic))


@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize("method", ["halperin", "hartley"])
def test_an_exact_region_is_exact_with_a_redundant_parameter(method):
    x, hits = np.arange(1.0, 5), []
    for noise in np.random.default_rng(1).normal(0, 0.1, (400, 4)):
        f = al.fit_model("y ~ a*b*x", {"x": x, "y": 2 * x + noise}, start={"a": 1, "b": 2})
        hits.append((1, 2) in f.conf_region(method=method))
    assert_covers(hits, 0.95)
