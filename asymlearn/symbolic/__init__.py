"""The theory of the ratio estimators, derived in sympy from its definitions."""

from ._averages import equal_parts, group_efficiencies, group_variances, least_squares_variances
from ._difference import DifferenceForms, difference_forms
from ._identities import closed_forms, identities, monroe
from ._matrix import d_entry, d_matrix, h, i, j, k, n, rho, rho0, trace_d, trace_du, v_matrix
from ._moments import (
    approx_bias,
    approx_variance,
    delta_method,
    information_matrix,
    linear,
    optimal_weights,
    portman,
    quadratic,
    readings,
    stevens_f,
)
from ._normal_equations import j_polynomials
from ._polynomials import appendix_form, f_polynomials
from ._transformations import transformed_variances

__all__ = [
    "DifferenceForms",
    "appendix_form",
    "approx_bias",
    "approx_variance",
    "closed_forms",
    "d_entry",
    "d_matrix",
    "delta_method",
    "difference_forms",
    "equal_parts",
    "f_polynomials",
    "group_efficiencies",
    "group_variances",
    "h",
    "i",
    "identities",
    "information_matrix",
    "j",
    "j_polynomials",
    "k",
    "least_squares_variances",
    "linear",
    "monroe",
    "n",
    "optimal_weights",
    "portman",
    "quadratic",
    "readings",
    "rho",
    "rho0",
    "stevens_f",
    "trace_d",
    "trace_du",
    "transformed_variances",
    "v_matrix",
]
