import numpy as np
import pandas as pd
import pytest
from brute_force import least_rss

import asymlearn as al

X = np.array([0, 1, 2, 4, 5, 7, 10.0])
GOOD = 10 - 6 * 0.6**X


@pytest.mark.parametrize(
    "options",
    [{}, {"weights": [1, 2, 0, 1, 5, 1, 3]}, {"fixed": {"alpha": 9}}, {"fixed": {"beta": 5}}],
)
def test_each_row_is_what_fit_gives(options, any_status):
    rng = np.random.default_rng(3)
    rows = GOOD + rng.standard_normal((150, 7)) * np.geomspace(0.01, 30, 150)[:, None]
    rows[::3, 1], rows[::4, 6] = np.nan, np.nan
    before = rows.copy()
    table = al.fit_many(X, rows, origin=1, **options)
    assert np.array_equal(rows, before, equal_nan=True)
    for y, row in zip(rows, table.itertuples(), strict=True):
        f = al.fit(X, y, origin=1, **options)
        assert (row.status, row.n, row.origin) == (f.status, f.n, f.origin)
        expected = pytest.approx([*f.params, f.rss], rel=1e-8, nan_ok=True)
        assert [row.alpha, row.beta, row.rho, row.rss] == expected


def test_rows_stay_in_order_across_batches():
    rho = np.linspace(0.05, 0.95, 20_000)
    rows = 3 - 2 * rho[:, None] ** X
    rows[9000::7, 3], rows[17_000] = np.nan, np.inf
    table = al.fit_many(X, rows)
    rho[17_000] = np.nan
    assert np.allclose(table["rho"], rho, rtol=1e-10, equal_nan=True)


def test_pure_noise_reaches_the_global_optimum():
    rows = np.random.default_rng(8).standard_normal((300, 7))
    assert np.allclose(al.fit_many(X, rows)["rss"], [least_rss(X, y) for y in rows], rtol=1e-9)


@pytest.mark.parametrize(
    ("bad", "status"),
    [
        ([np.nan] * 7, "too_few_points"),
        ([1, 2] + [None] * 5, "too_few_points"),
        ([np.inf, *GOOD[1:]], "invalid"),
        (["lost", *GOOD[1:]], "invalid"),
        (list(GOOD[1:]), "invalid"),
        (list(GOOD * 1e300), "invalid"),
        (None, "invalid"),
    ],
)
def test_a_bad_row_gets_its_own_status_and_spoils_no_other(bad, status):
    table = al.fit_many(X, [list(GOOD), bad, list(GOOD)])
    assert list(table["status"]) == ["ok", status, "ok"]
    assert table.loc[1, ["alpha", "beta", "rho", "rss"]].isna().all()
    assert np.allclose(table.loc[[0, 2], ["alpha", "beta", "rho"]], [10, 6, 0.6])


def test_a_table_keeps_its_labels():
    table = al.fit_many(X, pd.DataFrame([GOOD, 2 * GOOD], index=["well A", "well A"]))
    assert list(table.columns[:5]) == ["alpha", "beta", "rho", "rss", "status"]
    assert list(table.loc["well A", "alpha"]) == pytest.approx([10, 20])


def test_masked_values_and_missing_x_are_dropped():
    rows = np.ma.masked_equal([[*GOOD[:-1], -999, 55]], -999)
    assert al.fit_many([*X, None], rows).loc[0, ["rho", "n"]].tolist() == pytest.approx([0.6, 6])


def test_a_moved_origin_is_announced():
    with pytest.warns(al.FitWarning, match="For 1 series"):
        table = al.fit_many(X + 2000, [GOOD, 1 - 0.99**X])
    assert list(table["origin"]) == [2000, 0]
    assert list(table["beta"]) == pytest.approx([6, 0.99**-2000])


def test_dates():
    table = al.fit_many(pd.Timestamp("2020-01-01") + pd.to_timedelta(X, "D"), [GOOD])
    assert table.loc[0, ["origin", "rho"]].tolist() == [pd.Timestamp("2020"), pytest.approx(0.6)]


def test_no_rows_give_an_empty_table():
    assert al.fit_many(X, np.empty((0, 7))).shape == (0, 8)


@pytest.mark.parametrize("rows", [GOOD, list(GOOD), np.ones((7, 3)), "plate.csv", None])
def test_the_wrong_shape_is_an_error(rows):
    with pytest.raises(al.InputError, match="one series in each row"):
        al.fit_many(X, rows)
