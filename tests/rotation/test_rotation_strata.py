"""Variance components, the split plot, and means and trends."""

import numpy as np
import pandas as pd
import pytest
from support import assert_covers, needs_reference, r_results, real_trial
from trials import DESIGN, PLAN, dummies, fertilized, residual_projection, unfertilized

import asymlearn as al
from asymlearn import rotation

TESTS = {"test": "test", **DESIGN}


@needs_reference
def test_marsden():
    found = rotation.variance_components(real_trial("marsden_corn"), test="rotation", **DESIGN)
    assert (found.plot, found.plot_year) == pytest.approx((0.0631594, 0.2669714), abs=5e-8)
    assert found.table["df"].tolist() == [24, 90]
    reml = r_results()["rotation_reml"]["marsden_corn"]["variances"]
    assert (found.plot, found.plot_year) == pytest.approx(
        (reml["plot"], reml["Residual"]), rel=0.03
    )


@needs_reference
def test_the_strata_of_yates_oats_are_those_of_reml():
    found = rotation.split_plot(
        real_trial("yates_oats"), y="yield", whole="gen", sub="nitro", block="block"
    )
    reml = r_results()["rotation_reml"]["yates_oats"]["variances"]
    # lme4's optimiser stops about 2e-5 short of the answer, which is exact in a balanced trial.
    assert found.strata["variance"].tolist() == pytest.approx(
        [reml["block"], reml["block:gen"], reml["Residual"]], rel=5e-5
    )


@pytest.mark.parametrize("shrink", [0, 0.9])
def test_the_split_plot_is_the_textbook_table_even_if_error_a_is_small(shrink):
    oats = al.datasets.load("oats")

    def mean(*columns):
        return oats.groupby(list(columns))["yield"].transform("mean") - oats["yield"].mean()

    oats["yield"] = oats["yield"] - shrink * (
        mean("block", "variety") - mean("block") - mean("variety")
    )
    b, v, n = mean("block"), mean("variety"), mean("nitrogen")
    parts = [b, v, mean("block", "variety") - b - v, n, mean("variety", "nitrogen") - v - n]
    parts.append(oats["yield"] - oats["yield"].mean() - sum(parts))
    squares = np.array([(part**2).sum() for part in parts]) / [5, 2, 10, 3, 6, 45]
    found = rotation.split_plot(oats, y="yield", whole="variety", sub="nitrogen", block="block")
    assert found.table["ms"].tolist() == pytest.approx(squares)
    assert found.table["F"].dropna().tolist() == pytest.approx(
        squares[[1, 3, 4]] / squares[[2, 5, 5]]
    )
    assert found.k == pytest.approx(min(np.sqrt(squares[5] / squares[2]) - 1, 0))
    assert ("cannot be negative" in repr(found)) == bool(shrink)


@pytest.mark.parametrize(("plot_sd", "subplot_sd", "seed"), [(4, 2, 1), (0, 0, 1), (0, 0, 2)])
def test_over_years_each_term_is_tested_in_its_own_stratum(plot_sd, subplot_sd, seed):
    plan = rotation.layout(["C", "C-C"], years=4, blocks=5)
    table = rotation.simulate(
        plan,
        mean=9,
        doses=[0, 1, 2],
        plot_sd=plot_sd,
        plot_year_sd=3,
        subplot_sd=subplot_sd,
        subplot_year_sd=1,
        rng=seed,
    )
    y = table["yield"] - table["yield"].mean()

    def mean(*columns):
        return y.groupby([table[name] for name in columns]).transform("mean")

    whole = (
        (mean("plot") ** 2).sum()
        / 2
        / (((mean("plot", "block") - mean("plot") - mean("block")) ** 2).sum() / 8)
    )
    sub_error = (
        mean("plot", "block", "dose") - mean("plot", "block") - mean("plot", "dose") + mean("plot")
    )
    sub = (mean("dose") ** 2).sum() / 2 / ((sub_error**2).sum() / 24)
    found = rotation.split_plot(
        table.assign(land=table["plot"]), whole="land", sub="dose", **DESIGN
    )
    assert found.table.loc[["land", "dose"], "F"].tolist() == pytest.approx([whole, sub])


def test_disconnected_groups_give_pattersons_degrees_of_freedom():
    plan = rotation.layout(["C-O", "C-S", "C-O-M-M"], years=8, blocks=3)
    found = rotation.variance_components(unfertilized(plan=plan), **TESTS)
    n, t, r, v = 8, 3, 3, 8 - 2  # the plots of odd years never meet those of even ones
    assert found.groups["group"].nunique() == 2 * r
    assert found.table["df"].tolist() == [(r - 1) * v, (r - 1) * (n * (t - 1) - v)]
    assert found.expected.loc["plot"].tolist() == pytest.approx([n * (t - 1) / v, 1])


@pytest.mark.parametrize("seed", range(3))
def test_with_gaps_the_components_are_hendersons(seed):
    table = fertilized(seed).sample(frac=0.7, random_state=seed)
    units = [
        dummies(table, "block", "plot", *more)
        for more in ([], ["year"], ["dose"], ["year", "dose"])
    ]
    fixed = [dummies(table, "year", "test", "dose"), dummies(table, "year", "block")]
    steps = -np.diff([residual_projection(*fixed, *units[:k]) for k in range(5)], axis=0)
    y = table["yield"].to_numpy()
    expected = np.linalg.solve(
        [[np.trace(z.T @ q @ z) for z in units] for q in steps], [y @ q @ y for q in steps]
    )
    found = rotation.variance_components(table, dose="dose", **TESTS)
    assert found.table["df"].tolist() == [round(np.trace(q)) for q in steps]
    assert [found.plot, found.plot_year, found.subplot, found.subplot_year] == pytest.approx(
        expected, rel=1e-6
    )


def test_a_negative_estimate_is_shown():
    table = rotation.simulate(PLAN, mean=0, plot_year_sd=1, rng=1)
    table["yield"] -= table.groupby(["block", "plot"])["yield"].transform("mean")
    found = rotation.variance_components(table, **TESTS)
    assert found.plot < 0 == found.table.loc["plot", "used"]
    assert "0 is used" in found.notes[0]


@pytest.mark.parametrize("method", ["simple", "generalized"])
def test_trends_follow_shihs_matrices(method):
    plan = rotation.layout(["C-C-O", "C-O"], years=14, blocks=3)
    table = unfertilized(plan=plan)
    found, parts = (
        rotation.trends(table, degree=2, method=method, **TESTS),
        rotation.variance_components(table, **TESTS),
    )
    tests, n, r = found.season_cov.index, 14, 3
    y = table.pivot_table("yield", "year", "test")[tests].to_numpy()
    h = [plan.incidence(test).to_numpy() for test in tests]
    time = np.arange(n) - 6.5
    x = np.column_stack([np.ones(n), time, time**2 - (time**2).mean()])
    f = residual_projection(x)
    s0 = (
        (n - 3) * np.eye(3) * parts.plot_year
        + np.array([[np.trace(a @ b.T @ f) for a in h] for b in h]) * parts.plot
    ) / r
    gamma = (y.T @ f @ y - s0) / (n - 3)
    assert np.allclose(found.season_cov, gamma)
    if method == "generalized":
        values, vectors = np.linalg.eigh(gamma)
        gamma = vectors * values.clip(0) @ vectors.T
    k, design = np.vstack(h), np.kron(np.eye(3), x)
    v = k @ k.T * parts.plot / r + np.kron(gamma, np.eye(n)) + parts.plot_year / r * np.eye(3 * n)
    weighted = design.T if method == "simple" else design.T @ np.linalg.inv(v)
    solver = np.linalg.solve(weighted @ design, weighted)
    names = [f"{term}[{test}]" for test in tests for term in ("mean", "trend", "trend^2")]
    assert np.allclose(found.params[names], solver @ y.T.ravel())
    assert np.allclose(found.cov.loc[names, names], solver @ v @ solver.T)


@pytest.mark.parametrize("method", ["simple", "generalized", "alternative"])
def test_trends_cover(method):
    plan, generator, hits = (
        rotation.layout(["C", "C-O", "C-O-M"], years=10, blocks=3),
        np.random.default_rng(2),
        [],
    )
    for _ in range(200):
        table = unfertilized(
            generator, plan, lambda t: 50 + (t["year"] - 5.5) * (t["rotation"] == "C")
        )
        found = rotation.trends(
            table.drop(generator.integers(len(table))), method=method, test="rotation", **DESIGN
        )
        asked = [
            ({"mean[C]": 1}, 50),
            ({"mean[C]": 1, "mean[C-O]": -1}, 0),
            ({"trend[C]": 1, "trend[C-O-M]": -1}, 1),
        ]
        rows = [(found.contrast(weights, level=0.9), truth) for weights, truth in asked]
        hits.append([row["lower"] <= truth <= row["upper"] for row, truth in rows])
    for column in np.transpose(hits):
        assert_covers(column, 0.9)


def test_the_alternative_needs_neither_replicates_nor_every_cell():
    plan = rotation.layout(["C-O", "C-O-M", "C-S-O-M"], years=40)
    table = unfertilized(plan=plan, mean=lambda t: 50 + 4 * np.sin(t["year"])).drop([3, 50])
    table["rain"] = np.sin(table["year"])
    with pytest.raises(al.InputError, match=r"no yield for year 2, test '\[C\]-O'"):
        rotation.trends(table, **TESTS)
    found = rotation.trends(table, method="alternative", degree=0, variates="rain", **TESTS)
    assert list(found.coefficients) == ["mean", "rain"]
    assert (np.abs(found.params - np.repeat([50, 4], 3)) < 3 * found.stderr).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda t: pd.concat([t, t[:1]], ignore_index=True),
            r"year 1, block 1, plot 1 \(rows 0, 72\)",
        ),
        (
            lambda t: t.assign(plot=t["plot"].where(t.index != 4)),
            "plot is missing beside a yield, in row 4",
        ),
        (lambda t: t.assign(test=t["test"].where(t.index != 0, "[C] ")), "look alike"),
        (
            lambda t: t.assign(**{"yield": t["yield"].astype(object).where(t.index != 2, "lost")}),
            "'lost'",
        ),
        (lambda t: t.query("block == 1"), "no error to measure"),
        (lambda t: t.assign(plot=t.index), "keep their labels"),
        (lambda t: t.drop(columns="year"), "no column 'year'"),
    ],
)
def test_a_faulty_table_is_named(change, message):
    with pytest.raises(al.InputError, match=message):
        rotation.variance_components(change(unfertilized()), **TESTS)


def test_plots_that_carry_one_dose_each_need_not_be_split_plots():
    table = fertilized().assign(plot=lambda t: t.groupby(["block", "plot", "dose"]).ngroup())
    design = {"y": "yield", "year": "year", "plot": "plot"}
    found = rotation.variance_components(table, test="test", dose="dose", **design)
    assert found.table.equals(
        rotation.variance_components(table, test=["test", "dose"], **design).table
    )
