"""Functions of the parameters: against Fieller, other parameterisations, and each engine's own."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import asymlearn as al

X = np.linspace(0, 6, 14)
NOISE = np.random.default_rng(1).normal(0, 0.1, 14)
DECAY = {"x": X, "y": 5 * np.exp(-0.6 * X) + NOISE}
LIMITS = ["lower", "upper"]


def doses(labels):
    x, rng = np.geomspace(0.03, 100, 12), np.random.default_rng(2)
    return pd.concat(
        pd.DataFrame({"x": x, "y": 9 / (1 + (1 + 2 * i) / x) + rng.normal(0, 0.2, 12), "g": label})
        for i, label in enumerate(labels)
    ).reset_index(drop=True)


@pytest.mark.parametrize("method", ["profile", "wald", "bootstrap"])
def test_an_expression_gets_the_answers_that_it_would_as_a_parameter(method):
    found = al.fit_model("y ~ a*exp(-k*x)", DECAY).derived(
        {"half": "log(2)/k"}, method=method, level=0.9, rng=1
    )
    other = al.fit_model("y ~ a*2^(-x/half)", DECAY)
    limits = other.conf_int(parameters="half", method=method, level=0.9, rng=1)
    assert found.columns.tolist() == ["estimate", "stderr", "lower", "upper"]
    assert found.loc["half"].tolist() == pytest.approx(
        [other.params["half"], other.stderr["half"], *limits.iloc[0]], rel=1e-6
    )


def test_a_ratio_in_a_linear_model_gets_fiellers_interval():
    f = al.fit_model("y ~ a + b*x", {"x": X, "y": 1 + 0.3 * X + 6 * NOISE})
    (a, b), cov, t = f.params[["a", "b"]], f.cov, stats.t.ppf(0.975, 12)
    quadratic = [b * b, -2 * a * b, a * a] - t * t * np.array(
        [cov["b"]["b"], -2 * cov["a"]["b"], cov["a"]["a"]]
    )
    assert np.allclose(f.derived("a/b")[LIMITS], np.sort(np.roots(quadratic)), rtol=1e-7)


@pytest.mark.parametrize(
    ("expression", "function"),
    [("exp(40*k)", lambda k: np.exp(40 * k)), ("k^80", lambda k: k**80), ("log(k)", np.log)],
)
def test_the_limits_of_a_monotone_function_are_that_function_of_the_limits(expression, function):
    f = al.fit_model("y ~ a*exp(-k*x)", DECAY)
    expected = function(f.conf_int().loc["k"].to_numpy())
    assert np.allclose(f.derived(expression)[LIMITS], expected, rtol=1e-6, atol=0)


def test_an_expression_that_turns_or_ends_within_the_region():
    f = al.fit_model("y ~ a + b*x", {"x": X, "y": 0.03 + NOISE - NOISE.mean()}, fixed={"b": 0})
    lower, upper = f.conf_int().loc["a"]
    assert lower < 0 < upper
    found = f.derived(["a^2", "sqrt(a)", "log(a)", "1/a", "2*b + 1"])
    expected = [[0, upper**2], [0, upper**0.5], [-np.inf, np.log(upper)], [1 / upper, np.inf]]
    assert np.allclose(found[LIMITS][:4], expected, atol=1e-7)
    assert found.iloc[4].tolist() == [1, 0, 1, 1]


class TestTheCurve:
    patient = al.datasets.load("wtloss")

    @pytest.mark.parametrize("method", ["profile", "wald", "bootstrap"])
    @pytest.mark.parametrize("options", [{}, {"fixed": {"alpha": 80}}, {"origin": 100}], ids=str)
    def test_every_name_agrees_with_its_own_limits(self, method, options):
        f = al.fit("days", "weight", data=self.patient, **options)
        names = ["alpha", "beta", "rho", "rate", "half_life", "Asym", "R0", "lrc"]
        own = f.conf_int(parameters=names, method=method, rng=1)
        assert f.derived(names, method=method, rng=1)[LIMITS].equals(own)
        found = f.derived([f"1*{name}" for name in names], method=method, rng=1)
        assert np.allclose(found[LIMITS], own, rtol=1e-7)

    def test_a_ratio_estimator_keeps_its_own_error(self):
        f = al.fit(X, DECAY["y"], method="patterson")
        assert np.allclose(f.derived("1*half_life"), f.table().loc["half_life"], rtol=1e-6)

    @pytest.mark.parametrize("unit", [1, 1e-6])
    @pytest.mark.parametrize("method", ["least_squares", "difference"])
    def test_sums_of_exponentials(self, unit, method):
        x = np.arange(30.0)
        y = 9 - 4 * 0.4**x - 5 * 0.9**x + np.random.default_rng(1).normal(0, 0.005, 30)
        f = al.fit_exponentials(x * unit, y, method=method)
        found = f.derived(["1*rate1", "1*half_life2", "rate1*half_life1", "beta1 + rate1/rate2"])
        assert np.allclose(found[:2], f.table().loc[["rate1", "half_life2"]], rtol=1e-6)
        assert np.allclose(found.iloc[2], [np.log(2), 0, np.log(2), np.log(2)], atol=1e-9)


class TestGroups:
    @pytest.mark.parametrize(
        "labels", [("A", "B"), ("run 1", "run 1.5"), (1, 10), ("a]/b[", "`x` ~ __import__('os')")]
    )
    def test_any_label_can_be_named(self, labels):
        data = doses(labels)
        f = al.fit_model("y ~ top*x/(half + x)", data, by="g", shared="top")
        first, second = (f"half[{label}]" for label in labels)
        data["second"] = data["g"] == labels[1]
        plain = al.fit_model(
            "y ~ top*x/(half*ratio^second + x)", data, start={"top": 9, "half": 1, "ratio": 3}
        )
        found = f.derived([f"{second}/{first}", f"`{second}` / `{first}`"])
        assert np.allclose(found, plain.table().loc["ratio"], rtol=1e-6)

    def test_a_quoted_quantity_is_a_name_like_any_other(self):
        f = al.fit_model("michaelis_menten", doses("AB"), by="g")
        quoted, written = f.derived(), f.derived(["vmax[A]/km[A]", "vmax[B]/km[B]"])
        assert quoted.index.tolist() == ["efficiency[A]", "efficiency[B]"]
        assert np.allclose(quoted, written)
        assert np.allclose(f.conf_int(parameters="efficiency[B]"), written[LIMITS][1:])
        assert np.allclose(f.derived("2*efficiency[B]"), 2 * written[1:])


def test_the_summary_has_the_quoted_quantities_and_the_tables_do_not():
    f = al.fit_model("weight ~ gompertz(time)", al.datasets.load("onion"))
    (row,) = (line.split() for line in f.summary().splitlines() if line.startswith("inflection"))
    expected = f.derived("beta/gamma").iloc[0].tolist()
    assert list(map(float, row[1:])) == pytest.approx(expected, rel=3e-3)
    assert f.table().index.tolist() == f.conf_int().index.tolist() == ["alpha", "beta", "gamma"]
    assert pickle.loads(pickle.dumps(f)).summary() == f.summary()
    assert al.fit_model("y ~ a*exp(-k*x)", DECAY).derived().shape == (0, 4)


@pytest.mark.parametrize(
    ("expression", "options", "message"),
    [
        ("log(2)/kk", {}, "'kk', which this fit does not. Use a, k"),
        ("k[A]", {}, r"'k\[A\]'"),
        ("x*k", {}, "'x'"),
        ("log(-k)", {}, "undefined"),
        ("k +", {}, "expression ends"),
        ("", {}, "expression ends"),
        ("y ~ k", {}, "'~'"),
        ("__import__('os').getcwd()", {}, "calls"),
        (["k", 3], {}, "must be text"),
        (lambda k: k, {}, "must be text"),
        ("2*k", {"method": "exact"}, "method"),
        ("2*k", {"level": 95}, "level"),
        ("2*k", {"method": "bootstrap", "replicates": 3}, "replicates"),
    ],
)
def test_bad_input_is_named(expression, options, message):
    with pytest.raises(al.InputError, match=message):
        al.fit_model("y ~ a*exp(-k*x)", DECAY).derived(expression, **options)
