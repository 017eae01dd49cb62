"""Every result can cross a process pool, and so can a notebook's own functions."""

import pickle
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

import asymlearn as al

X = np.arange(10.0)
Y = 10 - 8 * 0.7**X + np.random.default_rng(0).normal(0, 0.05, 10)
DATA = {"x": X, "y": Y}


def trial():
    plan = al.rotation.layout(["C", "C-O"], years=12, blocks=2)

    def mean(rows):
        return 100 - 40 * np.exp(-0.02 * rows.dose) - 20 * 0.5**rows.cycle

    errors = {"plot_sd": 1, "plot_year_sd": 1, "subplot_year_sd": 1, "season_sd": 1}
    return al.rotation.simulate(plan, mean=mean, doses=[0, 30, 60, 120], rng=1, **errors)


def analysed(name, whole_plots=False, **options):
    rows = trial().query("dose == 0") if whole_plots else trial()
    land = {"y": "yield", "year": "year", "block": "block", "plot": "plot"}
    return getattr(al.rotation, name)(rows, **land, **options)


def by_lambda():
    return al.fit_model(lambda x, a, r: a - 8 * r**x, DATA, start={"a": 10, "r": 0.7})


RESULTS = {
    "fit": lambda: al.fit(X, Y),
    "ratio": lambda: al.fit(X, Y, method="patterson"),
    "iteration": lambda: al.fit(X, Y, method="hartley_booker"),
    "formula": lambda: al.fit_model("y ~ a - 8*r^x", DATA, start={"a": 10, "r": 0.7}),
    "named": lambda: al.fit_model("y ~ gompertz(x)", DATA, covariance=0.5 ** abs(X - X[:, None])),
    "lambda": by_lambda,
    "exponentials": lambda: al.fit_exponentials(X, Y, 1),
    "difference": lambda: al.fit_exponentials(X, Y, 1, method="difference"),
    "steps": lambda: al.exponentials.difference(Y, 1),
    "region": lambda: al.fit(X, Y).conf_region(),
    "model region": lambda: by_lambda().conf_region(),
    "set": lambda: al.fit(X, Y).conf_set("rho", method="exact"),
    "summary": lambda: al.fit(X, Y).summary(),
    "curvature": lambda: al.fit(X, Y).curvature(),
    "lack of fit": lambda: al.fit(X // 2, Y).lack_of_fit(),
    "path": lambda: al.iterative.stevens(X, Y, 0.5),
    "averages": lambda: al.averages.fit(X, Y),
    "study": lambda: al.study.run(5, 9, 0.5, replicates=20, estimators=[lambda y: y[:, 0]]),
    "model study": lambda: al.study.run_model(by_lambda(), replicates=20),
    "stevens": lambda: al.study.stevens_1962(Y),
    "portman": lambda: al.ratio.portman(5, 0.5, 10),
    "appendix": lambda: al.symbolic.appendix_form(4),
    "verdict": lambda: al.course.check(1, 2, hint="No."),
    "layout": lambda: al.rotation.layout("C-O", years=4),
    "common curve": lambda: analysed("common_curve", rotation="test", dose="dose"),
    "growth": lambda: analysed("growth", True, cycle="cycle", rotation="test"),
    "split plot": lambda: analysed("split_plot", whole="test", sub="dose"),
    "components": lambda: analysed("variance_components", test="test", dose="dose"),
    "trends": lambda: analysed("trends", True, test="test", degree=1),
    "alternative": lambda: analysed("trends", True, test="test", method="alternative"),
}


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_a_result_survives_before_and_after_it_is_used(make):
    result = make()
    fresh = pickle.loads(pickle.dumps(result))
    shown = getattr(result, "_repr_html_", result.__repr__)()
    for copy in (fresh, pickle.loads(pickle.dumps(result))):
        assert type(copy) is type(result)
        assert getattr(copy, "_repr_html_", copy.__repr__)() == shown


def test_a_study_can_still_run_its_estimators_after_pickling():
    study = RESULTS["study"]()
    copy = pickle.loads(pickle.dumps(study))
    pd.testing.assert_frame_equal(copy.estimates(5, 9, 0.5), study.estimates(5, 9, 0.5))


# Like a notebook, `python -c` has a __main__ that a spawned worker cannot import.
NOTEBOOK = """
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
import asymlearn as al

STEP = 1
def mine(y):
    return (y[..., 2] - y[..., STEP]) / (y[..., STEP] - y[..., 0])

def model(x, a, r):
    return a * r**x

studies = [
    lambda **o: al.study.run(5, 10, 0.5, estimators=[mine], **o).table,
    lambda **o: al.study.run(5, 10, 0.5, estimators=[al.study.one_by_one(mine)], **o).table,
    lambda **o: al.study.coverage(5, 10, 0.5, methods=[lambda y: (0, abs(mine(y)))], **o),
    lambda **o: al.study.run_model(
        model, {"x": range(6)}, truth={"a": 9, "r": 0.5}, sigma=0.1, **o
    ).table,
]
with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
    print([s(replicates=20, rng=1, executor=pool).equals(s(replicates=20, rng=1)) for s in studies])
"""


def test_a_notebooks_own_functions_run_in_a_spawned_pool():
    done = subprocess.run([sys.executable, "-c", NOTEBOOK], capture_output=True, text=True)
    assert done.stdout.strip() == str([True] * 4), done.stderr


def test_what_cannot_be_sent_to_a_process_gets_advice():
    lock = threading.Lock()

    def locked(y):
        with lock:
            return y[:, 0]

    with ProcessPoolExecutor(1) as pool, pytest.raises(al.InputError, match="top level"):
        al.study.run(5, 10, 0.5, estimators=[locked], executor=pool)
