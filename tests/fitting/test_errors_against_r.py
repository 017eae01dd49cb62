"""Error models with no start, against exact maximum likelihood and R's nlrob."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from support import REFERENCE, needs_reference

import asymlearn as al

pytestmark = needs_reference
FOLDER = REFERENCE / "errors"
RESULTS = json.loads((FOLDER / "r_results.json").read_text()) if FOLDER.is_dir() else {}


def entries(*kinds):
    found = [entry for kind in kinds for entry in RESULTS.get(kind, [])]
    return pytest.mark.parametrize("entry", found, ids=lambda entry: entry["id"])


def fitted(entry, **options):
    data = pd.read_csv(FOLDER / entry["csv"])
    for column, value in entry.get("subset", {}).items():
        data = data[data[column] == value]
    f = al.fit_model(entry["formula"], data, **options)
    assert (f.status, f.n) == ("ok", entry["n"])
    return f


def options_of(entry):
    weights, serial = (
        entry.get("weights", ""),
        re.search("cor(C?AR1)", entry.get("correlation", "")),
    )
    return {
        "variance": "power" if "varPower" in weights else None,
        "variance_by": entry.get("variance_group"),
        "subject": entry.get("group"),
        "correlation": serial and serial[1].lower(),
        "random": entry.get("random_parameters"),
        "random_cov": "full" if entry.get("covariance") == "general" else "diagonal",
    }


def same_curve(f, entry, estimates):
    """Compare curves, since a formula with two like terms has two sets of estimates."""
    data = pd.read_csv(FOLDER / entry["csv"]).query(
        " & ".join(f"{k} == {v!r}" for k, v in entry.get("subset", {}).items()) or "index == index"
    )
    theirs = al.fit_model(entry["formula"], data, fixed=estimates).predict(data)
    return np.allclose(f.predict(data), theirs, rtol=0, atol=2e-3 * np.ptp(theirs))


@entries("variance", "correlation", "mixed")
def test_the_exact_maximum_of_the_likelihood(entry):
    f, exact = fitted(entry, **options_of(entry)), entry["exact_ml"]
    assert f.loglik == pytest.approx(exact["logLik"], abs=0.002)
    assert same_curve(f, entry, exact.get("estimates") or exact["fixed_effects"])
    noise = {name: exact[name] for name in ("power", "phi") if name in exact}
    noise |= {f"sd[{name}]": sd for name, sd in exact.get("random_sd", {}).items()}
    ratios = {f"sigma[{group}]": ratio for group, ratio in exact.get("sd_ratio", {}).items()}
    noise |= {name: exact["sigma"] * ratio for name, ratio in (ratios or {"sigma": 1}).items()}
    assert f.noise[list(noise)].to_dict() == pytest.approx(noise, rel=5e-3)


@entries("robust")
@pytest.mark.parametrize(("loss", "key"), [("huber", "huber_M"), ("bisquare", "bisquare_MM")])
def test_nlrobs_estimates(entry, loss, key):
    f, theirs = fitted(entry, loss=loss), entry[key]
    assert (
        (f.params - pd.Series(theirs["estimates"])[f.params.index]).abs()
        < 0.02 * pd.Series(theirs["se"])[f.params.index]
    ).all()
    assert f.sigma == pytest.approx(theirs["scale"], rel=0.01)
    if "weights" in theirs:
        assert np.allclose(f.robust_weights, theirs["weights"], atol=1e-3)
