"""`course.check` on formulas, functions and choices."""

import numpy as np
import pytest
import sympy as sp

import asymlearn as al
from asymlearn.course import check

RHO, N = sp.Symbol("rho", positive=True), sp.Symbol("n", positive=True)
PLAIN = sp.Symbol("rho")  # a student's own symbol, which assumes nothing


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ((1 - RHO**3) / (1 - RHO), 1 + RHO + RHO**2),
        (sp.exp(N * sp.log(RHO)), RHO**N),
        (sp.log(1 / PLAIN), -sp.log(RHO)),
        (sp.sqrt(PLAIN**2), RHO),
        (0.5 * RHO, RHO / 2),
        ([RHO * (1 - RHO), 2], [RHO - RHO**2, 2]),
        (sp.Matrix([1, RHO]) * RHO, sp.Matrix([RHO, RHO**2])),
    ],
)
def test_a_formula_is_right_in_any_form(answer, expected):
    assert check(answer, expected)


@pytest.mark.parametrize(
    "answer",
    [
        1 + RHO,
        RHO + RHO**50,  # which no small trial value would tell apart
        1.001 * RHO,
        sp.Symbol("r"),
        "rho",
        0.5,
        [RHO, RHO],
        sp.Eq(RHO, 1),
        sp.nan * RHO,
        np.log,
        {"rho": 1},
    ],
    ids=str,
)
def test_anything_else_is_wrong_and_never_an_error(answer):
    assert check(answer, RHO).state == "wrong"


def test_a_formula_given_as_text_is_never_run(tmp_path):
    path = tmp_path / "made"
    assert not check(f"open({str(path)!r}, 'w')", RHO)
    assert not path.exists()


def half_life(rho):
    return np.log(0.5) / np.log(rho)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (lambda rho: -1 / np.log2(rho), "Correct."),
        (lambda rho: ..., "not attempted"),
        (..., "not attempted"),
        (lambda rho: 1.0, "Given 0.25, your function returns 1.0."),  # right at 0.5 alone
        (lambda rho: -np.log(rho), "That is the rate."),
        (lambda rho: None, "returns nothing"),
        (lambda rho: 1 / 0, "ZeroDivisionError"),
        (lambda rho, n: 1, "TypeError"),
        (1.0, "do not call it"),
    ],
)
def test_a_function_is_tried_on_every_input(answer, said):
    mistakes = {"That is the rate.": lambda rho: np.log(1 / rho)}
    assert said in check(answer, half_life, inputs=[0.5, 0.25], mistakes=mistakes).message


def test_a_function_that_changes_its_input_does_not_change_the_right_answer():
    def spoils(values):
        values[:] = 0
        return 0

    assert not check(spoils, np.sum, inputs=[np.ones(3)])


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ("b", "Correct."),
        (" (B) ", "Correct."),
        ("A", "Too slow."),
        ("c", "Too fast."),
        ("d", "one of 'a', 'b', 'c'"),
        (["a", "b", "c"], "one of"),
        (2, "one of"),
        (..., "not attempted"),
    ],
)
def test_each_wrong_option_has_its_reason(answer, said):
    assert said in check(answer, "b", reasons={"a": "Too slow.", "c": "Too fast."}).message


def test_an_exercise_that_is_set_wrongly_is_an_error():
    with pytest.raises(al.InputError, match="right option"):
        check("a", "a", reasons={"A": "No."})
    with pytest.raises(al.InputError, match="empty"):
        check(half_life, half_life, inputs=[])
