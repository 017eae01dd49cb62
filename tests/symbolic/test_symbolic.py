import pytest
import sympy as sp

import asymlearn as al
from asymlearn import symbolic
from asymlearn.symbolic import h, k, rho


def test_every_identity_holds():
    table = symbolic.identities(sizes=range(3, 8))
    assert table["holds"].all()
    assert set(table["scope"]) == {"every n", "n = 3, 4, 5, 6, 7"}


def test_the_1962_bias_formula_is_wrong_as_printed():
    d, (f0, f1, f2) = symbolic.d_matrix(5), symbolic.f_polynomials(5)
    traces = (h - rho * k) * d.trace() + (k - h * rho) * d[:-1, 1:].trace()
    printed = (traces + (h * rho**2 - 2 * k * rho - h) * f1 - 2 * k * f2) / ((k + h * rho) * f0)
    derived = symbolic.approx_bias(5, k=k, h=h)
    point = {rho: sp.Rational(1, 2), k: 3, h: 2}
    assert float(derived.subs(point)) == pytest.approx(0.3073, abs=1e-4)  # the paper's own Table 4
    assert abs(printed.subs(point) - 0.3073) > 0.5


def test_the_polynomials_for_thirty_points():
    f0, f1, f2 = symbolic.f_polynomials(30)
    coefficients = sp.Poly(f1, rho).all_coeffs()
    assert (len(coefficients), coefficients) == (57, coefficients[::-1])
    variance = (((1 + rho**2) * f1 - 2 * rho * f2) / f0**2).subs(rho, sp.Rational(4, 5))
    assert float(variance) == pytest.approx(al.ratio.approx_variance(30, 0.8), rel=1e-11)


def test_appendix_form_is_the_papers():
    assert (
        repr(symbolic.appendix_form(5)).splitlines()[0] == "F0 = 1/10 [4 - ρ^2 - 6ρ^3 - ρ^4 + 4ρ^6]"
    )
    form = symbolic.appendix_form(10)
    assert (form.denominator, form.coefficients[2][:3]) == (165, (13662, 41976, 62403))


def test_a_float_is_read_as_written():
    assert symbolic.d_matrix(4, rho0=0.1) == symbolic.d_matrix(4, rho0=sp.Rational(1, 10))


def test_weights_that_sum_to_zero_only_to_rounding():
    _, variance = symbolic.delta_method(symbolic.linear([1 / 3, 1 / 6, -1 / 2]), 4)
    expected = al.ratio.approx_variance(4, 0.5, weights=[2, 1, -3])
    assert float(variance.subs("rho", 0.5)) == pytest.approx(expected)


def test_the_delta_method_takes_an_estimator_of_ones_own():
    y = symbolic.readings(4)
    _, variance = symbolic.delta_method((y[3] - y[2]) / (y[2] - y[1]), 4)
    assert sp.cancel(variance - 2 * (1 + rho + rho**2) / (rho * (1 - rho)) ** 2) == 0


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: symbolic.d_matrix(2), "at least 3"),
        (lambda: symbolic.d_matrix(symbolic.n), "whole number"),
        (lambda: symbolic.d_matrix(4, rho0="__import__('os')"), "not the text"),
        (lambda: symbolic.linear([1, 1]), "sum to 0"),
        (
            lambda: symbolic.delta_method(symbolic.readings(3)[1] / symbolic.readings(3)[0], 3),
            "equal rho",
        ),
        (lambda: symbolic.identities(sizes=[]), "empty"),
    ],
)
def test_bad_input_names_its_cause(call, words):
    with pytest.raises(al.InputError, match=words):
        call()
