"""NIST's 27 certified problems, from both starts, with the default settings."""

import nist
import numpy as np
import pytest
from support import needs_reference

import asymlearn as al

pytestmark = needs_reference


def test_all_the_problems_are_here():
    assert len(nist.NAMES) == 27


@pytest.mark.parametrize("name", nist.NAMES)
@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("kind", ["formula", "function"])
def test_the_certified_digits(name, start, kind):
    problem = nist.problem(name)
    model, data = problem.formula, problem.data
    if kind == "function":
        arguments = ", ".join([*data.columns[1:], *problem.starts[0]])
        model = eval(f"lambda {arguments}: {model.split('~')[1]}", dict(vars(np)))
        data = data.assign(y=np.log(data["y"])) if name == "Nelson" else data
    f = al.fit_model(model, data, start=problem.starts[start])
    assert f.status == "ok"
    assert nist.digits(f.params, problem.certified) >= 6
    # Lanczos1 has residuals of 1e-13, which a double holds to about three digits. Its standard
    # errors per unit of noise are free of that limit.
    noise = np.sqrt(problem.rss / f.rss) if name == "Lanczos1" else 1
    assert nist.digits(f.stderr * noise, problem.stderr) >= 4
