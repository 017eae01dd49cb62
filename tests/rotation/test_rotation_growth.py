"""The growth models."""

import numpy as np
import pytest
from support import assert_covers
from trials import DESIGN

import asymlearn as al
from asymlearn import rotation

PLAN = rotation.layout(["C", "C-O", "C-O-M"], years=9, blocks=3)
LEGUME = {"C": -1, "C-O": 0, "C-O-M": 1}
YEARS, SLOPES = (
    np.array([-9, 4, 12, -15, 3, 8, -6, 10, -7]),
    np.array([1, -2, 0, 3, -1, 1, 0, -3, 1]),
)
ROLES = {"cycle": "cycle", "rotation": "rotation", **DESIGN}


def test_one_series_is_the_ordinary_fit():
    table = al.datasets.load("wtloss").drop_duplicates("days")
    peer, found = (
        al.fit("days", "weight", data=table),
        rotation.growth(table, y="weight", cycle="days"),
    )
    assert found.limits().iloc[0][["estimate", "stderr", "df"]].tolist() == pytest.approx(
        [peer.params["alpha"], peer.stderr["alpha"], peer.df_resid]
    )
    assert found.cycles_to(0.5) == pytest.approx(peer.half_life)
    by_dose = rotation.growth(table, y="weight", dose="days")
    assert by_dose.params.tolist() == pytest.approx([*peer.params[:2], peer.rate])


def fuller_and_cady(t):
    legume, a = t["rotation"].map(LEGUME), YEARS[t["year"] - 1]
    effect = legume * (20 - 4 * t["dose"]) * (1 - np.exp(-0.6 * t["cycle"]))
    by_dose = SLOPES[t["year"] - 1] * (t["dose"] - 1.75)
    return (
        114
        - 45 * np.exp(-0.4 * t["dose"])
        + a
        + by_dose
        + (1 + 0.02 * a) * effect
        + 0.5 * (t["year"] - 5) * legume * t["dose"]
    )


def test_fuller_and_cadys_model_is_recovered_with_its_restrictions():
    table = rotation.simulate(
        PLAN, mean=fuller_and_cady, doses=[0, 1, 2, 4], subplot_year_sd=1e-6, rng=1
    )
    table = table.assign(
        stand=table["year"] + 10, m=table["rotation"].map(LEGUME) * table["dose"]
    ).drop([7, 90])
    terms = {
        "year_effects": True,
        "year_by_dose": 1,
        "interaction": True,
        "covariate": ("stand", "m"),
        "sum_to_zero": True,
    }
    found = rotation.growth(
        table, dose="dose", fixed={"alpha": 114, "dose_rate": 0.4}, **terms, **ROLES
    )
    betas = np.outer([-1, 0, 1], [20, 16, 12, 4]).ravel()
    assert np.allclose(
        found.params, [114, 45, 0.4, *betas, 0.6, *YEARS, *SLOPES, 0.02, 0.5], atol=1e-4
    )
    assert np.allclose(
        found.limits()["estimate"],
        betas + np.tile(114 - 45 * np.exp(-0.4 * np.array([0, 1, 2, 4])), 3),
        atol=1e-4,
    )
    assert found.stderr["alpha"] == 0


def test_a_confounded_model_names_its_parameters():
    table = rotation.simulate(
        rotation.layout(["C-O", "C-S"], years=8, blocks=2), mean=5, plot_year_sd=1, rng=1
    )
    with pytest.raises(al.InputError, match=r"cannot determine alpha, beta\[C-O\].*sum_to_zero"):
        rotation.growth(table, year_effects=True, **ROLES)


def test_yields_with_no_limit_are_refused():
    table = rotation.simulate(PLAN, mean=lambda t: t["cycle"] ** 2, plot_year_sd=0.1, rng=1)
    with pytest.raises(al.InputError, match="no limit"):
        rotation.growth(table, **ROLES)


def test_limiting_yields_cover():
    plan, generator, hits = (
        rotation.layout(LEGUME, years=15, blocks=3),
        np.random.default_rng(1),
        [],
    )
    for _ in range(150):
        errors = {"plot_sd": 2, "plot_year_sd": 2, "season_sd": 3, "season_test_sd": 1}
        table = rotation.simulate(
            plan,
            mean=lambda t: 60 + 25 * t["rotation"].map(LEGUME) * (1 - np.exp(-0.7 * t["cycle"])),
            rng=generator,
            **errors,
        )
        found = rotation.growth(table, **ROLES)
        limits = np.vstack(
            [found.limits(level=0.9)[["lower", "upper"]], found.conf_int(level=0.9).loc["rate"]]
        )
        hits.append((limits[:, 0] <= [35, 60, 85, 0.7]) & (limits[:, 1] >= [35, 60, 85, 0.7]))
    for column in np.transpose(hits):
        assert_covers(column, 0.9)
