import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import asymlearn as al
from asymlearn import study

GRID = {"n": [4, 7], "beta": [5, 50], "rho": 0.6, "replicates": 17_000, "rng": 9}


@pytest.fixture(scope="module")
def serial():
    return study.run(**GRID)


def first_reading(y):
    return y[:, 0] - 95  # standard normal when beta = 5


def one_row(estimator, **options):
    return study.run(4, 5, 0.5, estimators=[estimator], **{"rng": 1} | options).table.iloc[0]


class TestSameTable:
    @pytest.mark.parametrize("workers", [1, 3])
    def test_threads(self, serial, workers):
        with ThreadPoolExecutor(workers) as pool:
            assert study.run(**GRID, executor=pool).table.equals(serial.table)

    def test_processes(self, serial):
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            assert study.run(**GRID, executor=pool).table.equals(serial.table)
            own = GRID | {"estimators": [lambda y: y[:, 0]]}
            assert study.run(**own, executor=pool).table.equals(study.run(**own).table)

    def test_a_local_dask_cluster(self, serial):
        from distributed import Client, LocalCluster

        options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
        with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
            assert study.run(**GRID, executor=client.get_executor()).table.equals(serial.table)

    def test_more_chunks_than_are_ever_under_way(self):
        options = {"n": 3, "beta": range(1, 301), "rho": 0.5, "replicates": 5, "rng": 1}
        with ThreadPoolExecutor(2) as pool:
            table = study.run(**options, estimators="finney", executor=pool).table
        assert table.equals(study.run(**options, estimators="finney").table)

    def test_a_cell_does_not_depend_on_the_others(self, serial):
        alone = study.run(**GRID | {"n": 7, "beta": 50}).table
        assert alone.equals(serial.table.tail(5).reset_index(drop=True))

    def test_another_seed_differs(self, serial):
        assert (study.run(**GRID | {"rng": 10}).table["median"] != serial.table["median"]).all()


def test_the_table_describes_the_estimates(serial):
    rows = serial.table.query("n == 7 and beta == 50").set_index("estimator")
    r = serial.estimates(7, 50, 0.6)
    y = study.simulate(7, 50, 0.6, replicates=17_000, rng=9)
    assert len(np.unique(y[:, 0])) == 17_000
    assert np.allclose(r["hartley"], al.ratio.hartley(y))
    assert np.allclose(r["least_squares"], al.fit_many(range(7), y)["rho"])
    expected = {
        "mean": r.mean(),
        "bias": r.mean() - 0.6,
        "variance": r.var(),
        "mse": ((r - 0.6) ** 2).mean(),
        "efficiency": r["stevens_1962"].var() / r.var(),
        "skewness": r.apply(stats.skew),
        "kurtosis": r.apply(stats.kurtosis),
        "median": r.median(),
        "median_abs_error": (r - 0.6).abs().median(),
        "q05": r.quantile(0.05),
        "q75": r.quantile(0.75),
    }
    assert np.allclose(rows[list(expected)], pd.DataFrame(expected), rtol=1e-9)


def test_estimates_are_only_for_cells_that_were_run(serial):
    with pytest.raises(al.InputError, match="no Cell"):
        serial.estimates(7, 0.6, 50)


def test_monte_carlo_errors_match_the_scatter_between_studies():
    estimators = {"skewed": lambda y: np.exp(first_reading(y) / 5), "normal": first_reading}
    options = {"estimators": estimators, "reference": "normal", "replicates": 4000, "wild": 1.2}
    rows = pd.DataFrame([study.run(4, 5, 0.5, rng=s, **options).table.iloc[0] for s in range(400)])
    names = [
        "bias",
        "variance",
        "mse",
        "skewness",
        "kurtosis",
        "efficiency",
        "median",
        "q05",
        "wild",
    ]
    for name in names:
        # Over 400 studies a standard deviation is itself known to about 4%.
        assert np.sqrt((rows[f"{name}_se"] ** 2).mean()) == pytest.approx(
            rows[name].std(), rel=0.15
        )


def test_failed_and_wild_estimates_are_counted():
    row = one_row(lambda y: np.resize([1.0, 2, 3, -50, 4, 5, 6, np.inf, np.nan, np.nan], len(y)))
    assert (row["failed"], row["wild"], row["replicates"]) == (0.3, 0.1, 1000)
    assert (row["mean"], row["median"], row["q95"]) == (pytest.approx(-29 / 7), 3.5, np.inf)


def test_an_estimator_that_always_fails():
    with pytest.warns(al.FitWarning, match="every sample"):
        row = one_row(lambda y: np.full(len(y), np.nan))
    assert row["failed"] == 1
    assert row[["mean", "variance", "median", "efficiency"]].isna().all()


def test_a_function_of_one_sample_may_raise():
    def fussy(y):
        if y[0] > 95:
            raise RuntimeError("did not converge")
        return 0.5

    row = one_row(study.one_by_one(fussy))
    assert row["estimator"] == "fussy"
    assert row["failed"] == np.mean(study.simulate(4, 5, 0.5, rng=1)[:, 0] > 95)


def test_an_estimator_cannot_spoil_the_samples_of_another():
    def vandal(y):
        y[:] = 0
        return y[:, 0]

    both = study.run(4, 5, 0.5, estimators=[vandal, "hartley"], rng=1).table
    assert both["median"][1] == one_row("hartley")["median"]


def test_the_progress_bar_and_the_views(capsys):
    result = study.run(4, 5, 0.5, estimators={"<b>$x$": "finney"}, progress=True)
    assert "chunk" in capsys.readouterr().err
    assert "<b>$x$" in repr(result)
    assert "&lt;b&gt;<span>$</span>x" in result._repr_html_()


class TestStevens:
    @staticmethod
    def by_the_book(y):
        x, r = np.arange(len(y)), al.ratio.quadratic(y)
        for count in range(1, 10):
            columns = np.column_stack([x**0, r**x, x * r ** (x - 1.0)])
            a, b, c = np.linalg.lstsq(columns, y)[0]
            r += c / b
            if abs(c / b) <= 0.0005:
                return r, a, -b, count, True
        return r, a, -b, 9, False

    def test_follows_equation_2_9_step_by_step(self):
        y = study.simulate(6, 5, 0.3, replicates=300, rng=4)
        end, expected = study.stevens_1962(y), np.array([self.by_the_book(row) for row in y])
        found = np.column_stack([end.rho, end.alpha, end.beta, end.steps, end.converged])
        assert np.allclose(found, expected, rtol=1e-6)
        assert (end.rho < 0).any()
        assert 0 < one_row("stevens_1962")["unconverged"] < 0.5

    def test_with_more_steps_it_reaches_least_squares(self):
        y = study.simulate(8, 30, 0.6, replicates=500, rng=4)
        end = study.stevens_1962(y, max_steps=100, tolerance=1e-12)
        assert np.allclose(end.rho, al.fit_many(range(8), y)["rho"], rtol=1e-9)

    def test_a_singular_start_is_a_failure(self):
        end = study.stevens_1962([3, 3, 3, 3])
        assert np.isnan(end.rho)
        assert not end.converged


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"n": 2}, "at least 3"),
        ({"n": [4, 5.5]}, "whole number"),
        ({"rho": []}, "at least one"),
        ({"beta": "five"}, "finite number"),
        ({"replicates": 1}, "at least 2"),
        ({"sigma": 0}, "above 0"),
        ({"estimators": ["newton"]}, "one of"),
        ({"estimators": ["finney", "finney"]}, "different names"),
        ({"estimators": [lambda y: (y[2] - y[1]) / (y[1] - y[0])], "replicates": 4}, "one_by_one"),
        ({"estimators": ["three_point"]}, "takes 3"),
        ({"reference": "finney"}, "reference"),
        ({"quantiles": [95]}, "between 0 and 1"),
        ({"executor": 4}, "executor"),
    ],
)
def test_bad_input_names_its_cause(options, words):
    with pytest.raises(al.InputError, match=words):
        study.run(**{"n": 4, "beta": 5, "rho": 0.5} | options)


def test_a_study_runs_without_threads_or_processes_as_in_a_browser():
    program = (
        "import sys, threading; sys.modules['_multiprocessing'] = threading.Thread.start = None;"
        "import asymlearn as al;"
        "study = al.study.run(n=4, beta=9, rho=0.5, estimators=['patterson'], progress=True);"
        "print(len(study.table))"
    )
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", program]
    assert subprocess.check_output(command, text=True).strip() == "1"
