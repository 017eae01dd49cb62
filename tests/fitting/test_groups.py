"""Many series: by= and fit_many(model=), against separate fits and against one dense problem."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

import asymlearn as al

X = np.array([0, 0.1, 0.3, 1, 3, 10, 30, 100])
FORMULA = "y ~ top*x/(k + x)"


def plate(count, seed=0, uneven=False):
    rng = np.random.default_rng(seed)
    x = X * (rng.uniform(0.8, 1.2, (count, 8)) if uneven else np.ones((count, 1)))
    y = rng.uniform(8, 12, (count, 1)) * x / (rng.uniform(1.8, 2.2, (count, 1)) + x)
    y += rng.normal(0, 0.2, y.shape)
    return pd.DataFrame({"x": x.ravel(), "y": y.ravel(), "well": np.arange(count).repeat(8)})


def dense(table, shared, **options):
    """The same fit as one problem, which an identity covariance forces."""
    start, identity = {"top": 10, "k": 2}, np.eye(len(table))
    return al.fit_model(
        FORMULA, table, by="well", shared=shared, start=start, covariance=identity, **options
    )


@pytest.mark.parametrize("shared", [None, "k", ["top", "k"]], ids=str)
@pytest.mark.parametrize("options", [{}, {"fixed": {"top": 10}}], ids=["free", "fixed"])
def test_every_answer_is_that_of_one_dense_problem(shared, options):
    table = plate(4, uneven=True).drop([3, 20]).sample(frac=1, random_state=0)
    ours, theirs = (
        al.fit_model(FORMULA, table, by="well", shared=shared, **options),
        dense(table, shared, **options),
    )
    new, names = {"x": [0.5, 50], "well": [3, 1]}, list(theirs.params.index)
    assert sorted(ours.params.index) == sorted(names)
    for ask in (
        lambda f: [f.params[names], f.stderr[names], f.bias()[names], f.skewness()[names]],
        lambda f: [f.rss, f.sigma, f.aic, f.df_resid],
        lambda f: f.cov.loc[names, names],
        lambda f: f.conf_int(parameters=names),
        lambda f: f.band(new),
        lambda f: f.band(new, method="profile", kind="prediction", weights=1),
        lambda f: f.derived([f"{names[0]}/{names[-1]}", f"log({names[-1]})"]),
        lambda f: f.groups[["top", "k", "rss", "n"]],
    ):
        assert np.allclose(ask(ours), ask(theirs), rtol=1e-5, atol=1e-10)


def test_a_large_problem_with_a_shared_parameter_is_reduced_without_changing_its_limits():
    table = plate(45)
    ours, theirs = al.fit_model(FORMULA, table, by="well", shared="k"), dense(table, "k")
    for ask in (
        lambda f: f.conf_int(parameters=["k", "top[7]"]),
        lambda f: f.derived("top[3]/top[9]"),
        lambda f: f.band({"x": 5, "well": 2}, method="profile"),
    ):
        assert np.allclose(ask(ours), ask(theirs), rtol=1e-5)


HOPELESS = {
    "blank": (np.full(8, np.nan), "too_few_points"),
    "one reading": (np.where(X == 3, 5, np.nan), "too_few_points"),
    "zeros": (np.zeros(8), "unidentifiable"),
    "convex": (X**2, "no_optimum"),
}


@pytest.mark.parametrize("kind", HOPELESS)
@pytest.mark.parametrize(
    ("model", "start"),
    [("michaelis_menten", None), ("hill", None), ("michaelis_menten", {"vmax": 1, "km": 1})],
)
def test_a_hopeless_group_spoils_no_other(kind, model, start):
    good, (y, status) = plate(3), HOPELESS[kind]
    both = pd.concat([pd.DataFrame({"x": X, "y": y, "well": 99}), good])
    with pytest.warns(al.FitWarning, match="99"):
        f = al.fit_model(model, both, by="well", start=start)
    clean = al.fit_model(model, good, by="well", start=start)
    names = list(clean.params.index)
    assert f.groups["status"].to_dict() == {99: status, 0: "ok", 1: "ok", 2: "ok"}
    for ask in (
        lambda f: [f.params[names], f.stderr[names], f.bias()[names]],
        lambda f: f.cov.loc[names, names],
        lambda f: f.conf_int(parameters=names[-1]),
        lambda f: f.band({"x": 2, "well": 1}),
    ):
        assert np.allclose(ask(f), ask(clean), rtol=1e-6)
    assert "99" in pickle.loads(pickle.dumps(f)).summary()
    assert f.plot().axes


def test_a_blank_well_says_nothing_about_a_shared_parameter():
    both = pd.concat([good := plate(3), pd.DataFrame({"x": X, "y": 3.0, "well": 99})])
    with pytest.warns(al.FitWarning, match="99"):
        f = al.fit_model("hill", both, by="well", shared="slope")
    clean = al.fit_model("hill", good, by="well", shared="slope")
    assert np.allclose(*(each.table().loc[["slope", "ec50[1]"]] for each in (f, clean)), rtol=1e-5)


def test_groups_too_small_to_fit_alone_can_share():
    table = (
        plate(6)
        .groupby("well")
        .nth([4])
        .assign(x=[1.0, 3, 10, 30, 1, 3], y=lambda t: 10 * t.x / (2 + t.x))
    )
    table = pd.concat([table, plate(1).assign(well=9, y=5 * X / (2 + X))])
    f = al.fit_model(FORMULA, table, by="well", shared="k")
    assert np.allclose(f.params, [10] * 6 + [5, 2])


def test_a_shared_parameter_can_run_away():
    table = plate(3).assign(y=lambda t: (1 + t.well) * (t.x + 0.001 * t.x**2))
    with pytest.warns(al.FitWarning, match="km runs to infinity"):
        f = al.fit_model("michaelis_menten", table, by="well", shared="km")
    assert {f.status, *f.groups["status"]} == {"no_optimum"}


def test_a_shared_frequency_and_phases_of_their_own():
    x, group = np.tile(np.linspace(0, 10, 25), 3), np.arange(3).repeat(25)
    f = al.fit_model(
        "y ~ a*sin(w*x + p)", {"x": x, "y": np.sin(3.3 * x + group), "g": group}, by="g", shared="w"
    )
    assert (abs(f.params["w"]), f.rss) == (pytest.approx(3.3), pytest.approx(0, abs=1e-20))


def test_a_function_with_groups():
    table = plate(3)
    f = al.fit_model(
        lambda x, top, k: top * x / (k + x), table, by="well", shared="k", bounds={"k": (0.01, 100)}
    )
    assert np.allclose(f.table(), dense(table, "k").table(), rtol=1e-5)


@pytest.mark.parametrize("shared", [None, "km"])
def test_memory_grows_in_line_with_the_groups(shared):
    peaks = []
    for count in (20, 100, 400):  # the first fills the caches
        table = plate(count)
        tracemalloc.start()
        f = al.fit_model("michaelis_menten", table, by="well", shared=shared)
        assert np.isfinite([f.stderr, f.bias()]).all()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 5 * peaks[1]


def test_only_a_fit_with_groups_has_them():
    assert not hasattr(al.fit_model(FORMULA, plate(1)), "groups")


class TestFitMany:
    rows = plate(30)["y"].to_numpy().reshape(30, 8)

    @pytest.mark.parametrize(
        ("model", "options"),
        [
            ("michaelis_menten", {}),
            (FORMULA, {}),
            (FORMULA, {"start": {"top": 1, "k": 1}}),
            (lambda x, top, k: top * x / (k + x), {"start": {"top": 9, "k": 1}}),
        ],
    )
    def test_each_row_is_scipys_fit(self, model, options):
        weights = np.arange(1.0, 9)
        table = al.fit_many(X, self.rows, model=model, weights=weights, **options)
        theirs = [
            curve_fit(lambda x, a, k: a * x / (k + x), X, y, [10, 2], weights**-0.5)[0]
            for y in self.rows
        ]
        assert np.allclose(table.iloc[:, :2], theirs, rtol=1e-4)
        assert list(table.columns[2:]) == ["rss", "status", "n"]

    @pytest.mark.usefixtures("any_status")
    @pytest.mark.parametrize("model", ["hill", "quadratic_plateau", "y ~ a*exp(-(x - m)^2/s)"])
    def test_noisy_rows_get_what_fit_model_gives(self, model):
        rows = self.rows[:8] + np.random.default_rng(1).normal(0, 3, (8, 8))
        table, fits = (
            al.fit_many(X, rows, model=model),
            [al.fit_model(model, {"x": X, "y": y}) for y in rows],
        )
        assert np.allclose(table["rss"], [f.rss for f in fits], rtol=1e-5)
        assert list(table["status"]) == [f.status for f in fits]

    def test_bad_rows_spoil_nothing(self):
        good, gap = self.rows[0], np.where(X == 1, np.nan, self.rows[0])
        rows = [good, gap, [np.nan] * 8, [1] + [None] * 7, ["?"] * 8, [np.inf] * 8, X**2]
        table = al.fit_many(X, pd.DataFrame(rows, list("abcdefg")), model="michaelis_menten")
        assert list(table["status"]) == [
            "ok",
            "ok",
            *["too_few_points"] * 2,
            *["invalid"] * 2,
            "no_optimum",
        ]
        assert np.allclose(
            table.loc["b", ["vmax", "km"]].astype(float),
            al.fit_model(FORMULA, {"x": X, "y": gap}).params,
        )
        assert table.loc["c":"f", "vmax"].isna().all()

    def test_the_bar_is_shown_on_request(self, capsys):
        al.fit_many(X, self.rows, model="hill", progress=True)
        al.fit_model("hill", plate(2), by="well", progress=True)
        shown = capsys.readouterr().err
        assert "series/s" in shown
        assert "group/s" in shown

    @pytest.mark.parametrize(
        ("options", "message"),
        [
            ({"start": {"rho": 0.5}}, "need a model"),
            ({"model": "hill", "origin": 1}, "no origin"),
            ({"model": "y ~ a*dose"}, "Nothing on the right"),
            ({"model": "log(y) ~ a*x"}, "plain name"),
            ({"model": "hil"}, "Did you mean hill"),
        ],
    )
    def test_bad_options(self, options, message):
        with pytest.raises(al.InputError, match=message):
            al.fit_many(X, self.rows, **options)


def test_an_inactive_compound_does_not_stall_the_levels_that_it_shares():
    rng, x = np.random.default_rng(1), np.repeat(np.geomspace(0.01, 100, 8), 2)
    y = [
        0.1 + (i < 4) * 0.9 / (1 + (10 ** rng.uniform(-1, 1) / x) ** 1.2) + rng.normal(0, 0.04, 16)
        for i in range(5)
    ]
    data = {"x": np.tile(x, 5), "y": np.ravel(y), "g": np.arange(5).repeat(16)}
    with pytest.warns(al.FitWarning, match="Group 4"):
        f = al.fit_model("hill", data, by="g", shared=["bottom", "top", "slope"])
    assert list(f.groups["status"]) == ["ok"] * 4 + ["no_optimum"]
    assert abs(f.params["top"] - 1) < 3 * f.stderr["top"] < 0.05
