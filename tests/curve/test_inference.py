"""Intervals, bands, inverse prediction, other forms and lack of fit."""

import numpy as np
import pytest
from brute_force import constraint, least_rss, profile_t
from scipy import stats
from scipy.optimize import curve_fit

import asymlearn as al

DAYS, WEIGHT = al.datasets.load("wtloss").to_numpy().T
BOX = al.datasets.load("boxbod").to_numpy().T
EXACT = {"xtol": 1e-14, "ftol": 1e-15}


class TestProfile:
    @pytest.mark.parametrize(
        ("fixed", "name"),
        [
            ({}, "alpha"),
            ({}, "beta"),
            ({}, "rho"),
            ({"alpha": 80}, "beta"),
            ({"beta": -100}, "alpha"),
        ],
    )
    def test_limits_lie_on_the_threshold(self, fixed, name):
        weights = 1 + DAYS / 50
        for limit in al.fit(DAYS, WEIGHT, weights=weights, fixed=fixed).conf_int().loc[name]:
            t = profile_t(DAYS, WEIGHT, weights, 3 - len(fixed), fixed, **constraint(name, limit))
            assert t == pytest.approx(1, abs=1e-7)

    def test_a_limit_that_does_not_exist_is_infinite(self):
        f = al.fit(*BOX)
        lower, upper = f.conf_int().loc["alpha"]
        assert (profile_t(*BOX, alpha=lower), upper) == (pytest.approx(1), np.inf)
        assert profile_t(*BOX, alpha=1e7) < 1
        assert "never levels off" in f.summary()

    def test_the_set_has_the_piece_that_the_interval_leaves_out(self):
        found = al.fit(*BOX).conf_set("alpha")
        (_, floor), (ceiling, _) = found.intervals
        assert [profile_t(*BOX, alpha=end) for end in (floor, ceiling)] == pytest.approx([1, 1])
        assert (found.length, 0 in found, 250 in found) == (np.inf, False, True)

    def test_beta_far_from_the_data(self):
        x = DAYS + 3000
        for limit in al.fit(x, WEIGHT).conf_int().loc["beta"]:
            assert profile_t(x, WEIGHT, beta=limit) == pytest.approx(1, abs=1e-5)

    def test_the_half_life_follows_the_rate(self, wtloss):
        rate, half_life = wtloss.conf_int(parameters=["rate", "half_life"]).to_numpy()
        assert half_life == pytest.approx(np.log(2) / rate[::-1])

    def test_noise_free_data_give_intervals_of_no_width(self):
        x = np.arange(6)
        f = al.fit(x, 9 - 4 * 0.5**x)
        for method in ("profile", "wald", "bootstrap"):
            assert np.allclose(f.conf_int(method=method, rng=0).T, [9, 4, 0.5], rtol=1e-10)


def test_wald_intervals_use_students_t(wtloss):
    expected = stats.t.interval(0.9, 49, wtloss.params, wtloss.stderr)
    assert np.allclose(wtloss.conf_int(method="wald", level=0.9).T, expected)


def test_standard_errors_near_a_line_tend_to_those_of_a_parabola(any_status):
    x = np.arange(7.0)
    y = x + 0.1 * np.array([-1, 1, 1, 0, -1, -1, 1])  # a cubic, orthogonal to every parabola
    (_, slope, _), cov = np.polyfit(x, y, 2, cov=True)
    for bend in (0, 1e-9, -1e-9):
        f = al.fit(x, y + bend * x**2)
        assert f.table()["stderr"]["rate"] == pytest.approx(2 * cov[0, 0] ** 0.5 / slope, rel=1e-6)


class TestBootstrap:
    def test_is_repeatable(self, wtloss):
        first, second, other = (wtloss.conf_int(method="bootstrap", rng=seed) for seed in (1, 1, 2))
        assert first.equals(second)
        assert not first.equals(other)

    def test_is_close_to_the_profile_on_a_well_determined_curve(self):
        f = al.fit(DAYS, WEIGHT, weights=1 + DAYS / 50)
        difference = f.conf_int(method="bootstrap", replicates=9999, rng=1) - f.conf_int()
        assert (difference.abs().max(axis=1) < 0.15 * f.stderr).all()

    def test_replicates_without_an_asymptote_make_the_limit_infinite(self):
        pasture = al.fit("time", "yield", data=al.datasets.load("pasture"))
        limits = pasture.conf_int(method="bootstrap", rng=1)
        assert limits.loc["rho", "upper"] > 1
        assert limits.loc["alpha", "upper"] == np.inf
        assert 67 < limits.loc["alpha", "lower"] < pasture.params["alpha"]


@pytest.mark.parametrize("method", ["profile", "bootstrap"])
def test_intervals_cover_the_truth_at_their_level_with_six_points(method):
    rng, x, truth, trials = np.random.default_rng(5), np.arange(6), np.array([10, 8, 0.5]), 400
    hits = 0
    for y in 10 - 8 * 0.5**x + 0.1 * rng.standard_normal((trials, 6)):
        limits = al.fit(x, y).conf_int(method=method, level=0.8, replicates=499, rng=rng)
        hits += (limits["lower"] <= truth) & (truth <= limits["upper"])
    assert (np.abs(hits / trials - 0.8) < 3 * np.sqrt(0.8 * 0.2 / trials)).all()


@pytest.mark.parametrize("method", ["profile", "bootstrap"])
def test_a_fit_that_steepens_by_chance_does_not_rule_out_the_true_asymptote(method):
    x = np.arange(10)
    y = 10 - 8 * 0.97**x + 0.3 * np.array([1, 1, 0, -1, 1, -2, -1, 1, 0, 1])
    with pytest.warns(al.FitWarning, match="no asymptote"):
        lower, upper = al.fit(x, y).conf_int(method=method, rng=1).loc["alpha"]
    assert profile_t(x, y, alpha=10) < 1
    assert lower < 10 < upper


class TestBands:
    @pytest.mark.parametrize("at", [0, 100, 700])
    def test_wald_band_matches_a_refit_with_the_height_as_a_parameter(self, wtloss, at):
        def curve(x, height, alpha, rate):
            return alpha + (height - alpha) * np.exp(-rate * (x - at))

        start = (wtloss.predict(at)[0], 81, 0.005)
        (height, *_), cov = curve_fit(curve, DAYS, WEIGHT, start, **EXACT)
        for options, extra in (
            ({}, 0),
            ({"kind": "prediction", "weights": 4}, wtloss.sigma**2 / 4),
        ):
            expected = stats.t.interval(0.95, 49, height, np.sqrt(cov[0, 0] + extra))
            assert wtloss.band(at, **options).iloc[0].tolist() == pytest.approx([height, *expected])

    @pytest.mark.parametrize("at", [0, 4, 30])
    def test_profile_band_lies_on_the_threshold(self, at):
        for limit in al.fit(*BOX).band(at, method="profile").iloc[0, 1:]:
            assert profile_t(*BOX, point=(at, limit)) == pytest.approx(1, abs=1e-6)

    def test_profile_prediction_limit_is_the_new_point_that_reaches_the_threshold(self, wtloss):
        threshold = wtloss.rss * (1 + stats.t.ppf(0.975, 49) ** 2 / 49)
        for limit in wtloss.band(400, kind="prediction", method="profile").iloc[0, 1:]:
            assert least_rss([*DAYS, 400], [*WEIGHT, limit]) == pytest.approx(threshold)

    def test_a_missing_x_gives_a_missing_row(self, wtloss):
        assert wtloss.band([1, None]).isna().sum(axis=1).tolist() == [0, 3]

    def test_a_weighted_fit_says_what_it_assumes_of_a_new_point(self):
        with pytest.warns(al.FitWarning, match="weight 1"):
            al.fit(DAYS, WEIGHT, weights=1 + DAYS).band(5, kind="prediction")


class TestInverse:
    def test_a_height(self, wtloss):
        x, lower, upper = wtloss.inverse(110).iloc[0]
        assert wtloss.predict(x) == pytest.approx(110)
        for limit in (lower, upper):
            assert profile_t(DAYS, WEIGHT, point=(limit, 110)) == pytest.approx(1, abs=1e-6)

    def test_a_fraction_of_the_plateau_allows_for_the_plateau_being_estimated(self):
        co2 = al.datasets.load("co2").query("plant == 'Qn2'")
        dose, uptake = co2["concentration"], co2["uptake"]
        f = al.fit(dose, uptake)
        x, lower, upper = f.inverse(fraction=0.95).iloc[0]
        assert f.predict(x) == pytest.approx(0.95 * f.params["alpha"])
        for limit in (lower, upper):
            assert profile_t(dose, uptake, fraction=(limit, 0.95)) == pytest.approx(1, abs=1e-6)

    def test_one_reading_gives_where_the_prediction_band_reaches_it(self, wtloss):
        limits = wtloss.inverse(130, kind="prediction").iloc[0, 1:]
        band = wtloss.band(limits, kind="prediction", method="profile")
        assert [band["lower"].iloc[0], band["upper"].iloc[1]] == pytest.approx([130, 130])

    def test_near_the_plateau_there_is_no_upper_limit(self, wtloss):
        assert np.isfinite(wtloss.inverse(83).iloc[0]).tolist() == [True, True, False]
        assert al.fit(*BOX).inverse(fraction=0.95)["upper"].iloc[0] == np.inf

    def test_beyond_the_plateau_the_curve_never_arrives(self, wtloss):
        with pytest.warns(al.FitWarning, match="never reaches"):
            possible, impossible = wtloss.inverse([79, 50]).to_numpy()
        assert profile_t(DAYS, WEIGHT, point=(possible[1], 79)) == pytest.approx(1, abs=1e-6)
        assert [possible[0], possible[2], *impossible] == [np.inf] * 5

    def test_a_line_gives_fiellers_interval(self, any_status):
        x, y = BOX
        (slope, intercept), cov = np.polyfit(x, y, 1, cov=True)
        t2, gap = stats.t.ppf(0.975, 4) ** 2, intercept - 180
        quadratic = [slope**2, 2 * slope * gap, gap**2] - t2 * cov.ravel()[[0, 1, 3]] * [1, 2, 1]
        found = al.fit(x, y, fixed={"rho": 1}).inverse(180).iloc[0]
        assert found.tolist() == pytest.approx([-gap / slope, *sorted(np.roots(quadratic))])

    def test_a_step_is_located_between_its_two_points(self, any_status):
        x, lower, upper = al.fit(range(6), [1, 5.2, 4.9, 5, 4.9, 5]).inverse(3).iloc[0]
        assert (x, lower) == pytest.approx((0, 0), abs=1e-9)
        assert 0 < upper < 1


@pytest.mark.parametrize(
    ("form", "curve"),
    [
        ("mitscherlich", lambda x, a, b, c: a * (1 - 10 ** (-c * (x + b)))),
        ("SSasympOff", lambda x, a, lrc, c0: a * (1 - np.exp(-np.exp(lrc) * (x - c0)))),
        ("SSasymp", lambda x, a, r0, lrc: a + (r0 - a) * np.exp(-np.exp(lrc) * x)),
        ("rate", lambda x, a, b, rate: a - b * np.exp(-rate * x)),
    ],
)
def test_other_forms_match_a_direct_fit_in_that_form(form, curve):
    table = al.fit(*BOX).reparameterize(form)
    params, cov = curve_fit(curve, *BOX, 1.05 * table["estimate"], **EXACT)
    assert np.allclose(table, np.column_stack([params, np.diag(cov) ** 0.5]), rtol=1e-5)


class TestLackOfFit:
    def test_is_the_f_test_against_a_mean_for_each_x(self):
        pines = al.datasets.load("loblolly")
        x, y, weights = pines["age"], pines["height"], 1 / pines["age"]
        within = (weights * (y - y.groupby(x).transform("mean")) ** 2).sum()
        statistic = (least_rss(x, y, weights) - within) / 3 / (within / 78)
        f = al.fit(x, y, weights=weights)
        test = f.lack_of_fit()
        assert (test.statistic, test.df_lack, test.df_pure) == (pytest.approx(statistic), 3, 78)
        assert test.p_value == pytest.approx(stats.f.sf(statistic, 3, 78), rel=1e-6, abs=0)
        assert repr(test) in f.summary()

    def test_rounding_error_is_not_evidence(self):
        x = np.arange(10) // 2
        assert al.fit(x, 9 - 4 * 0.7**x).lack_of_fit().p_value == 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda f: f.conf_int(parameters=3), "one of 'alpha'"),
        (lambda f: f.conf_int(level=95), "such as 0.95"),
        (lambda f: f.conf_int(level="high"), "finite number"),
        (lambda f: f.conf_int(method="exactly"), "one of 'profile'"),
        (lambda f: f.conf_int(parameters=["gamma"]), "one of 'alpha'"),
        (lambda f: f.conf_int(method="bootstrap", replicates=10), "at least 39"),
        (lambda f: f.conf_int(method="bootstrap", rng=-1), "rng"),
        (lambda f: f.band(1, kind="tolerance"), "kind"),
        (lambda f: f.band(np.inf), "infinite"),
        (lambda f: f.band(1, kind="prediction", weights=0), "above 0"),
        (lambda f: f.band(1, weights=2), "prediction"),
        (lambda f: f.predict("ten"), "text"),
        (lambda f: f.inverse(), "either"),
        (lambda f: f.inverse(fraction=95), "0.95"),
        (lambda f: f.inverse(np.nan), "finite"),
        (lambda f: f.reparameterize("mitscherlich"), "crosses y = 0"),
        (lambda _: al.fit(*BOX).lack_of_fit(), "repeated x"),
    ],
)
def test_bad_requests_name_their_cause(wtloss, call, words):
    with pytest.raises(al.InputError, match=words):
        call(wtloss)
