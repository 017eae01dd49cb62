import warnings

import pytest

import asymlearn as al


@pytest.fixture
def any_status():
    """Let fits of any status through without a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", al.FitWarning)
        yield


@pytest.fixture
def wtloss():
    return al.fit("days", "weight", data=al.datasets.load("wtloss"))
