import atexit
import gc
import os
import warnings
from functools import cache
from pathlib import Path
from unittest import mock

import nbval.plugin
import pytest
from nbval.kernel import RunningKernel
from support import ROOT

import asymlearn as al

# Wiping a kernel collects its garbage, which is slow unless the large libraries are set aside.
WARM_UP = "import gc, ipywidgets, matplotlib.figure, pandas, scipy.stats, sympy; gc.freeze()"


@pytest.fixture
def any_status():
    """Let fits of any status through without a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", al.FitWarning)
        yield


@pytest.fixture
def wtloss():
    return al.fit("days", "weight", data=al.datasets.load("wtloss"))


def pytest_configure():
    """Keep the run short. The workers already fill the cores, so each gets one thread."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    nbval.plugin.RunningKernel = kernel_for


def pytest_collection_finish():
    """Spare the garbage collector from searching the imported libraries again and again."""
    gc.freeze()


@mock.patch.dict(os.environ, TQDM_DISABLE="1")  # or a slow machine would add a bar to an output
def kernel_for(name, *, cwd, **options):
    """Give the library's and the reference's short notebooks one kernel, wiped between them."""
    if not any(Path(cwd).is_relative_to(ROOT / "nbs" / part) for part in ("library", "reference")):
        return RunningKernel(name, cwd=cwd, **options)
    kernel = shared_kernel(name)
    kernel.await_reply(kernel.execute_cell_input("%reset -f"))
    return kernel


@cache
def shared_kernel(name):
    kernel = RunningKernel(name, cwd=str(ROOT / "nbs" / "library"))
    kernel.await_reply(kernel.execute_cell_input(WARM_UP))
    atexit.register(kernel.stop)
    kernel.stop = lambda: None
    return kernel
