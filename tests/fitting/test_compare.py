"""Only what is comparable is compared."""

import numpy as np
import pandas as pd
import pytest

import asymlearn as al

X = np.tile(np.arange(7.0), 2)
NOISE = np.random.default_rng(0).normal(0, 0.15, 14) * (X > 0)
TABLE = pd.DataFrame({"x": X, "y": (10 - 8 * 0.6**X + NOISE).round(1), "w": np.arange(1, 15)})
TABLE["g"] = np.repeat(["a", "b"], 7)
V = 0.6 ** np.abs(np.subtract.outer(range(14), range(14))) * np.outer(TABLE.w, TABLE.w) ** 0.1
SHUFFLE = np.random.default_rng(1).permutation(14)[::-1]
FORMULA = "y ~ asymptotic(x)"


def larger(table, **options):
    start = {"a": 10, "b": 8, "r": 0.6, "c": 0}
    return al.fit_model("y ~ a - b*r^x + c*x", table, start=start, **options)


@pytest.mark.parametrize("nested", [True, False])
@pytest.mark.usefixtures("any_status")
def test_only_least_squares_fits_are_compared(nested):
    for small in (
        al.fit(X, TABLE.y, method="patterson"),
        al.fit(X, TABLE.y, method="guess_alpha", start=11),
        al.fit(X, TABLE.y, method="hartley_booker_one_step"),
        al.fit_exponentials(X, TABLE.y, 1, method="difference"),
    ):
        with pytest.raises(al.InputError, match="not by least squares"):
            al.compare(small, larger(TABLE), nested=nested)


def test_the_same_rows_are_recognised_in_any_order_units_or_form_of_weights():
    large = larger(TABLE, weights="w")
    small = al.fit("x", "y", data=TABLE, weights="w")
    expected = (small.rss - large.rss) / (large.rss / 10)
    for same in (
        al.fit("x", "y", data=TABLE.iloc[SHUFFLE], weights="w"),
        al.fit(X + 1, TABLE.y, weights=TABLE.w),
        al.fit(X * 24, TABLE.y, weights=TABLE.w, method="stevens"),
        al.fit_model(FORMULA, TABLE, covariance=np.diag(1 / TABLE.w)),
    ):
        assert np.isclose(al.compare(same, large)["F"].iloc[1], expected, rtol=1e-5)


def test_weights_and_covariances_must_be_on_the_same_rows():
    reordered = V[np.ix_(SHUFFLE, SHUFFLE)]
    for small, large in (
        (al.fit(X, TABLE.y, weights=TABLE.w), larger(TABLE, weights=TABLE.w.to_numpy()[::-1])),
        (al.fit_model(FORMULA, TABLE, covariance=V), larger(TABLE, covariance=reordered)),
    ):
        with pytest.raises(al.InputError, match="same weights"):
            al.compare(small, large)
        assert al.compare(small, large, nested=False)["aic"].tolist() == [small.aic, large.aic]


def test_equal_readings_in_different_rows_are_not_the_same_rows():
    table = TABLE.assign(y=TABLE.y.where(~TABLE.index.isin([5, 6, 12]), 9.5))
    without = {row: table.assign(y=table.y.where(table.index != row)) for row in (5, 6, 12)}
    for small, large in (
        (al.fit("x", "y", data=without[5]), larger(without[6])),
        (al.fit("x", "y", data=without[5]), larger(without[12])),
        (al.fit("x", "y", data=table.drop(5)), larger(table.drop(6))),
        (al.fit(X, np.roll(table.y, 1)[np.r_[0, 2:14, 1]]), larger(table)),
    ):
        with pytest.raises(al.InputError, match="same rows"):
            al.compare(small, large)


def test_two_exact_fits_are_not_told_apart_by_rounding():
    exact = TABLE.assign(y=10 - 8 * 0.61**X)
    tested = al.compare(al.fit("x", "y", data=exact), larger(exact)).iloc[1]
    assert (tested["F"], tested["p_value"]) == (0, 1)
