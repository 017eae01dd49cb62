"""Reading formulas, and their derivatives."""

import math

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import asymlearn as al
from asymlearn._general.formula.operations import ARITY
from asymlearn.models._specify import specify

X = np.array([0.2, 0.5, 0.9, 1.3])
DATA = pd.DataFrame({"x": X, "y": [1.0, 2.1, 2.9, 4.2]})


def derivatives(model, x=X, **start):
    problem, theta, _ = specify(model, {"x": x, "y": np.ones(len(x))}, start=start)
    return problem.model.expand(theta, problem.x, problem.free, 2)


@pytest.mark.parametrize(
    "text",
    [f"{name}(a*x*b/2)" for name, count in ARITY.items() if count == 1]
    + [
        "abs(a*b - x)",
        "min(a*x, b^2)",
        "max(a*x, b^2)",
        "a^b^x",
        "(a + x)/(b - a*x/9)",
        "-a^2*x - -b",
    ],
)
def test_both_kinds_of_derivative_agree_with_sympy_on_the_whole_formula(text):
    a, b, x = sp.symbols("a b x", real=True)
    names = {"a": a, "b": b, "x": x, "min": sp.Min, "max": sp.Max, "arctan": sp.atan}
    names |= {"expm1": lambda u: sp.exp(u) - 1, "log1p": lambda u: sp.log(1 + u)}
    names |= {"log2": lambda u: sp.log(u, 2), "log10": lambda u: sp.log(u, 10)}
    whole = sp.sympify(text, names)
    exact = [whole, sp.Matrix([whole]).jacobian([a, b]), sp.hessian(whole, [a, b])]
    function = sp.lambdify([x, a, b], whole.rewrite(sp.Piecewise) if text[0] == "m" else whole)
    for model, accuracy in ((f"y ~ {text}", 1e-13), (function, 1e-7)):
        for ours, theirs in zip(derivatives(model, a=0.7, b=0.9), exact, strict=True):
            expected = [np.array(theirs.subs({a: 0.7, b: 0.9, x: at}), dtype=float) for at in X]
            assert ours.ravel() == pytest.approx(np.ravel(expected), rel=accuracy, abs=accuracy)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2^3^2", 512),
        ("-2^2", -4),
        ("2^-1", 0.5),
        ("2**3", 8),
        ("8/4/2", 1),
        ("8-4-2", 2),
        ("1.5e1+.5", 15.5),
        ("2*pi", math.tau),
    ],
)
def test_precedence(text, value):
    assert derivatives(f"y ~ a + {text}", a=0)[0] == pytest.approx([value] * 4)


@pytest.mark.parametrize(
    "name", ["beta", "gamma", "E", "N", "S", "I", "lambda", "pi", "exp", "k.max", "β", "_a", "None"]
)
def test_any_name_may_be_a_parameter_or_a_column(name):
    slope = X @ DATA["y"] / (X @ X)
    assert al.fit_model(f"y ~ {name}*x", DATA, start={name: 1}).params[name] == pytest.approx(slope)
    renamed = DATA.rename(columns={"x": name, "y": "yield (t/ha)"})
    assert al.fit_model(f"`yield (t/ha)` ~ a*{name}", renamed, start={"a": 1}).params[
        "a"
    ] == pytest.approx(slope)


@pytest.mark.parametrize(
    "model", ["y ~ a*x^b", "y ~ (x/a)^b", "y ~ (a*x + x^2)^b", lambda x, a, b: a * x**b]
)
@pytest.mark.parametrize("power", [0.5, 1, 2])
def test_a_dose_of_zero_has_derivatives_of_zero(model, power):
    assert not any(part[0].any() for part in derivatives(model, x=np.array([0.0, 1]), a=2, b=power))


def test_an_overflow_in_a_denominator_has_derivatives_of_zero():
    assert not any(
        part[0].any()
        for part in derivatives("y ~ a/(1 + exp(b*x))", x=np.array([900.0, 1]), a=2, b=1)
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("y ~ a*z", "'z', with no start"),
        ("y ~ a*X", "exactly"),
        ("y ~ b*x", "'b', with no start"),
        ("y ~ x", "no parameters"),
        ("y = a*x", "~"),
        ("a*x", "~"),
        ("", "ends"),
        ("y ~ a x", "products with"),
        ("y ~ 2a", "products with"),
        ("y ~ a*(x", "closing bracket"),
        ("y ~ a*x)", "character 8"),
        ("y ~ a*x ~ 2", "character 9"),
        ("y ~ a*y", "also on the right"),
        ("y ~ a*exp(x, 2)", "takes 1"),
        ("y ~ a*1e999", "too large"),
        ("y ~ a*9^9^9^9", "overflows"),
        ("y ~ a*log(x - 0.5)", "row 1"),
        ("log(y - 2) ~ a*x", "undefined in row 1"),
        ("y ~ a + gompertz(x)", "stands alone"),
        ("gomperts", "gompertz"),
        ("y ~ a*x[0]", "character 8"),
        ("y ~ a + 'x'", "character 9"),
        ("y ~ a*" + "(" * 51 + "x" + ")" * 51, "50 deep"),
        ("y ~ a*" + "-" * 500 + "x", "50 deep"),
        ("y ~ a" + "^x" * 500, "50 deep"),
        ("y ~ a" + " + x" * 10**6, "2000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_a_faulty_formula_is_named(text, message):
    with pytest.raises(al.InputError, match=message):
        al.fit_model(text, DATA, start={"a": 1})


def test_a_formula_is_never_run(tmp_path):
    target = tmp_path / "made"
    for text in (
        f"open('{target}', 'w')",
        f"__import__('os').mkdir('{target}')",
        f"`open('{target}', 'w')`",
    ):
        with pytest.raises(al.InputError):
            al.fit_model(f"y ~ a*{text}", DATA, start={"a": 1})
    assert not target.exists()


def test_the_longest_and_deepest_formulas_work():
    long, deep = "y ~ a" + "*(a+1)" * 330, "y ~ " + "sin(" * 49 + "a" + ")" * 49
    assert derivatives(long, a=0)[2][0, 0, 0] == 2 * 330
    assert derivatives(deep, a=0)[1][0, 0] == 1
