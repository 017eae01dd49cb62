"""The common nitrogen curve."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import ROOT, assert_covers, needs_reference, real_trial
from trials import (
    ALPHA,
    BETA,
    CURVE,
    LAND,
    PLAN,
    RATE,
    dummies,
    fertilized,
    land_covariance,
    response,
)

import asymlearn as al
from asymlearn import rotation

PLAIN = {"y": "yield", "dose": "dose", "rotation": "test"}
WHEAT = {"y": "yield", "dose": "nitro", "rotation": "rotation"}


@needs_reference
@pytest.mark.parametrize("more", [{}, {"year": "year", "method": "simple"}])
def test_payne_wheat_by_simple_least_squares(more):
    fit = rotation.common_curve(real_trial("payne_wheat"), **WHEAT, **more)
    assert (round(fit.alpha, 6), round(fit.rate, 8), round(fit.rss, 5)) == (
        7.872865,
        0.01578326,
        1.75572,
    )


@needs_reference
def test_one_curve_is_not_adequate_for_payne_wheat_and_ignoring_the_years_does_not_hide_it():
    wheat = real_trial("payne_wheat")
    assert rotation.common_curve(wheat, year="year", **WHEAT).adequacy().p_value < 0.01
    careless = rotation.common_curve(wheat, **WHEAT)
    assert "The curve is not tested" in repr(careless)
    with pytest.warns(al.FitWarning, match="Pass year="):
        careless.adequacy()


@needs_reference
def test_the_whole_analysis_of_woburn():
    plots = real_trial("woburn_ley_arable_plots")
    land = {"year": "year", "block": "block", "plot": "main_plot", "subplot": "split_plot"}
    fit = rotation.common_curve(plots, **WHEAT, **land)
    assert "2228 yields; 12 more are missing" in repr(fit)
    assert "1976, 1977" in fit.notes[-1]
    assert (
        fit.anova().drop(["treatments", "treatments x years", "beta x years"])["df"].sum() == 2227
    )
    assert (
        fit.equivalents("AB").loc[["Lc3", "LLc8"], "lower"] > 0
    ).all()  # clover supplies nitrogen
    assert fit.best_dose(crop_price=180, dose_price=1).notna().all(axis=None)
    assert fit.yearly()["alpha"].notna().sum() == len(fit.multiplicative().dropna()) == 43
    split = rotation.split_plot(plots, y="yield", whole="rotation", sub="n_level", **land)
    assert split.table.loc["error", "df"] == fit.anova().loc["error", "df"]


def test_noise_free_yields_give_the_truth():
    fit = rotation.common_curve(fertilized(plot_sd=0), **CURVE)
    assert [fit.alpha, fit.rate, *fit.beta[BETA.index]] == pytest.approx(
        [ALPHA, RATE, *BETA], rel=1e-9
    )
    assert fit.equivalents()["estimate"][BETA.index].tolist() == pytest.approx(
        np.log(ALPHA / BETA) / RATE
    )
    assert np.allclose(fit.conf_int().T, fit.params, rtol=1e-6)


def by_formula(table, **options):
    formula, start = "yield ~ a - b*exp(-r*dose)", {"a": ALPHA, "b": 30, "r": RATE}
    return al.fit_model(formula, table, start=start, by="test", shared=["a", "r"], **options)


def test_with_independent_rows_the_limits_are_the_ordinary_profile():
    table = fertilized(subplot_year_sd=9).sample(frac=0.6, random_state=1)[list(PLAIN.values())]
    fit = rotation.common_curve(table, **PLAIN)
    df, sigma = fit.strata["df"].item(), np.sqrt(fit.strata["ms"].item())
    sigma *= stats.t.ppf(0.975, df) / stats.norm.ppf(0.975)
    names = {"alpha": "a", "beta[[C]]": "b[[C]]", "rate": "r"}
    peer = by_formula(table, sigma=sigma).table().loc[list(names.values())]
    columns = ["estimate", "lower", "upper"]
    assert np.allclose(fit.table().loc[list(names), columns], peer[columns], rtol=1e-6)
    table["own"], table["base"] = (table["test"] == "[C]-C-O") * 1.0, (table["test"] == "[C]") * 1.0
    for ours, gap, start in [
        (fit.equivalents(), "a*exp(-r*q)", 80),
        (fit.equivalents("[C]"), "c*exp(-r*q)", 80),
        (
            fit.best_dose(crop_price=4, dose_price=0.1).rename(columns={"dose": "estimate"}),
            "0.025*exp(r*q)/r",
            150,
        ),
        (fit.yields(50), "(a - q)*exp(50*r)", 90),
    ]:
        peer = al.fit_model(
            f"yield ~ a - (own*{gap} + base*c + b)*exp(-r*dose)",
            table,
            start={"a": ALPHA, "b": 30, "c": 66, "q": start, "r": RATE},
            by="test",
            shared=["a", "c", "q", "r"],
            fixed={"b[[C]]": 0, "b[[C]-C-O]": 0},
            sigma=sigma,
        )
        assert ours.loc["[C]-C-O", columns].tolist() == pytest.approx(
            [peer.params["q"], *peer.conf_int(parameters="q").iloc[0]], rel=1e-6
        )


def test_the_estimates_are_generalized_least_squares_on_the_means():
    table = fertilized()
    fit = rotation.common_curve(table, seasons="fixed", zero="[C]-O-M-M", **CURVE)
    average = np.linalg.pinv(dummies(table, "test", "dose"))
    means = table.groupby(["test", "dose"], as_index=False)["yield"].mean()
    covariance = average @ land_covariance(table, fit.strata["variance"]) @ average.T
    peer = by_formula(means, covariance=covariance, sigma=1, fixed={"b[[C]-O-M-M]": 0})
    assert np.allclose(fit.params, peer.params, rtol=1e-7)
    assert np.allclose(fit.cov, peer.cov, rtol=1e-5)
    assert fit.adequacy().statistic == pytest.approx(peer.rss / 11)
    assert fit.equivalents().loc["[C]-O-M-M", "lower"] == np.inf


def test_over_seasons_the_error_is_the_scatter_of_the_yearly_estimates():
    table = (
        fertilized(season_sd=9, season_test_sd=3, subplot_year_sd=5)
        .groupby(["year", "test", "dose"], as_index=False)["yield"]
        .mean()
    )
    fit = rotation.common_curve(table, year="year", rate=RATE, **PLAIN)
    yearly = fit.yearly()
    assert np.allclose(fit.params[:-1], yearly.mean())
    assert np.allclose(
        fit.conf_int()[:-1].T, stats.t.interval(0.95, 5, yearly.mean(), yearly.sem())
    )


def test_the_partition_is_shihs_on_transformed_yields():
    table = fertilized(5, plot_year_sd=5, subplot_year_sd=6, season_sd=9, season_test_sd=3)
    table["plot"] += 100 * table["year"]  # new land each year leaves his two errors only
    fit = rotation.common_curve(table, seasons="fixed", zero="[C]-O-M-M", **CURVE)
    a, b = fit.strata["ms"]
    plots = table.groupby(["year", "block", "plot"]).ngroup()

    def left(*columns):
        z = rotation.decorrelate(
            np.column_stack([table["yield"], dummies(table, "year", "block"), *columns]),
            plots,
            rho=(a - b) / (a + 3 * b),
        )
        return ((z[:, 0] - z[:, 1:] @ np.linalg.lstsq(z[:, 1:], z[:, 0], 1e-10)[0]) ** 2).sum()

    decay = (np.exp(-fit.rate * table["dose"]) * (table["test"] != "[C]-O-M-M")).to_numpy()[:, None]
    gap = table["test"].map(fit.beta).to_numpy()[:, None] * decay
    total, model, treatments = left(), left(gap), left(dummies(table, "test", "dose"))
    by_year, cells = (
        left(dummies(table, "year", "test") * decay),
        left(dummies(table, "year", "test", "dose")),
    )
    expected = {
        "model": (4, total - model),
        "deviation-1": (11, model - treatments),
        "treatments x years": (75, treatments - cells),
        "beta x years": (15, model - by_year),
        "multiplicative": (5, model - left(dummies(table, "year") * gap)),
        "deviation-2": (60, treatments - cells - (model - by_year)),
        "error": (180, 180 * b),
    }
    assert np.allclose(fit.anova().loc[list(expected), ["df", "ss"]], list(expected.values()))


def test_the_yearly_fits_find_a_multiplicative_season():
    table, delta = fertilized(plot_sd=0), np.array([0.5, 1.5, 1, 1.2, 0.8, 1])
    table["yield"] = ALPHA + table["year"] + (table["yield"] - ALPHA) * delta[table["year"] - 1]
    fit = rotation.common_curve(table, **CURVE)
    assert np.allclose(fit.multiplicative()[["alpha", "delta"]].T, [ALPHA + np.arange(1, 7), delta])
    assert np.allclose(fit.yearly()["beta[[C]]"], 66 * delta)


@pytest.mark.parametrize("seasons", ["fixed", "random"])
def test_intervals_and_the_test_hold_their_level_with_yields_missing(seasons):
    generator, hits, estimates = np.random.default_rng(3), [], []
    for _ in range(150):
        table = fertilized(
            generator,
            **LAND,
            **({"season_sd": 10, "season_test_sd": 3} if seasons == "random" else {}),
        )
        if seasons == "random":
            table["yield"] += (response(table) - ALPHA) * generator.normal(0, 0.2, 7)[table["year"]]
        fit = rotation.common_curve(
            table[generator.random(len(table)) > 0.05], seasons=seasons, **CURVE
        )
        rows = pd.concat(
            [
                fit.table(level=0.9).loc[["alpha", "beta[[C]]", "rate"]],
                fit.equivalents("[C]", level=0.9).loc[["[C]-C-O"]],
            ]
        )
        truth = [ALPHA, 66, RATE, np.log(66 / 25) / RATE]
        hits.append(
            [*(rows["lower"] <= truth) & (truth <= rows["upper"]), fit.adequacy().p_value > 0.1]
        )
        estimates.append(rows["estimate"] - truth)
    for column in np.transpose(hits):
        assert_covers(column, 0.9)
    assert (np.abs(np.median(estimates, axis=0)) < 3.3 * 1.25 * stats.sem(estimates)).all()


def test_order_labels_and_units_do_not_matter():
    table = fertilized().drop([3, 77])
    fit = rotation.common_curve(table, **CURVE)
    other = table.sample(frac=1, random_state=1).assign(
        year=lambda t: "y" + (9 - t["year"]).astype(str),
        block=lambda t: t["block"].map({1: "east", 2: "b", 3: 7}),
        dose=lambda t: t["dose"] * 1e-6,
    )
    other["yield"] = 1e9 * other["yield"]
    refit = rotation.common_curve(other, **CURVE)
    columns = ["estimate", "stderr", "lower", "upper"]
    assert np.allclose(refit.equivalents()[columns] * 1e6, fit.equivalents()[columns], rtol=1e-5)


def test_plots_may_be_labelled_down_to_the_dose():
    table = fertilized()
    fine = table.assign(plot=1000 * table["plot"] + table["dose"])
    assert np.allclose(
        rotation.common_curve(fine, **CURVE).cov, rotation.common_curve(table, **CURVE).cov
    )


def test_periods_with_nothing_in_common_get_their_own_levels():
    table = (
        fertilized(plot_sd=0)
        .assign(dose=lambda t: t["dose"] + 5 * (t["year"] > 4))
        .query("year < 5 or dose < 100")
    )
    table["yield"] = response(table) - 20 * (table["year"] > 4)
    fit = rotation.common_curve(table, **CURVE)
    assert [fit.alpha, fit.rate, fit.beta["[C]"]] == pytest.approx([ALPHA, RATE, 66])
    assert np.allclose(fit.means["mean"], fit.means["fitted"])


def test_a_limit_that_does_not_exist_is_infinite():
    oats = al.datasets.load("oats")
    fit = rotation.common_curve(oats, y="yield", dose="nitrogen", rotation="variety", block="block")
    assert fit.conf_int().loc["rate", "lower"] == 0
    assert fit.conf_int().loc["alpha", "upper"] == np.inf
    assert fit.best_dose(crop_price=1, dose_price=10)["upper"].min() > 100


def test_figure_6_puts_each_mean_at_its_equivalent():
    fit = rotation.common_curve(
        fertilized(plot_sd=0).replace({"test": {"[C]": r"<i>$\frac$"}}), **CURVE
    )
    figure = fit.plot()
    x, y = np.vstack([line.get_xydata() for line in figure.axes[0].lines[:4]]).T
    assert np.allclose(y, ALPHA * (1 - np.exp(-RATE * x)))
    assert figure._repr_mimebundle_()[0]["image/png"]
    assert "<i>" not in fit._repr_html_()


def test_unreplicated_plots_warn():
    with pytest.warns(al.FitWarning, match="not measured"):
        rotation.common_curve(fertilized().query("block == 1 and year == 1"), **CURVE)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t.query("dose == 0"), {}, "too few different doses"),
        (lambda t: t.assign(dose=t["dose"] - 1), {}, "negative in rows 0, 4"),
        (lambda t: t.assign(**{"yield": t["dose"] ** 2 + t["yield"]}), {}, "do not level off"),
        (
            lambda t: t.assign(**{"yield": t["yield"] + 500 * (t["dose"] > 0) - t["dose"]}),
            {},
            "first step",
        ),
        (
            lambda t: t[(t["year"] > 1) | ((t["block"] == 1) == (t["test"] == "[C]"))],
            {},
            r"year 1, test '\[C\]', dose 0",
        ),
        (lambda t: t, {"zero": "C"}, "no test 'C'"),
        (lambda t: t, {"zero": PLAN.tests}, "Leave one free"),
        (lambda t: t, {"year": None}, "more than one yield"),
        (lambda t: t.query("block == 1"), {"seasons": "fixed"}, "needs replicates"),
    ],
)
def test_what_cannot_be_fitted_is_named(change, options, message):
    with pytest.raises(al.InputError, match=message):
        rotation.common_curve(change(fertilized()), **CURVE | options)


@pytest.mark.skipif(sys.platform != "linux", reason="the limit on memory is set as on Linux")
def test_twenty_thousand_rows_fit_in_a_gigabyte():
    script = """
from trials import *
table = fertilized(plan=al.rotation.layout(["C-C-O", "C-O-M-M", "C"], years=50, blocks=25))
fit = al.rotation.common_curve(table, **CURVE)
df = fit.anova().loc["error", "df"]
# getrusage would report the test runner's own peak, which a child inherits.
print(len(table), df, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
    run = subprocess.run(
        [sys.executable, "-c", script],
        cwd=ROOT / "tests" / "helpers",
        capture_output=True,
        text=True,
        check=True,
    )
    rows, df, kilobytes = map(int, run.stdout.split())
    assert (rows, df) == (20_000, 50 * 24 * 15)
    assert kilobytes < 1e6


def test_a_season_that_moves_every_yield_alike_does_not_bend_the_limits():
    table = fertilized(subplot_year_sd=2)
    table["yield"] += np.array([0, 60, -40, 25, -70, 45, -20])[table["year"]]
    fit = rotation.common_curve(table, **CURVE)
    levels = fit.yearly()["alpha"]
    assert fit.conf_int().loc["alpha"].tolist() == pytest.approx(
        stats.t.interval(0.95, 5, levels.mean(), levels.sem()), rel=0.01
    )


def test_options_may_be_arrays_and_a_rate_in_the_wrong_units_is_refused():
    table = fertilized()
    assert (
        rotation.common_curve(table, zero=BETA.index[:2], **CURVE).beta[BETA.index[:2]] == 0
    ).all()
    with pytest.raises(al.InputError, match="suits their units"):
        rotation.common_curve(table.assign(dose=10 * table["dose"] + 2000), rate=0.385, **CURVE)
    with pytest.warns(al.FitWarning, match="only in case"):
        rotation.common_curve(table.replace({"test": {"[C]": "[c]-c-o"}}), **CURVE)
