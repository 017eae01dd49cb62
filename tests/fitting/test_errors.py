"""Error models: against dense normal likelihoods, direct integration, and simulation."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import subjects
from scipy import optimize, special, stats
from support import assert_covers

import asymlearn as al

CURVE = "y ~ alpha - beta*rho^x"


def sample(kind, seed=1, count=8):
    return subjects.simulated(kind, np.random.default_rng(seed), count)


def fitted(kind, table=None, **more):
    return al.fit(
        "x", "y", data=sample(kind) if table is None else table, **subjects.OPTIONS[kind] | more
    )


def dense_loglik(kind, table, values):
    """The likelihood from its definition, for the models that make y normal."""
    x, same = table["x"].to_numpy(), np.equal.outer(*[table["id"].to_numpy()] * 2)
    mean = values["alpha"] - values["beta"] * values["rho"] ** x
    sigma = np.array([values.get(f"sigma[{lab}]", values.get("sigma")) for lab in table["lab"]])
    sd = sigma * np.abs(mean) ** values.get("power", 0)
    places = x if kind == "car1" else table.groupby("id")["x"].rank().to_numpy()
    within = values.get("phi", 0) ** np.abs(places - places[:, None]) * np.outer(sd, sd)
    z = np.column_stack(
        [values.get("sd[alpha]", 0) * x**0, -values.get("sd[beta]", 0) * values["rho"] ** x]
    )
    corr = values.get("corr[alpha,beta]", 0)
    shared = z @ [[1, corr], [corr, 1]] @ z.T
    return stats.multivariate_normal.logpdf(table["y"], mean, same * (within + shared))


NORMAL = ["power", "proportional", "sigma by group", "ar1", "car1", "ar1 and power"]
NORMAL += ["random alpha", "random alpha and beta, full"]


@pytest.mark.parametrize("kind", NORMAL)
def test_the_estimates_maximise_the_likelihood_as_defined(kind):
    table = sample(kind).drop([3, 7, 8, 9, 10, 11, 20]).sample(frac=1, random_state=0)
    f = fitted(kind, table)
    values = pd.concat([f.params, f.noise])
    assert f.loglik == pytest.approx(dense_loglik(kind, table, values), abs=1e-5)
    free = values.index.drop("power") if kind == "proportional" else values.index
    assert f.aic == pytest.approx(2 * len(free) - 2 * f.loglik)
    best = optimize.minimize(
        lambda v: -dense_loglik(kind, table, dict(values) | dict(zip(free, v, strict=True))),
        values[free],
        method="Nelder-Mead",
        bounds=[(-1, 1) if name.startswith("corr") else (None, None) for name in free],
        options={"maxfev": 300},
    )
    assert -best.fun < f.loglik + 1e-4


@pytest.mark.parametrize("kind", ["random alpha and rho", "random alpha and power"])
def test_quadrature_agrees_with_a_fine_grid_even_for_short_subjects(kind):
    table = sample(kind).drop([1, 2, 3, 4, 5, 8, 9, 10, 11])
    f, total = fitted(kind, table), 0
    grid = np.linspace(-7, 7, 281)
    alpha = (f.params["alpha"] + f.noise["sd[alpha]"] * grid)[:, None, None]
    rho = (f.params["rho"] + f.noise.get("sd[rho]", 0) * grid)[:, None]
    logs = stats.norm.logpdf(grid) + np.log(grid[1] - grid[0])
    for _, rows in table.groupby("id"):
        mean = alpha - f.params["beta"] * rho ** rows["x"].to_numpy()
        sd = f.noise["sigma"] * np.abs(mean) ** f.noise.get("power", 0)
        total += special.logsumexp(
            stats.norm.logpdf(rows["y"], mean, sd).sum(-1) + logs + logs[:, None]
        )
    assert f.loglik == pytest.approx(total, abs=5e-3)


def test_a_first_guess_on_a_nearly_flat_slope_is_left_behind():
    kind, rng = "random alpha and beta, full", np.random.default_rng(0)
    table = [subjects.simulated(kind, rng) for _ in range(175)][-1]
    f = fitted(kind, table)
    truth = {**subjects.TRUTH, "sigma": 0.3, "sd[alpha]": 0.8, "sd[beta]": 0.6}
    assert f.status == "ok"
    assert f.loglik > dense_loglik(kind, table, truth)


def test_a_curve_that_grazes_zero_gets_more_starts_and_a_caution():
    kind = "random alpha and power"
    table = sample(kind, seed=0)
    with pytest.warns(al.FitWarning, match="close to zero"):
        f = fitted(kind, table)
    assert f.loglik > fitted("random alpha", table).loglik  # which is its special case
    assert not fitted(kind, table.assign(y=table["y"] + 3)).notes


def test_past_three_effects_laplaces_method_is_near_the_exact_answer():
    rng, x = np.random.default_rng(0), np.linspace(0, 6, 12)
    effects = ([5, 3, 0.5, 1] + rng.normal(size=(12, 4)) * [0.5, 0.4, 0.2, 0.05]).T[..., None]
    y = effects[0] + effects[1] * np.sin(x) + effects[2] * x + effects[3] * np.cos(3 * x)
    data = {
        "x": np.tile(x, 12),
        "y": (y + rng.normal(0, 0.05, y.shape)).ravel(),
        "id": np.arange(12).repeat(12),
    }
    options, text = (
        {"subject": "id", "random": list("abcd")},
        "y ~ a + b*sin(x) + c*x + {}*cos(3*x)",
    )
    exact, laplace = (al.fit_model(text.format(d), data, **options) for d in ("d", "d^1"))
    assert laplace.loglik == pytest.approx(exact.loglik, abs=1e-4)
    assert "Laplace" in laplace.summary()
    assert "Laplace" not in exact.summary()


@pytest.mark.parametrize("kind", subjects.OPTIONS)
def test_no_result_depends_on_the_route_the_order_of_rows_or_the_units(kind):
    table, options = sample(kind), subjects.OPTIONS[kind]
    f = pickle.loads(pickle.dumps(fitted(kind, table)))
    other = table.sample(frac=1, random_state=0).assign(
        y=lambda t: 1e6 * t.y, id=lambda t: "s" + t.id.astype(str)
    )
    g = al.fit_model(CURVE, other, **options)
    units = np.array([1e6, 1e6, 1])
    assert (f.status, g.status) == ("ok", "ok")
    assert (np.abs(g.params / units - f.params) < 0.01 * f.stderr).all()
    assert np.allclose(
        (g.conf_int().T / units - f.params).T, (f.conf_int().T - f.params).T, rtol=0.02
    )
    assert np.allclose(g.residuals / 1e6, f.residuals[other.index], atol=2e-3)
    assert "Fitted with" in f.summary()
    inverse, new = f.inverse(6).iloc[0], {"x": [1.0, 5.0], "lab": [0, 1]}
    assert inverse["lower"] < inverse["x"] < inverse["upper"]
    for method in ("wald", "profile"):
        inner, outer = (f.band(new, kind=k, method=method) for k in ("confidence", "prediction"))
        assert (outer["upper"] > inner["upper"]).all()
        assert (inner["upper"] > inner["fit"]).all()


@pytest.mark.parametrize("kind", ["power", "ar1", "random alpha"])
def test_intervals_cover_with_eight_subjects(kind):
    found = subjects.hits(kind, 120, "wald")
    assert found[:, 3].all()
    for hits in found[:, :3].T:
        assert_covers(hits, 0.95)


@pytest.mark.parametrize("kind", ["power", "random alpha and rho"])
def test_a_prediction_band_holds_new_readings(kind):
    f, new = fitted(kind, sample(kind, count=200)), sample(kind, seed=2, count=2000)
    band = f.band(subjects.X, kind="prediction").loc[new["x"]]
    inside = (new["y"].to_numpy() > band["lower"]) & (new["y"].to_numpy() < band["upper"])
    assert inside.groupby(level=0).mean().between(0.92, 0.98).all()


class TestSubjects:
    def test_a_subjects_curve_is_its_best_linear_predictor(self):
        table = sample("random alpha").drop([1, 2, 3, 4, 5])
        f = fitted("random alpha", table)
        rest = (table["y"] - f.predict(table["x"])).groupby(table["id"])
        ratio = (f.noise["sigma"] / f.noise["sd[alpha]"]) ** 2
        assert np.allclose(f.random_effects["alpha"], rest.sum() / (rest.size() + ratio))
        assert np.allclose(f.predict(table["x"], subject=table["id"]), f.fitted)
        assert np.allclose(
            f.predict([1, 2], subject="3") - f.predict([1, 2]), f.random_effects.loc[3].item()
        )

    def test_a_band_says_whom_it_is_for(self):
        f = fitted("random alpha")
        new, known = (f.band(3, kind="prediction", subject=who) for who in (None, 2))
        assert (new.columns.name, known.columns.name) == (
            "for a new subject",
            "for a known subject",
        )
        assert np.diff(known)[0, 1] < np.diff(new)[0, 1]

    def test_a_variance_of_zero_is_an_answer(self):
        table = sample("random alpha")
        table["y"] -= table.groupby("id")["y"].transform("mean") - table["y"].mean()
        f, plain = fitted("random alpha", table), al.fit("x", "y", data=table)
        assert (f.status, f.noise["sd[alpha]"]) == ("ok", 0)
        assert f.loglik == pytest.approx(plain.loglik, abs=1e-4)
        assert np.allclose(f.conf_int(), plain.conf_int(), rtol=1e-3)
        assert al.compare(plain, f)["p_value"].iloc[1] == 1

    def test_groups_and_an_indicator_are_one_model(self):
        table, options = sample("random alpha").assign(y=lambda t: t.y + t.lab), subjects.MIXED
        by = al.fit_model(CURVE, table, by="lab", shared=["beta", "rho"], **options)
        plain = al.fit_model(f"{CURVE} + d*lab", table, **options)
        assert by.loglik == pytest.approx(plain.loglik, abs=1e-4)
        assert np.allclose(by.derived("alpha[1] - alpha[0]"), plain.table().loc["d"], rtol=2e-3)
        assert list(by.groups["n"]) == [24, 24]

    def test_a_function_and_a_bound(self):
        def curve(x, alpha, beta, rho):
            return alpha - beta * rho**x

        table, options = sample("random alpha"), subjects.MIXED
        held = al.fit_model(
            curve, table, start={"alpha": 9, "beta": 7}, fixed={"rho": 0.55}, **options
        )
        with pytest.warns(al.FitWarning, match="bound stops rho"):
            bounded = al.fit_model(CURVE, table, bounds={"rho": (0, 0.55)}, **options)
        assert bounded.loglik == pytest.approx(held.loglik, abs=1e-4)

    def test_a_missing_subject_drops_its_row(self):
        table = sample("random alpha").astype({"id": float})
        table.loc[4, "id"] = np.nan
        expected = fitted("random alpha", table.drop(4)).loglik
        for f in (fitted("random alpha", table), al.fit_model(CURVE, table, **subjects.MIXED)):
            assert (f.n_dropped, f.loglik) == (1, pytest.approx(expected))

    def test_no_matrix_of_rows_by_rows_is_formed(self):
        table = sample("random alpha", count=2500)
        tracemalloc.start()
        assert fitted("random alpha", table).noise["sd[alpha]"] == pytest.approx(0.8, rel=0.05)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < len(table) ** 2 / 4


class TestRobust:
    @pytest.mark.parametrize("where", ["anywhere", "last", "first"])
    @pytest.mark.parametrize("size", [8, 1e6])
    def test_the_mm_estimate_survives_a_third_of_wild_readings(self, where, size):
        rng, x = np.random.default_rng(3), np.linspace(0, 10, 45)
        y = 2 + 8 / (1 + np.exp(5 - x)) + rng.normal(0, 0.1, 45)
        wild = {"anywhere": np.arange(45), "last": np.arange(20, 45), "first": np.arange(25)}[where]
        wild = rng.permutation(wild)[:15]
        clean = al.fit_model("logistic4", {"x": np.delete(x, wild), "y": np.delete(y, wild)})
        y[wild] += size * rng.uniform(1, 2, 15)
        for model in ("logistic4", "y ~ a + b/(1 + exp((m - x)/s))"):
            f = al.fit_model(model, {"x": x, "y": y}, loss="bisquare")
            assert np.abs(f.predict(x) - clean.predict(x)).max() < 0.05
            assert np.flatnonzero(f.robust_weights == 0).tolist() == sorted(wild)

    def test_huber_solves_its_equations_with_weights_and_groups(self):
        table = sample("huber").assign(w=lambda t: 1 + t.x)
        f = al.fit_model(
            "y ~ a + b*sqrt(x)", table, loss="huber", weights="w", by="lab", shared="b"
        )
        u = f.residuals * np.sqrt(table["w"]) / f.sigma
        assert np.median(np.abs(u)) == pytest.approx(0.6745, rel=1e-4)
        columns = np.array([table["lab"], 1 - table["lab"], np.sqrt(table["x"])]) * np.sqrt(
            table["w"].to_numpy()
        )
        assert np.allclose(columns @ np.clip(u, -1.345, 1.345), 0, atol=1e-3)

    def test_a_small_sample_is_told_that_its_scale_is_too_small(self):
        notes = [fitted("bisquare", sample("huber", count=count)).notes for count in (2, 8)]
        assert [sum("MM scale" in note for note in some) for some in notes] == [1, 0]

    def test_the_summary_names_the_rows_as_given(self):
        table = sample("random alpha").query("id == 0 | id == 1").reset_index(drop=True)
        table.loc[2, "y"], table.loc[9, "y"] = np.nan, 500
        assert "10 (0.00)" in fitted("bisquare", table).summary()


def test_a_likelihood_ratio_test_of_a_power():
    table = sample("power")
    plain, power = al.fit("x", "y", data=table), fitted("power", table)
    assert plain.loglik == pytest.approx(
        stats.norm.logpdf(plain.residuals, 0, plain.residuals.std()).sum()
    )
    found = al.compare(power, plain)
    assert found["parameters"].tolist() == [4, 5]
    assert found["p_value"].iloc[1] == pytest.approx(
        stats.chi2.sf(2 * (power.loglik - plain.loglik), 1)
    )
    with pytest.raises(al.InputError, match="no likelihood"):
        al.compare(plain, fitted("huber", table))


@pytest.mark.parametrize("kind", ["power", "ar1", "huber", "random alpha"])
def test_what_assumes_plain_errors_is_refused(kind):
    f = fitted(kind)
    for call in (
        f.lack_of_fit,
        f.conf_region,
        f.curvature,
        f.corrected,
        lambda: f.conf_set("rho", method="exact"),
        lambda: f.conf_int(method="bootstrap"),
        lambda: f.derived("2*rho", method="bootstrap"),
        lambda: al.study.run_model(f),
        lambda: f.predict(1, subject="nobody"),
    ):
        with pytest.raises(al.InputError):
            call()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"variance": "exponential"}, "'power'"),
        ({"random": "alpha"}, "subject="),
        ({"subject": "id"}, "random= or correlation="),
        ({"subject": "id", "random": "gamma"}, "'alpha', 'beta', 'rho'"),
        ({"subject": "id", "random": ["alpha", "alpha"]}, "twice"),
        ({"subject": np.arange(48), "random": "alpha"}, "two readings"),
        ({"subject": "id", "random": "alpha", "correlation": "ar1"}, "not been tested"),
        ({"subject": "lab", "correlation": "ar1"}, "same x"),
        ({"loss": "huber", "variance": "power"}, "robust loss"),
        ({"random_cov": "full"}, "random="),
        ({"variance_by": "plot"}, "no column"),
        ({"variance_by": np.arange(48)}, "too few rows"),
    ],
)
def test_bad_options_are_named_by_both_fitters(options, message):
    table = sample("power")
    for call in (
        lambda: al.fit("x", "y", data=table, **options),
        lambda: al.fit_model(CURVE, table, **options),
    ):
        with pytest.raises(al.InputError, match=message):
            call()


def test_what_is_given_cannot_also_be_estimated():
    with pytest.raises(al.InputError, match="sigma="):
        al.fit_model(CURVE, sample("power"), variance="power", sigma=1)
    with pytest.raises(al.InputError, match="method="):
        fitted("power", method="marquardt")
    with pytest.raises(al.InputError, match="depends on 'lab'"):
        fitted("sigma by group").band(1, kind="prediction")
