"""One rule for names, labels, durations and gaps, at every entry point."""

import warnings

import numpy as np
import pandas as pd
import pytest

import asymlearn as al

X = np.arange(12.0)
Y = 10 - 8 * 0.7**X + np.random.default_rng(0).normal(0, 0.05, 12)
START = {"a": 10, "b": 8, "r": 0.7}


def curve(x, a, b, r):
    return a - b * r**x


FITTERS = {
    "fit": lambda x, y, **more: al.fit(x, y, **more),
    "exponentials": lambda x, y, **more: al.fit_exponentials(x, y, 1, **more),
    "named": lambda x, y, **more: al.fit_model("asymptotic", x=x, y=y, **more),
    "function": lambda x, y, **more: al.fit_model(curve, x=x, y=y, start=START, **more),
    "averages": lambda x, y, **more: al.averages.fit(x, y, **more),
}
each_fitter = pytest.mark.parametrize("fitter", FITTERS.values(), ids=FITTERS)
with_no_start = pytest.mark.parametrize("name", ["fit", "exponentials", "named"])


@pytest.fixture
def heated():
    t, temperature = np.tile(np.arange(1.0, 6), 3), np.repeat([10.0, 20, 30], 5)
    y = 5 * (1 - np.exp(-0.02 * temperature * t)) + np.random.default_rng(0).normal(0, 0.05, 15)
    return pd.DataFrame({"t": t, "T": temperature, "y": y})


@each_fitter
def test_one_column_never_stands_for_two_names(fitter):
    with pytest.raises(al.InputError, match="no column 'T'"):
        fitter("t", "T", data={"t": X})
    with pytest.raises(al.InputError, match="no column 'T'"):
        fitter("T", "t", data={"t": X})
    loose = fitter("dose", "DRY_weight", data={"Dose": X, "Dry weight": Y})
    assert np.allclose(loose.params, fitter(X, Y).params)


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (lambda t, T, a: a * t * T, {"start": {"a": 1}}),
        ("T ~ a*t", {"start": {"a": 1}}),
        ("y ~ a*t", {"start": {"a": 1}, "weights": "T"}),
        ("y ~ a*t", {"start": {"a": 1}, "by": "T"}),
        ("y ~ meyer_roth(t, T)", {}),
        (lambda x, t: t * x, {"start": {"t": 1}, "x": "T"}),
    ],
)
def test_a_model_does_not_borrow_a_column_for_another_name(heated, model, options):
    with pytest.raises(al.InputError, match="no column 'T'"):
        al.fit_model(model, heated[["t", "y"]], **options)


def test_a_forgotten_start_is_not_silently_read_from_a_column():
    with pytest.warns(al.FitWarning, match="'k' has no start"):
        al.fit_model(lambda x, a, k: a * x + k, {"x": X, "y": Y, "K": X**2}, start={"a": 1})


@pytest.mark.parametrize(
    ("formula", "start"),
    [
        ("y ~ a*(1 - exp(-k*T*t))", {"a": 5, "k": 0.02}),
        ("y ~ a*T", {"a": 1}),
        ("y ~ t*T", {"t": 1}),
    ],
)
def test_a_prediction_does_not_borrow_another_input_column_or_parameter(heated, formula, start):
    f = al.fit_model(formula, heated.drop(columns=list(start), errors="ignore"), start=start)
    for call in (f.predict, f.band):
        with pytest.raises(al.InputError, match="no column 'T'"):
            call({"t": [2]})


def test_a_trial_does_not_borrow_a_column():
    oats = al.datasets.load("oats")
    y, block, whole = "yield", "block", "variety"
    with pytest.raises(al.InputError, match="no column 'VARIETY'"):
        al.rotation.split_plot(oats, y=y, whole=whole, sub=whole.upper(), block=block)


@each_fitter
@pytest.mark.parametrize("rows", [[3], [3, 5], list(range(12))])
def test_new_points_are_read_by_name(fitter, rows):
    table = pd.DataFrame({"gain": Y, "dose": X, "note": "a"})
    f = fitter("dose", "gain", data=table)
    new = table.iloc[rows]
    for given in (new, new[["dose"]], new.to_dict("list"), new.to_records(), pd.DataFrame(X[rows])):
        assert np.allclose(f.predict(given), f.fitted[rows])
    assert np.allclose(f.predict(table.iloc[3]), [f.fitted[3]])
    for wrong in (new[["gain"]], new.rename(columns={"dose": "other"})):
        with pytest.raises(al.InputError, match="no column 'dose'"):
            f.predict(wrong)


@with_no_start
def test_bands_and_inverses_read_a_table_by_name(name):
    table = pd.DataFrame({"gain": Y, "dose": X, "w": X + 1})
    f, row = FITTERS[name]("dose", "gain", data=table), table.iloc[[3]]
    pd.testing.assert_frame_equal(f.band(row), f.band([3.0]))
    pd.testing.assert_frame_equal(f.inverse(row), f.inverse(Y[3]))
    by_name = f.band(row, kind="prediction", weights="w")
    pd.testing.assert_frame_equal(by_name, f.band([3.0], kind="prediction", weights=4))
    with pytest.raises(al.InputError, match="no column 'gain'"):
        f.inverse(row[["dose"]])


LABELLED, RELABELLED = pd.Series(X), pd.Series(Y, X[::-1].astype(int))
V = pd.DataFrame(np.eye(12), columns=RELABELLED.index)
MISLABELLED = {
    **{name: lambda f=f: f(LABELLED, RELABELLED) for name, f in FITTERS.items()},
    "terms": lambda: al.exponentials.compare(LABELLED, RELABELLED, 1),
    "stevens": lambda: al.iterative.stevens(LABELLED, RELABELLED, 0.7),
    "iteration": lambda: al.iterative.marquardt(LABELLED, RELABELLED, START, model=curve),
    "many": lambda: al.fit_many(LABELLED, RELABELLED.to_frame().T),
    "many, a list": lambda: al.fit_many(X, [pd.Series(Y), RELABELLED]),
    "many, pivoted": lambda: al.fit_many(X, RELABELLED.to_frame().T),
    "many, weights": lambda: al.fit_many(LABELLED, [Y], weights=RELABELLED),
    "by": lambda: al.fit_model("y ~ asymptotic(x)", {"x": X, "y": Y}, by=RELABELLED * 0),
    "covariance": lambda: al.fit_model("y ~ asymptotic(x)", {"x": X, "y": Y}, covariance=V),
    "design": lambda: al.design.covariance(LABELLED, 0.5, weights=RELABELLED),
    "band": lambda: al.fit(X, Y).band(LABELLED, kind="prediction", weights=RELABELLED),
    "decorrelate": lambda: al.rotation.decorrelate(LABELLED, RELABELLED, rho=0.1),
}


@pytest.mark.parametrize("call", MISLABELLED.values(), ids=MISLABELLED)
def test_labels_that_disagree_are_warned_of_once_at_the_callers_line(call):
    with pytest.warns(al.FitWarning, match="different row labels") as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


def test_labels_that_agree_are_not_warned_of():
    named = pd.Series(X, [f"day {day:g}" for day in X])
    for x, labels in ((named, named.index), (pd.Series(X + 1), X + 1), (X[::-1], None)):
        assert (
            len(
                al.fit_many(x, pd.DataFrame([Y if labels is not None else Y[::-1]], columns=labels))
            )
            == 1
        )


@pytest.mark.parametrize("form", [pd.Series, np.array, list, tuple, pd.Categorical, pd.Index])
def test_groups_may_be_given_as_values(form):
    table = pd.DataFrame({"x": np.tile(X, 2), "y": np.append(Y, 2 * Y)})
    f = al.fit_model("y ~ asymptotic(x)", table, by=form(["a"] * 12 + ["b"] * 12))
    alpha = al.fit(X, Y).params["alpha"]
    assert np.allclose(f.params[["alpha[a]", "alpha[b]"]], [alpha, 2 * alpha])
    assert np.isclose(f.predict({"x": 1000, "group": "b"})[0], 2 * alpha)
    assert list(table) == ["x", "y"]
    with pytest.raises(al.InputError, match="differ in length"):
        al.fit_model("y ~ asymptotic(x)", table, by=form(["a", "b"]))


@pytest.mark.parametrize("form", [lambda column: column, np.array, list])
def test_a_trial_takes_values_for_any_column(form):
    oats = al.datasets.load("oats")
    names = {"y": "yield", "rotation": "variety", "dose": "nitrogen", "block": "block"}
    values = {role: form(oats[name]) for role, name in names.items()}
    expected = al.rotation.common_curve(oats, **names)
    for table in (oats, oats[[]]):
        found = al.rotation.common_curve(table, **values)
        assert np.allclose([found.params, found.stderr], [expected.params, expected.stderr])


@with_no_start
@pytest.mark.parametrize("tick", ["ns", "us", "ms", "s", "m", "h", "D", "W", "Y"])
def test_durations_of_any_size(name, tick):
    x, plain = (40 * X).astype(f"m8[{tick}]"), al.fit(X, Y)
    f = FITTERS[name](x, Y)
    assert np.allclose(f.fitted, plain.fitted, rtol=1e-7)
    assert np.allclose(f.band(x[3:5]), plain.band(X[3:5]), rtol=1e-6)
    step = pd.Timedelta(np.array(x[1]).astype("m8[s]")[()] if tick == "Y" else x[1])
    assert np.isclose(f.inverse(8)["x"].iloc[0] / step, plain.inverse(8)["x"].iloc[0], rtol=5e-3)


@pytest.mark.parametrize("method", ["least_squares", "difference"])
@pytest.mark.parametrize("scale", [1e-12, 1 / 480, 1e12])
def test_a_sum_of_exponentials_has_the_same_rates_in_any_units(method, scale):
    one, other = (al.fit_exponentials(x, Y, 1, method=method) for x in (X, X * scale))
    assert np.allclose(
        other.table().loc["half_life1"], one.table().loc["half_life1"] * scale, 1e-5, 0
    )
    assert np.isclose(other.params["rho1"], one.params["rho1"] ** (1 / scale), 1e-5, 0)
    if method == "least_squares":
        assert np.allclose(other.cov, al.fit(X * scale, Y).cov, rtol=1e-4, atol=0)


def test_a_formula_measures_dates_in_days_and_says_so():
    dates = pd.Timestamp("2024-02-25") + pd.to_timedelta(X, unit="D")
    f = al.fit_model("y ~ a - b*r^when", {"when": dates, "y": Y}, start=START)
    assert np.allclose(f.params, al.fit(X, Y).params)
    assert np.allclose(f.predict(["2024-03-01"]), f.fitted[5])
    assert f.notes == ["The model reads when as when (days after 2024-02-25)."]


DAYS = X.astype("m8[D]")
KINDS = {
    "float": X,
    "int": X.astype(int),
    "object": X.astype(object),
    "duration": DAYS,
    "date": np.datetime64("2024-01-01") + DAYS,
    "python dates": (np.datetime64("2024-01-01") + DAYS).astype(object),
    "python durations": DAYS.astype(object),
}


@pytest.mark.parametrize("x", KINDS.values(), ids=KINDS)
@pytest.mark.parametrize(
    "gap", ["mask", np.ma.masked, None, np.nan, pd.NA, pd.NaT, np.datetime64("NaT", "D")], ids=str
)
def test_every_kind_of_gap_in_every_kind_of_x_drops_its_row(x, gap):
    holed = np.ma.array(x, mask=X == 4) if isinstance(gap, str) else [*x[:4], gap, *x[5:]]
    for fitter in FITTERS.values():
        expected = fitter(np.delete(X, 4), np.delete(Y, 4)).fitted
        assert np.allclose(fitter(holed, Y).fitted, expected)
        if isinstance(gap, str):
            assert np.allclose(fitter("x", "y", data={"x": holed, "y": Y}).fitted, expected)
    assert al.fit_many(holed, [Y])["n"].tolist() == [11]
    assert np.isnan(al.fit(x, Y).predict(holed)).tolist() == (X == 4).tolist()


def test_masks_are_kept_on_large_integers_rows_and_groups():
    clock = np.ma.array(2**60 + X.astype(np.int64), mask=X == 4)
    with warnings.catch_warnings(action="ignore"):
        assert al.fit(clock, Y).n == 11
    rows = [np.ma.array(np.where(X == 4, 999, Y), mask=X == 4)] * 2
    assert np.allclose(al.fit_many(X, rows)["rss"], al.fit(np.delete(X, 4), np.delete(Y, 4)).rss)
    groups = np.ma.array(["a"] * 12, mask=X == 4)
    assert al.fit_model("y ~ asymptotic(x)", {"x": X, "y": Y}, by=groups).n == 11


def test_a_duration_is_never_taken_for_a_plain_number():
    with pytest.raises(al.InputError, match="must hold numbers"):
        al.fit(X, Y).predict([np.timedelta64(3, "h"), None])


@pytest.mark.parametrize("tick", ["ms", "s", "m"])
@pytest.mark.parametrize(
    "options",
    [{"method": m} for m in ("stevens", "marquardt", "pimentel_gomes", "hartley_booker_one_step")]
    + [{"method": "guess_alpha", "start": 10.5}],
    ids=lambda options: options["method"],
)
def test_the_classical_methods_take_short_durations(options, tick):
    f = al.fit(X.astype(f"m8[{tick}]"), Y, **options)
    assert np.allclose(f.fitted, al.fit(X * 10 / 11, Y, **options).fitted, rtol=1e-6)
    assert any("In path, rho" in note for note in f.notes)


@with_no_start
@pytest.mark.usefixtures("any_status")
def test_seconds_on_a_clock_are_far_from_midnight_and_still_fit(name):
    clock, plain = pd.Timedelta(hours=10) + pd.to_timedelta(X, unit="s"), al.fit(X, Y)
    f = FITTERS[name](clock, Y)
    assert np.allclose(f.predict(clock), plain.fitted, rtol=1e-7)
    seconds = (f.inverse(8)["x"].iloc[0] - clock[0]).total_seconds()
    assert np.isclose(seconds, plain.inverse(8)["x"].iloc[0], rtol=1e-5)


def test_a_loosely_named_response_is_found_again_for_an_inverse():
    table = pd.DataFrame({"x": X, "y": Y})
    f = al.fit_model("Y ~ asymptotic(X)", table)
    pd.testing.assert_frame_equal(f.inverse(table.iloc[[3]]), f.inverse(Y[3]))


def test_a_lone_column_of_another_name_serves_only_a_fit_that_had_no_names():
    other = pd.DataFrame({"temperature": [3.0]})
    assert np.allclose(al.fit(X, Y).predict(other), al.fit(X, Y).fitted[3])
    with pytest.raises(al.InputError, match="no column 'x'"):
        al.fit("x", "y", data={"x": X, "y": Y}).predict(other)
    with pytest.raises(al.InputError, match="no column 'x'"):
        al.fit(X, Y).predict({"y": [3.0]})


def test_new_weights_do_not_borrow_the_input():
    with pytest.raises(al.InputError, match="no column 'W'"):
        al.fit("w", "y", data={"w": X, "y": Y}).band({"w": [9]}, kind="prediction", weights="W")


@pytest.mark.usefixtures("any_status")
def test_large_integers_stay_exact_beside_a_nan():
    clock = [np.nan, *(2**60 + step for step in range(1, 12))]
    assert np.allclose(al.fit(clock, Y).fitted, al.fit(X[1:], Y[1:]).fitted)
