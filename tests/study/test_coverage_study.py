"""The coverage study."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

import asymlearn as al


def by_fieller(y):
    return al.intervals.linear_ratio(y)


@pytest.mark.usefixtures("any_status")
def test_the_table_is_what_a_user_would_count():
    settings = {"replicates": 120, "alpha": 5, "sigma": 2, "rng": 3}
    methods = ["wald", "profile", "exact", by_fieller]
    table = al.study.coverage(
        6, 12, 0.8, methods=methods, parameters=["alpha", "rho"], level=0.9, **settings
    )
    table, samples = (
        table.set_index(["parameter", "method"]),
        al.study.simulate(6, 12, 0.8, **settings),
    )
    fits = [al.fit(range(6), y) for y in samples]
    for method in methods[:2]:
        limits = np.array(
            [f.conf_int(method=method, level=0.9).loc[["alpha", "rho"]] for f in fits]
        )
        covers = ((limits[..., 0] <= [5, 0.8]) & (limits[..., 1] >= [5, 0.8])).mean(axis=0)
        assert table.xs(method, level="method")["coverage"].tolist() == covers.tolist()
        assert table.loc[("rho", method), "mean_length"] == pytest.approx(
            np.diff(limits[:, 1].clip(0, 1)).mean()
        )
        assert (
            table.loc[("alpha", method), "unbounded"] == np.isinf(limits[:, 0]).any(axis=1).mean()
        )
    exact = [f.conf_set("rho", method="exact", level=0.9, restrict=True) for f in fits]
    assert table.loc[("rho", "exact"), "in_pieces"] == np.mean(
        [len(s.intervals) > 1 for s in exact]
    )
    assert table.loc[("rho", "by_fieller"), "median_length"] == np.median(
        [by_fieller(y).length for y in samples]
    )


def test_the_table_is_the_same_on_a_process_pool():
    settings = {
        "n": 5,
        "beta": 9,
        "rho": [0.3, 0.6],
        "replicates": 130,
        "methods": "bootstrap",
        "resamples": 39,
    }
    with ProcessPoolExecutor(2) as pool:
        pooled = al.study.coverage(**settings, rng=1, executor=pool)
    pd.testing.assert_frame_equal(pooled, al.study.coverage(**settings, rng=1), check_exact=True)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rho": 1.2}, "restrict=False"),
        ({"methods": ["fieller"]}, "method"),
        ({"parameters": "alpha", "methods": "exact"}, "apply to alpha"),
        ({"methods": [np.mean]}, "lower and an upper"),
        ({"level": 95}, "level"),
        ({"resamples": 5}, "resamples"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(al.InputError, match=message):
        al.study.coverage(**{"n": 5, "beta": 9, "rho": 0.5, "replicates": 2} | settings)


def test_beta_stays_the_gap_at_zero_when_the_best_curve_is_a_step():
    table = al.study.coverage(
        4, 3, 0.05, sigma=3, methods="profile", parameters="beta", replicates=150, rng=1
    )
    steps = al.study.run(
        4, 3, 0.05, sigma=3, estimators="least_squares", replicates=150, rng=1
    ).table
    assert steps["failed"].item() > 0.1
    assert table["coverage"].item() > 0.9


def test_a_function_may_give_sets_for_beta():
    methods = {"valid": al.intervals.beta_three_point, "printed": al.published.shih.equation_2_32}
    table = al.study.coverage(3, 50, 0.7, parameters="beta", methods=methods, replicates=100, rng=1)
    assert table["coverage"].tolist() == pytest.approx([0.98, 0], abs=0.04)
