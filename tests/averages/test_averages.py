"""The method of group averages."""

import math
from itertools import combinations_with_replacement

import numpy as np
import pytest
import sympy as sp
from scipy import stats

import asymlearn as al
from asymlearn import averages, symbolic
from asymlearn.published import nair_shrivastava

RNG = np.random.default_rng(1)
X, Y = RNG.uniform(-2, 9, 14), RNG.normal(size=14)
OWN = {1: [[0, 3, 5], [2, 13]], 2: [[0], [1, 2, 7], [4, 5]], 3: [[0, 1], [2], [3, 4, 5], [9, 12]]}


@pytest.mark.parametrize(
    ("n", "expected"),
    [
        (4, [79.41, 90]),
        (8, [85.92, 89.29]),
        (21, [82.63, 89.09]),
        (5, [88.14, 76.33, 76.19]),
        (10, [79.76, 65.19, 64.65]),
        (25, [78.92, 62.64, 61.93]),
    ],
)
def test_efficiencies_that_were_recomputed_separately(n, expected):
    assert 100 * averages.efficiency(n, degree=len(expected) - 1) == pytest.approx(
        expected, abs=0.005
    )


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("groups", ["group_averages", "averages", "selected_points", "own"])
def test_the_exact_properties_are_those_of_the_linear_map(degree, groups):
    groups = OWN[degree] if groups == "own" else groups
    f, powers = averages.fit(X, Y, degree, groups=groups), np.vander(X, degree + 1, increasing=True)
    assert [f.residuals[group].sum() for group in f.groups] == pytest.approx(
        [0] * (degree + 1), abs=1e-9
    )
    assert f.predict(X) == pytest.approx(powers @ f.params)
    solver = np.column_stack(
        [averages.fit(X, unit, degree, groups=groups).params for unit in np.eye(14)]
    )
    left, grouped = np.eye(14) - powers @ solver, np.concatenate(f.groups)
    assert np.allclose(solver @ powers, np.eye(degree + 1), atol=1e-8)
    assert np.allclose(averages.covariance(X, degree, groups=groups), solver @ solver.T)
    assert np.allclose(
        f.efficiency, np.diag(np.linalg.inv(powers.T @ powers)) / (solver**2).sum(axis=1)
    )
    assert f.divisor == pytest.approx((left**2).sum())
    assert averages.residual_divisor(X, degree, groups=groups, rows="grouped") == pytest.approx(
        (left[grouped] ** 2).sum(), abs=1e-9
    )
    assert f.stderr.to_numpy() == pytest.approx(
        np.sqrt(f.rss / f.divisor * (solver**2).sum(axis=1))
    )


def test_the_residual_variance_of_a_cubic_is_unbiased():
    x = np.arange(7)
    variances = [
        averages.fit(x, x**3 + 2 * errors, 3).sigma ** 2 for errors in RNG.normal(size=(1500, 7))
    ]
    assert abs(np.mean(variances) - 4) < 3.3 * stats.sem(variances)


@pytest.mark.parametrize("n", [10, 11])
def test_boses_three_slopes(n):
    y, half = Y[:n], n // 2
    expected = {
        "range": (y[-1] - y[0]) / (n - 1),
        "half_range": np.mean(y[-half:] - y[:half]) / (n - half),
        "successive_differences": np.diff(y)[::2].mean(),
    }
    assert {
        name: averages.fit(range(n), y, groups=name).params[1] for name in expected
    } == pytest.approx(expected)
    assert averages.efficiency(n, groups="range")[1] == pytest.approx(6 * (n - 1) / (n * (n + 1)))


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_sympy_and_the_numeric_code_agree(degree):
    n = 4 * (2 * degree + 1)
    formulas = symbolic.group_efficiencies(symbolic.equal_parts(degree))
    assert averages.efficiency(n, degree) == pytest.approx(
        [float(e.subs(symbolic.n, n)) for e in formulas]
    )


def test_sympy_derives_the_papers_variances():
    n, (p, q) = symbolic.n, sp.symbols("p q")
    a, b = symbolic.group_variances([(0, p), (n - q, q)])
    share = (p + 1) / (2 * n - p - q)
    assert sp.cancel(a - (1 + share) ** 2 / p - share**2 / q) == 0
    assert sp.cancel(b - 4 * (p + q) / (p * q * (2 * n - p - q) ** 2)) == 0
    assert (
        sp.cancel(symbolic.least_squares_variances(2)[2] - 180 / (n * (n**2 - 1) * (n**2 - 4))) == 0
    )


@pytest.mark.parametrize(("degree", "power"), [(1, 1), (1, 0), (2, 2)])
def test_the_best_groups_beat_every_other(degree, power):
    x = X[:8]
    order, best = np.argsort(x), averages.best_groups(x, degree, power=power)
    cuts = (
        np.reshape(edges, (-1, 2))
        for edges in combinations_with_replacement(range(9), 2 * degree + 2)
    )
    others = [
        averages.efficiency(x, degree, groups=[order[a:b] for a, b in cut])[power]
        for cut in cuts
        if np.diff(cut).all()
    ]
    assert averages.efficiency(x, degree, groups=best)[power] == pytest.approx(max(others))


def test_the_local_search_finds_the_thirds_and_beats_equal_parts_for_curves():
    assert list(map(len, averages.best_groups(3000))) == [1000, 1000]
    for degree in (2, 3, 4):
        best = averages.efficiency(630, degree, groups=averages.best_groups(630, degree))
        assert best[-1] > 8 / 9 > 0.62 > averages.efficiency(630, degree)[-1]


def test_gaps_calendar_years_and_too_few_points():
    y = np.where(np.arange(14) == 3, np.nan, Y)
    assert np.allclose(
        averages.fit(X, y, groups=OWN[1]).params,
        averages.fit(X, Y, groups=[[0, 5], [2, 13]]).params,
    )
    assert averages.fit(X + 2000, Y, 4).fitted == pytest.approx(averages.fit(X, Y, 4).fitted)
    assert averages.fit(X, Y, 0).params[0] == pytest.approx(Y.mean())
    exact = averages.fit([1, 2], [3, 5])
    assert (exact.params.tolist(), exact.stderr.tolist()) == (pytest.approx([1, 2]), [math.inf] * 2)


def test_the_printed_tables_keep_their_misreadings_and_mark_what_is_unreadable():
    cells = nair_shrivastava.compare(2).set_index(["n", "coefficient"])
    assert cells.loc[(10, "a"), "matches"]
    assert cells.loc[(5, "b")].tolist() == ["70.33", pytest.approx(76.33, abs=0.005), False]
    assert (
        al.published.side_by_side(nair_shrivastava.compare(2), columns="coefficient").loc[5, "a"]
        == "unreadable | 88.14"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": [[0, 1], [1, 2]]}, "overlap: row 1"),
        ({"groups": [[0, 1]]}, "needs 2 groups"),
        ({"groups": [[0], [14]]}, "0 to 13"),
        ({"groups": [[0], []]}, "no complete row"),
        ({"groups": [0, 1]}, "lists of row numbers"),
        ({"groups": [[0.5], [1]]}, "lists of row numbers"),
        ({"groups": "thirds"}, "half_range"),
        ({"groups": "range", "degree": 2}, "straight line"),
        ({"x": range(14), "groups": [[0, 4], [1, 3]]}, "do not determine"),
        ({"degree": 14}, "15 distinct"),
        ({"x": [1] * 14}, "2 distinct"),
        ({"degree": -1}, "at least 0"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(al.InputError, match=message):
        averages.fit(**{"x": X, "y": Y} | options)


class TestThreeGroupSums:
    def test_is_the_root_of_a_ratio_of_thirds(self):
        y = al.study.simulate(9, 30, 0.7, replicates=2, rng=1)[0]
        first, second, third = y.reshape(3, 3).sum(axis=1)
        expected = ((third - second) / (second - first)) ** (1 / 3)
        assert al.fit(2 * np.arange(9), y, method="group_sums").params["rho"] == pytest.approx(
            expected**0.5
        )

    @pytest.mark.parametrize("n", [3, 7, 8, 12])
    def test_its_approximate_moments_are_its_derivatives(self, n):
        y, estimator = 10 - 0.7 ** np.arange(n), al.ratio.GroupSums()
        above, below = (estimator(y + step * np.eye(n)) - 0.7 for step in (1e-4, -1e-4))
        assert estimator.approx_variance(n, 0.7) == pytest.approx(
            (((above - below) / 2e-4) ** 2).sum(), rel=1e-5
        )
        assert estimator.approx_bias(n, 0.7) == pytest.approx(
            (above + below).sum() / 2e-8, rel=1e-4
        )
        f = al.fit(range(n), y + 1e-7 * np.sin(np.arange(n)), method=estimator) if n > 3 else None
        assert n == 3 or f.stderr["rho"] == pytest.approx(
            f.sigma * estimator.approx_variance(n, 0.7) ** 0.5, rel=1e-4
        )

    def test_in_a_study(self):
        row = al.study.run(
            9, 100, 0.7, estimators=["least_squares", "group_sums"], replicates=4000, rng=1
        ).table.iloc[1]
        assert (
            abs(row["variance"] - al.ratio.GroupSums().approx_variance(9, 0.7) / 100**2)
            < 3.3 * row["variance_se"]
        )
