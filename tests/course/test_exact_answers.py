"""`course.check` on numbers that are not floats."""

import math
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy as sp

import asymlearn as al

X, ROOT2 = sp.Symbol("x"), math.sqrt(2)
CUBIC = sp.solve(X**3 - 3 * X + 1)  # three real roots, each written with i
PAIRS = [
    (sp.sqrt(2), ROOT2),
    (sp.pi, math.pi),
    (sp.log(2) / sp.E, math.log(2) / math.e),
    (sp.Rational(2, 7), 2 / 7),
    (sp.oo, math.inf),
    ([-sp.oo, sp.sqrt(2)], [-math.inf, ROOT2]),
    (sp.Matrix([[1, sp.sqrt(2)], [sp.pi, 0]]), [[1, ROOT2], [math.pi, 0]]),
    (sp.Tuple(sp.sqrt(2), 3), (ROOT2, 3)),
    (np.array([sp.sqrt(2), 3]), [ROOT2, 3]),
    (pd.Series([sp.sqrt(2), 3]), [ROOT2, 3]),
    (sp.solveset(X**2 - 2, X, sp.Interval(0, 2)), ROOT2),
    (sp.Integral(X, (X, 0, 3)), 4.5),
    (sorted(CUBIC, key=lambda root: complex(root).real), 2 * np.cos(np.radians([160, 80, 40]))),
    (Fraction(2, 7), 2 / 7),
    (Decimal("1.25"), 1.25),
    (mpmath.sqrt(2), ROOT2),
    (mpmath.pi, math.pi),
    (mpmath.matrix([[1, 2], [3, 4]]), [1, 2, 3, 4]),
    (2 + 0j, 2),
]


@pytest.mark.parametrize(("exact", "value"), PAIRS, ids=range(len(PAIRS)))
def test_an_exact_number_is_its_value_as_answer_expected_or_mistake(exact, value):
    other = np.full(np.size(value), 77.0)
    assert al.course.check(exact, value, hint="").state == "correct"
    assert al.course.check(value, exact, hint="").state == "correct"
    assert al.course.check(exact, other, hint="H.").message == "Not quite. Hint: H."
    assert al.course.check(other, exact, hint="H.").message == "Not quite. Hint: H."
    verdict = al.course.check(value, other, hint="H.", mistakes={"That one.": exact})
    assert verdict.message == "Not quite. Hint: That one."


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        (X + sp.Symbol("rho"), "still depends on rho, x."),
        (sp.Matrix([1, X]), "still depends on x."),
        (sp.sqrt(-2), "imaginary part"),
        (ROOT2 + 1j, "imaginary part"),
        (np.array([ROOT2 + 1j]), "imaginary part"),
        (mpmath.sqrt(-2), "imaginary part"),
        *((odd, "H.") for odd in (sp.nan, sp.zoo, sp.Matrix, sp.sqrt, sp.Reals, Decimal("sNaN"))),
    ],
)
def test_what_is_not_a_real_number_is_wrong_and_is_told_why(answer, advice):
    verdict = al.course.check(answer, ROOT2, hint="H.")
    assert verdict.state == "wrong"
    assert advice in verdict.message


def test_a_check_does_not_import_sympy():
    code = "import sys, asymlearn as al; al.course.check(1j, 2, hint=''); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"asymlearn", "sympy", "mpmath"} & set(loaded) == {"asymlearn"}
