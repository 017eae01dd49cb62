"""No result depends on the order of the rows, and resampling honours a known sigma."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import asymlearn as al

X = np.tile(np.arange(7.0), 2)
NOISE = np.random.default_rng(0).normal(0, 0.15, 14) * (X > 0)
TABLE = pd.DataFrame({"x": X, "y": (10 - 8 * 0.6**X + NOISE).round(1), "w": np.arange(1, 15)})
TABLE["g"] = np.repeat(["a", "b"], 7)
V = 0.6 ** np.abs(np.subtract.outer(range(14), range(14))) * np.outer(TABLE.w, TABLE.w) ** 0.1
SHUFFLE = np.random.default_rng(1).permutation(14)[::-1]
FORMULA = "y ~ asymptotic(x)"

FITS = {
    "fit": lambda d: al.fit("x", "y", data=d),
    "weighted": lambda d: al.fit("x", "y", data=d, weights="w"),
    "exponentials": lambda d: al.fit_exponentials("x", "y", 1, data=d),
    "model": lambda d: al.fit_model(FORMULA, d, weights="w"),
    "groups": lambda d: al.fit_model(FORMULA, d, by="g"),
    "correlated": lambda d: al.fit_model(FORMULA, d, covariance=V[np.ix_(d.index, d.index)]),
    "known sigma": lambda d: al.fit_model(FORMULA, d, sigma=0.2),
}
RESULTS = {
    "table": lambda f: f.table(),
    "bootstrap": lambda f: f.conf_int(method="bootstrap", replicates=99, rng=1),
    "bias": lambda f: f.bias(),
    "subsets": lambda f: f.corrected(r=11, max_subsets=40) - f.params,
    "study": lambda f: al.study.run_model(f, replicates=20, rng=1).estimates.mean(),
    **{
        method: lambda f, method=method: f.corrected(method) - f.params
        for method in ("rse", "rse_exact", "lp", "mlp", "mlq", "rlq")
    },
}


@pytest.mark.parametrize("fit", FITS.values(), ids=FITS)
def test_a_shuffle_changes_no_result(fit):
    one, other = fit(TABLE), fit(TABLE.iloc[SHUFFLE])
    for name, result in RESULTS.items():
        assert np.allclose(result(one).sort_index(), result(other).sort_index(), 1e-5, 1e-7), name
    assert al.compare(one, other)["delta_aic"].max() < 1e-6


@pytest.mark.parametrize("groups", ["group_averages", "averages", "range", "half_range"])
def test_tied_points_are_shared_as_if_every_order_were_averaged(groups):
    x, y = np.array([0.0, 0, 1, 1, 1, 3]), np.array([1.0, 2, 2.5, 4, 3, 9])
    ranks = al.averages.fit(np.arange(6), y, groups=groups).groups
    orders = [list(order) for order in permutations(range(6)) if (x[list(order)] == x).all()]
    expected = np.mean([al.averages.fit(x, y[o], groups=ranks).params for o in orders], axis=0)
    f = al.averages.fit(x[::-1], y[::-1], groups=groups)
    assert np.allclose(f.params, expected)
    responses = [al.averages.fit(x, unit, groups=groups) for unit in np.eye(6)]
    weights = np.array([response.params for response in responses])
    assert np.allclose(f.cov, f.sigma**2 * weights.T @ weights)
    assert np.isclose(f.divisor, sum(response.rss for response in responses))


def test_hartley_and_bookers_groups_do_not_depend_on_the_order():
    one, other = (
        al.iterative.hartley_booker(d.x, d.y, 0.6, one_step=True)
        for d in (TABLE, TABLE.iloc[SHUFFLE])
    )
    assert np.allclose(one.params, other.params, rtol=1e-9)


def test_a_trial_does_not_depend_on_the_order():
    oats = al.datasets.load("oats")
    names = {"y": "yield", "rotation": "variety", "dose": "nitrogen", "block": "block"}
    one, other = (
        al.rotation.common_curve(d, **names) for d in (oats, oats.sample(frac=1, random_state=1))
    )
    assert np.allclose(one.table(), other.table(), rtol=1e-6)


@pytest.mark.parametrize("y", [[3, 1], [3, 1.5, 0.75], [3, 1, 0.9]])
def test_the_bootstrap_of_a_linear_model_with_known_sigma_gives_the_normal_interval(y):
    x = 0.5 ** np.arange(len(y))
    f = al.fit_model("y ~ a*x + b", {"x": x, "y": y}, start={"a": 1, "b": 0}, sigma=0.1)
    design = np.column_stack([x, np.ones(len(x))])
    half = stats.norm.ppf(0.975) * 0.1 * np.sqrt(np.diag(np.linalg.inv(design.T @ design)))
    limits = f.conf_int(method="bootstrap", replicates=19_999, rng=0)
    assert np.allclose([f.params - limits.lower, limits.upper - f.params], half, rtol=0.04)


@pytest.mark.parametrize("method", ["rse", "rse_exact"])
def test_the_resampled_correction_is_in_proportion_to_a_known_variance(method):
    plain = al.fit_model(FORMULA, TABLE)
    known = al.fit_model(FORMULA, TABLE, sigma=plain.sigma / 2)
    change = plain.corrected(method) - plain.params
    assert np.allclose(known.corrected(method) - known.params, change / 4, rtol=0.15)
    exact = al.fit_model(FORMULA, {"x": X, "y": 10 - 8 * 0.5**X}, sigma=1)
    with pytest.raises(al.InputError, match="no residuals"):
        exact.corrected(method)
