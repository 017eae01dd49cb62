"""Planning an experiment."""

import itertools
import math

import numpy as np
import pytest

import asymlearn as al
from asymlearn import design


def jacobian(x, rho, beta=1):
    x = np.asarray(x, dtype=float)
    return np.column_stack([x**0, -(rho**x), -beta * x * rho ** (x - 1)])


def inverse_information(x, rho, count=3, beta=1):
    columns = jacobian(x, rho, beta)[:, :count]
    return np.linalg.inv(columns.T @ columns)


@pytest.mark.parametrize(
    ("n", "rho"), list(itertools.product([2, 4, 50, 10**9], [1e-6, 0.3, 0.9, 0.999]))
)
def test_the_variance_with_rho_known_is_equation_2_36(n, rho):
    half = math.log(rho) / 2
    assert design.asymptote_variance(n, rho) == pytest.approx(
        1 / (n - math.tanh(n * half) / math.tanh(half)), rel=1e-8
    )


@pytest.mark.parametrize("rho", [0.1, 0.6, 0.9])
@pytest.mark.parametrize("known", [True, False])
def test_the_covariance_is_the_inverse_information(rho, known):
    x, counts, size = [-1, 0.5, 2, 7], [2, 1, 3, 0], 3 - known
    found = design.covariance(x, rho, beta=-4, sigma=3, weights=counts, rho_known=known).to_numpy()
    assert found[:size, :size] == pytest.approx(
        9 * inverse_information(np.repeat(x, counts), rho, size, -4)
    )
    assert not found[size:].any()
    assert design.asymptote_variance(9, rho, rho_known=known) == pytest.approx(
        inverse_information(range(9), rho, size)[0, 0]
    )


def test_the_planned_precision_is_the_one_that_fits_achieve():
    fits = al.fit_many(range(8), al.study.simulate(8, 200, 0.6, replicates=20_000, rng=1))
    planned = design.covariance(range(8), 0.6, beta=200)
    assert np.allclose(fits[list(planned)].cov(), planned, rtol=0.05, atol=0)


@pytest.mark.parametrize(
    ("parameter", "stderr", "rho", "known"),
    [
        ("alpha", 0.5, 0.8, True),
        ("alpha", 0.3, (0.2, 0.9), False),
        ("alpha", 50, 0.5, True),
        ("beta", 1.1, (0.1, 0.8), False),
        ("rho", 0.14, (0.05, 0.9), False),
    ],
)
def test_the_smallest_n_is_the_first_that_is_enough_throughout_the_range(
    parameter, stderr, rho, known
):
    at, rhos = ["alpha", "beta", "rho"].index(parameter), np.linspace(np.min(rho), np.max(rho), 50)
    expected = next(
        n
        for n in itertools.count(3 - known)
        if all(inverse_information(range(n), r, 3 - known, 10)[at, at] <= stderr**2 for r in rhos)
    )
    options = {"sigma": 2, "replicates": 4, "parameter": parameter, "beta": 10, "rho_known": known}
    assert design.smallest_n(stderr, rho, **options) == expected


def test_beta_cannot_be_had_to_any_precision():
    with pytest.raises(al.InputError, match=r"not fall below 0\.8\b"):  # the root of 1 - rho**2
        design.smallest_n(0.7, 0.6, parameter="beta", rho_known=True)


def test_years_and_replicates_agree_with_simulated_split_plots():
    sds = {"whole_plot_sd": 3, "sub_plot_sd": 6, "lasting_sd": 2.5}
    table = design.years_against_replicates(2, 0.7, replicates=[1, 4], rho_known=True, **sds)
    assert table.loc[1].tolist() == [math.inf, math.inf, 2.5]
    years, rng = int(table.loc[4, "years"]), np.random.default_rng(1)
    shapes = [(40_000, years, 1), (40_000, years, 4), (40_000, 1, 4)]
    errors = sum(
        rng.normal(0, sd, shape) for sd, shape in zip(sds.values(), shapes, strict=True)
    ).mean(axis=2)
    spread = [
        np.polyfit(0.7 ** np.arange(n), errors[:, :n].T, 1)[1].std() for n in (years - 1, years)
    ]
    assert spread[1] == pytest.approx(table.loc[4, "stderr"], rel=0.012)
    assert table.loc[4, "stderr"] < 2 < spread[0]


@pytest.mark.parametrize("rho", [0.01, 0.5, 0.9, 0.99])
@pytest.mark.parametrize("known", [True, False])
def test_the_optimal_design_passes_the_equivalence_theorem(rho, known):
    """Kiefer and Wolfowitz: no x may have a prediction variance above that at the design's own."""
    best, size = design.d_optimal(rho, 1, 11, rho_known=known), 3 - known
    loadings = np.linalg.solve(
        jacobian(best, rho)[:, :size].T, jacobian(np.linspace(1, 11, 2001), rho)[:, :size].T
    )
    assert (loadings**2).sum(axis=0).max() == pytest.approx(1, abs=1e-8)
    even = np.linspace(1, 11, 6)
    determinants = [np.linalg.det(inverse_information(x, rho, size) * len(x)) for x in (best, even)]
    assert design.d_efficiency(even, rho, rho_known=known) == pytest.approx(
        (determinants[0] / determinants[1]) ** (1 / size), rel=1e-6
    )


def test_designs_at_the_extremes():
    assert design.d_optimal(1 - 1e-12, 0, 10) == pytest.approx([0, 5, 10])
    assert design.d_optimal(math.exp(-2), 2000, 1e6, n=4) == pytest.approx(
        [2000, 2000, 2000.5, 1e6]
    )
    assert design.d_efficiency([0, 5, 10], 1 - 1e-12) == pytest.approx(1)
    assert design.d_efficiency([0, 0, 10], 0.5) == design.d_efficiency([3], 0.5) == 0
    assert design.d_efficiency([0, 1, 3], 0.5, high=20) < design.d_efficiency([0, 1, 3], 0.5)
    assert design.d_efficiency([0, 1, 3], 0.5, weights=[2, 1, 1]) == pytest.approx(
        design.d_efficiency([0, 0, 1, 3], 0.5)
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: design.asymptote_variance(4, 1), "between 0 and 1"),
        (lambda: design.asymptote_variance(4.5, 0.5), "whole number"),
        (lambda: design.asymptote_variance(2, 0.5, rho_known=False), "at least 3"),
        (lambda: design.covariance([0, 0, 1], 0.5), "distinct"),
        (lambda: design.covariance([0, 1, math.nan, 3], 0.5), "missing"),
        (lambda: design.covariance([2000, 2001, 2003], 0.5), "Shift x"),
        (lambda: design.covariance(range(4), 0.5, sigma=0), "sigma"),
        (lambda: design.smallest_n(0, 0.5), "stderr"),
        (lambda: design.smallest_n(1, 0.5, parameter="rho"), "beta"),
        (
            lambda: design.years_against_replicates(1, 0.5, whole_plot_sd=-1, sub_plot_sd=1),
            "negative",
        ),
        (lambda: design.d_optimal(0.5, 3, 3), "high"),
        (lambda: design.d_efficiency([0, 1, 9], 0.5, high=5), "between"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(al.InputError, match=message):
        call()
