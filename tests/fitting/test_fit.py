"""The estimates, the statuses and the handling of input."""

import datetime as dt
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from brute_force import least_rss
from scipy.optimize import curve_fit

import asymlearn as al

X = np.array([0.0, 1, 2, 3, 5, 8, 13])
Y = np.array([2.1, 4.9, 7.2, 8.1, 9.5, 9.7, 10.2])


@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize("rho", [1e-4, 0.01, 0.3, 0.9, 0.999, 1.001, 1.5, 4])
@pytest.mark.parametrize("scale", [1e-9, 1, -1e9])
def test_noise_free_data_fit_exactly(rho, scale):
    x = np.arange(8.0)
    y = scale * (7 - 3 * rho**x)
    f = al.fit(x, y)
    assert list(f.params) == pytest.approx([7 * scale, 3 * scale, rho], rel=1e-8, abs=0)
    assert np.abs(f.residuals).max() < 1e-12 * np.abs(y).max()


@pytest.mark.usefixtures("any_status")
@pytest.mark.parametrize(
    "rate", [sign * 10.0**-power for sign in (1, -1) for power in range(1, 12)]
)
def test_accurate_as_rho_passes_through_one(rate):
    def curve(x):
        return 2 - np.expm1(-rate * x) / rate

    f = al.fit(X, curve(X))
    assert f.rate == pytest.approx(rate, rel=1e-9, abs=2e-15)
    assert f.predict([4.5, 30]) == pytest.approx(curve(np.array([4.5, 30])), rel=1e-11)
    assert f.status == ("ok" if rate > 0 else "no_asymptote")


@pytest.mark.parametrize(
    ("y", "status", "words", "fitted"),
    [
        ([1, 2, 4, 8, 16], "no_asymptote", "larger x", [1, 2, 4, 8, 16]),
        ([0.3, 0.4, 0.5, 0.6, 0.7], "linear", "straight line", [0.3, 0.4, 0.5, 0.6, 0.7]),
        ([0, 1.2, 2, 2.8, 4], "linear", "straight line", [0.08, 1.04, 2, 2.96, 3.92]),
        ([1, 5, 5, 5, 5], "step", "first two", [1, 5, 5, 5, 5]),
        ([1, 5.3, 4.9, 4.9, 4.9], "step", "first two", [1, 5, 5, 5, 5]),
        ([5, 5, 5, 5, 1], "step", "last two", [5, 5, 5, 5, 1]),
        ([0.1] * 5, "flat", "does not change", [0.1] * 5),
        ([0] * 5, "flat", "does not change", [0] * 5),
        ([0.3, 0.1 + 0.2, 0.3, 0.3, 0.3], "flat", "does not change", [0.3] * 5),
    ],
)
def test_each_kind_of_curve_is_returned_with_a_warning(y, status, words, fitted):
    with pytest.warns(al.FitWarning, match=words) as caught:
        f = al.fit([0.1, 0.2, 0.3, 0.4, 0.5], y)
    assert (f.status, len(caught), caught[0].filename) == (status, 1, __file__)
    assert f.fitted == pytest.approx(fitted, abs=1e-12)
    assert status in f.summary()
    if status in ("step", "flat"):
        assert np.isinf(f.table()["stderr"]).all()
    for method in ("profile", "wald", "bootstrap"):
        assert not f.conf_int(method=method, rng=1).isna().any(axis=None)
    assert not f.band([0.1, 0.25, 0.9], kind="prediction").isna().any(axis=None)
    assert f.plot().axes[0].lines


def test_equal_group_means_are_flat():
    with pytest.warns(al.FitWarning, match="flat"):
        f = al.fit([1, 1, 2, 2, 3, 3], [4, 6, 3, 7, 5, 5])
    assert (f.rss, f.params["alpha"], f.params["beta"]) == pytest.approx((10, 5, 0))
    assert np.isnan(f.rate)


def test_of_two_equal_valleys_the_one_with_an_asymptote_wins():
    with pytest.warns(al.FitWarning, match="first two"):
        assert al.fit(range(6), [0, 5, 4, 4, 3, 8]).rate > 0


def test_three_points_interpolate_and_say_that_nothing_is_known_of_the_noise():
    with pytest.warns(al.FitWarning, match="as many points"):
        f = al.fit([0, 1, 2], [1, 5, 7])
    assert list(f.params) == pytest.approx([9, 8, 0.5])
    assert np.isinf(f.stderr).all()
    assert f.conf_int().to_numpy().tolist() == [[-np.inf, np.inf]] * 2 + [[0, np.inf]]
    assert np.isinf(f.band(1)[["lower", "upper"]]).all(axis=None)
    assert np.isinf(f.inverse(6)[["lower", "upper"]]).all(axis=None)


@pytest.mark.parametrize("rate", [-3, 0.01, 2, 500])
@pytest.mark.parametrize("noise", [1e-6, 1, 1000])
def test_a_very_long_series_has_the_optimum_of_its_means(rate, noise, any_status):
    rng = np.random.default_rng(4)
    x = np.r_[0, 1, rng.random(298)]
    y = np.exp(-rate * x)[:, None] + noise * rng.standard_normal((300, 100))
    means = y.mean(axis=1)
    between = al.fit(x.repeat(100), y.ravel()).rss - np.sum((y - means[:, None]) ** 2)
    assert between / 100 == pytest.approx(least_rss(x, means), rel=1e-7, abs=0)


class TestOrigin:
    @pytest.mark.parametrize("start", [2000, -2000, 1.7e9, 1.7e15])
    def test_moves_when_beta_cannot_be_represented(self, start):
        with pytest.warns(al.FitWarning, match="origin has moved"):
            f = al.fit(start + X, Y)
        plain = al.fit(X, Y)
        assert f.origin == start
        assert np.allclose(f.params, plain.params, rtol=1e-11)
        assert np.allclose(f.stderr, plain.stderr, rtol=1e-9)
        assert f.predict(start + 4) == pytest.approx(plain.predict(4), rel=1e-12)
        assert f"{abs(start):.0f})" in f.summary().splitlines()[0]

    def test_stays_when_it_can(self):
        f = al.fit(2000 + np.arange(9), 5 - 3 * 0.95 ** np.arange(9))
        assert f.origin == 0
        assert f.params["beta"] == pytest.approx(3 * 0.95**-2000, rel=1e-8)

    def test_can_be_chosen(self):
        f = al.fit(X, 7 - 4 * 0.5**X, origin=2)
        assert (f.origin, f.params["beta"]) == pytest.approx((2, 1))


class TestTime:
    START = pd.Timestamp("2024-02-25")

    @pytest.mark.parametrize(
        "convert",
        [
            lambda dates: dates,
            pd.Series,
            list,
            lambda dates: dates.to_numpy().astype("datetime64[D]"),
            lambda dates: [date.date() for date in dates],
            lambda dates: pd.Series(dates.tz_localize("UTC").tz_convert("Asia/Tokyo")),
        ],
    )
    def test_dates_are_days_from_the_first(self, convert):
        dates = convert(self.START + pd.to_timedelta(X, "D"))
        f = al.fit(dates, Y)
        assert np.allclose(f.params, al.fit(X, Y).params, rtol=1e-12)
        assert np.allclose(f.predict(dates), f.fitted)
        assert np.allclose(f.band(dates)["fit"], f.fitted)
        assert "per day" in f.summary()

    def test_answers_come_back_as_dates(self):
        f = al.fit(self.START + pd.to_timedelta(X, "D"), 7 - 4 * 0.5**X, origin="2024-02-26")
        assert (f.origin, f.params["beta"]) == (pd.Timestamp("2024-02-26"), pytest.approx(2))
        assert f.inverse(6)["x"].iloc[0].round("s") == pd.Timestamp("2024-02-27")
        assert f.predict("2024-02-27") == pytest.approx(6)
        with pytest.raises(al.InputError, match="only dates"):
            f.predict(2)

    def test_durations_are_days(self):
        f = al.fit([dt.timedelta(hours=hours) for hours in X], Y)
        assert f.rate == pytest.approx(24 * al.fit(X, Y).rate)

    def test_a_nanosecond_clock_keeps_every_digit(self):
        clock = 1_700_000_000_000_000_001 + X.astype(np.int64)
        with pytest.warns(al.FitWarning, match="1700000000000000001"):
            f = al.fit(clock, Y)
        assert f.rate == pytest.approx(al.fit(X, Y).rate, rel=1e-12)
        assert np.allclose(f.predict(clock[2:]), f.fitted[2:])

    def test_a_rho_that_underflows_is_explained(self):
        f = al.fit(X * 1e-9, Y)
        assert f.half_life == pytest.approx(1e-9 * al.fit(X, Y).half_life, rel=1e-11, abs=0)
        assert "Use the rate" in f.notes[0]


class TestWeights:
    def test_match_scipy(self):
        weights = np.array([4, 1, 0.3, 2, 9, 1, 0.5])
        params, cov = curve_fit(
            lambda x, a, b, r: a - b * r**x, X, Y, (10, 8, 0.6), weights**-0.5, xtol=1e-14, ftol=0
        )
        f = al.fit(X, Y, weights=weights)
        assert np.allclose(f.params, params, rtol=1e-7)
        assert np.allclose(f.cov, cov, rtol=1e-5)

    def test_whole_weights_act_as_repeats(self):
        counts = [1, 3, 2, 1, 1, 4, 2]
        weighted, repeated = (
            al.fit(X, Y, weights=counts),
            al.fit(X.repeat(counts), Y.repeat(counts)),
        )
        assert np.allclose([*weighted.params, weighted.rss], [*repeated.params, repeated.rss])

    def test_relative_weights_recover_a_decay_over_nine_decades(self):
        x = np.arange(10.0)
        y = 1 + 1e9 * 0.1**x
        assert list(al.fit(x, y, weights=y**-2).params) == pytest.approx([1, -1e9, 0.1], rel=1e-9)


class TestFixed:
    @pytest.mark.parametrize(
        "names",
        ["alpha", "beta", "rho", "alpha beta", "alpha rho", "beta rho"],
    )
    def test_match_scipy_on_the_remaining_parameters(self, names):
        start = {"alpha": 10.5, "beta": 8.5, "rho": 0.6}
        fixed = {name: start.pop(name) for name in names.split()}

        def curve(x, *free):
            p = fixed | dict(zip(start, free, strict=True))
            return p["alpha"] - p["beta"] * p["rho"] ** (x + 1)

        params, cov = curve_fit(curve, X, Y, list(start.values()), xtol=1e-14, ftol=1e-15)
        f = al.fit(X + 1, Y, fixed=fixed)
        assert np.allclose(f.params[list(start)], params, rtol=1e-6)
        assert np.allclose(f.cov.loc[list(start), list(start)], cov, rtol=1e-4)
        assert f.params[list(fixed)].to_dict() == fixed
        assert (f.stderr[list(fixed)] == 0).all()
        assert f.df_resid == len(X) - len(start)
        assert f.summary().count("fixed") >= len(fixed)

    def test_everything_fixed_just_evaluates(self):
        f = al.fit(X, Y, fixed={"alpha": 10, "beta": 8, "rho": 0.6})
        assert f.rss == pytest.approx(np.sum((Y - 10 + 8 * 0.6**X) ** 2))
        assert f.band(1).iloc[0].tolist() == pytest.approx([5.2] * 3)

    @pytest.mark.parametrize("rho", [0.1, 0.3, 0.7, 0.123456789, 0.99])
    def test_a_fixed_rho_comes_back_unchanged(self, rho):
        assert al.fit(X, Y, fixed={"rho": rho}).params["rho"] == rho

    def test_a_decay_to_zero_is_accurate_far_into_its_tail(self):
        f = al.fit(X, 3 * 0.5**X, fixed={"alpha": 0})
        assert f.predict(200) == pytest.approx(3 * 0.5**200, rel=1e-9, abs=0)

    def test_rho_fixed_at_one_is_the_least_squares_line(self):
        with pytest.warns(al.FitWarning, match="line"):
            f = al.fit(X, Y, fixed={"rho": 1})
        assert f.fitted == pytest.approx(np.polyval(np.polyfit(X, Y, 1), X))

    @pytest.mark.parametrize("beta", [-50, -1, 0.01, 3, 1e4])
    def test_a_badly_chosen_beta_still_gets_the_optimum(self, beta, any_status):
        f = al.fit(X - 2, Y, fixed={"beta": beta})
        assert f.rss == pytest.approx(least_rss(X - 2, Y, beta=beta), rel=1e-8)

    def test_two_x_values_are_enough_for_two_parameters(self):
        f = al.fit([0, 0, 2, 2], [7, 9, 1, 3], fixed={"alpha": 0})
        assert list(f.params) == pytest.approx([0, -8, 0.5])


class TestInput:
    def test_gaps_are_dropped_and_counted(self):
        x = [*X, None, 4, 6, 7]
        y = pd.array([*Y, 3, pd.NA, 9, 9], dtype="Float64")
        f = al.fit(x, y, weights=[1] * 9 + [0, np.nan])
        assert (f.n, f.n_dropped, f.df_resid, list(f.used)) == (7, 4, 4, [True] * 7 + [False] * 4)
        assert np.allclose(f.params, al.fit(X, Y).params)
        assert "4 more dropped" in f.summary()

    @pytest.mark.parametrize("labels", [range(1, 8), range(6, -1, -1)])
    def test_series_with_different_labels_are_paired_by_position_with_a_warning(self, labels):
        with pytest.warns(al.FitWarning, match="paired by position"):
            assert al.fit(pd.Series(X), pd.Series(Y, labels)).rss == al.fit(X, Y).rss

    def test_a_mask_hides_its_value(self):
        masked = np.ma.masked_equal([*Y, -999], -999)
        assert al.fit([*X, 20], masked).rss == pytest.approx(al.fit(X, Y).rss)

    @pytest.mark.parametrize(
        "convert",
        [tuple, pd.Series, pd.DataFrame, lambda v: v[:, None], lambda v: list(map(Decimal, v))],
    )
    def test_containers(self, convert):
        assert al.fit(convert(X), convert(Y)).rss == al.fit(X, Y).rss

    def test_small_integer_types_do_not_overflow(self):
        x, y = np.array([-120, -60, 0, 120], np.int8), np.array([250, 130, 70, 25], np.uint8)
        assert al.fit(x, y).params["alpha"] == pytest.approx(10)

    def test_the_data_are_neither_changed_nor_shared(self):
        x, y, weights = X[::-1].copy(), Y[::-1].copy(), np.full(7, 2.0)
        f = al.fit(x, y, weights=weights)
        before = f.summary()
        assert (list(x), list(y), list(weights)) == (list(X[::-1]), list(Y[::-1]), [2] * 7)
        x[:], y[:], weights[:], f.fitted[:], f.used[:] = 0, 0, 0, 0, False
        params = f.params
        params.iloc[0], params.index.name = 0, "changed"
        assert (f.summary(), f.params.index.name) == (before, None)

    @pytest.mark.parametrize(
        ("arguments", "words"),
        [
            ({"y": Y[:-1]}, "differ in length: 7 and 6"),
            ({"x": [1, 1, 1, 1, 2, 2, 2]}, "at least 3 distinct"),
            ({"x": [], "y": []}, "nothing to fit"),
            ({"y": [np.nan] * 7}, "nothing to fit"),
            ({"y": [*Y[:-1], np.inf]}, "y has an infinite"),
            ({"x": [-np.inf, *X[1:]]}, "x has an infinite"),
            ({"y": [*Y[:-1], "<1"]}, r"text '<1' \(value 7\)"),
            ({"y": ["1", "2", "3", "4", "lost", "6", "7"]}, "text 'lost'"),
            ({"x": [str(value) for value in X]}, "text '0.0'"),
            ({"y": Y + 1j}, "complex"),
            ({"y": pd.date_range("2020", periods=7)}, "dates"),
            ({"y": np.ones((7, 2))}, "fit_many"),
            ({"y": Y * 1e200}, "other units"),
            ({"y": Y * 1e-200}, "other units"),
            ({"x": "dose"}, "data="),
            ({"x": "dose", "data": {"Day": X}}, "no column 'dose'.*'Day'"),
            ({"x": "AB", "data": {"a b": X, "Ab": X}}, "could be any"),
            ({"data": "trial.csv"}, "read_table"),
            ({"weights": -np.ones(7)}, "negative"),
            ({"weights": [1, 2]}, "differ in length"),
            ({"weights": np.full(7, np.inf)}, "infinite"),
            ({"fixed": {"gamma": 1}}, "one of 'alpha'"),
            ({"fixed": {"rho": 0}}, "above 0"),
            ({"fixed": {"rho": 0.5, "rate": 1}}, "only one"),
            ({"fixed": {"alpha": np.nan}}, "finite number"),
            ({"fixed": {"beta": 0}}, "no curve"),
            ({"fixed": {"beta": 1, "rho": 1e300}}, "overflows"),
            ({"fixed": "alpha"}, "dict"),
            ({"origin": np.inf}, "origin"),
            ({"method": "magic"}, "least_squares"),
        ],
    )
    def test_bad_input_names_its_cause(self, arguments, words):
        with pytest.raises(al.InputError, match=words):
            al.fit(**{"x": X, "y": Y} | arguments)


def test_importing_and_fitting_load_no_heavy_library():
    program = (
        "import sys, asymlearn as al; al.fit([0, 1, 2, 3], [1, 5, 7, 8.1]).summary();"
        "print([m for m in ('sympy', 'matplotlib', 'ipywidgets', 'openpyxl') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
