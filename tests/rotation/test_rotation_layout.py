"""Layouts, the simulator and the transformations."""

import numpy as np
import pytest
import sympy as sp

import asymlearn as al
from asymlearn import rotation


@pytest.mark.parametrize(
    ("start", "printed"),
    [
        ("all_phases", ["CCOCCOM", "COCCOMC", "OCCOMCC", "CCOMCCO"]),
        ("staggered", ["C..C...", "CC.CC..", "OCCOCC.", "COCMOCC"]),
    ],
)
def test_both_starts_give_shihs_plans(start, printed):
    plan = rotation.layout(["C-C-O", "C-C-O-M"], years=4, start=start).plan
    assert ["".join(row) for row in plan.replace("", ".").to_numpy()] == printed


@pytest.mark.parametrize(
    ("cycles", "years"), [("after_full_term", [5, 7]), ("first_appearance", [1, 3])]
)
def test_cycle_one_falls_where_shih_says(cycles, years):
    table = rotation.layout("C-S-C-O", years=9, cycles=cycles).table
    assert table.query("plot == 1 and crop == 'C' and cycle == 1")["year"].tolist() == years


def test_randomised_blocks_have_every_phase_in_every_year():
    plan = rotation.layout(
        ["wheat - beans", "ley-ley-wheat"], years=5, blocks=3, rng=1, first_year=2001
    )
    assert plan.tests == ["[wheat]-beans", "ley-ley-[wheat]"]
    assert (plan.table.groupby(["year", "block", "rotation", "phase"]).size() == 1).all()
    assert not plan.plan[1].equals(plan.plan[2])
    stacked = plan.incidence(block=2)
    assert stacked.shape == (10, 5)
    assert (stacked.sum(axis=1) == 1).all()
    assert (plan.plan[2].to_numpy()[stacked.loc["[wheat]-beans"].to_numpy() == 1] == "wheat").all()
    assert len(plan.plot().axes) == 3


def test_crop_names_stay_text():
    plan = rotation.layout(r"<b>$\frac$-O", years=2)
    assert "<b>" not in plan._repr_html_()
    assert plan.plot()._repr_mimebundle_()[0]["image/png"]


def test_the_simulator_has_shihs_covariance():
    def assert_covariance(draws, v):
        error = np.sqrt((np.outer(np.diag(v), np.diag(v)) + v**2) / len(draws))
        assert (np.abs(np.cov(draws.T) - v) < 3.5 * error).all()

    plan = rotation.layout(["C", "C-O"], years=3, blocks=2000)
    table, k = rotation.simulate(plan, mean=0, plot_sd=2, plot_year_sd=1, rng=1), plan.incidence()
    assert_covariance(
        table.pivot_table("yield", "block", ["test", "year"])[k.index],
        4 * k.to_numpy() @ k.T.to_numpy() + np.eye(6),
    )
    plan, gamma = rotation.layout(["C", "C-O"], years=2000), np.array([[2.0, -1], [-1, 3]])
    table = rotation.simulate(plan, mean=0, season_sd=3, season_test_sd=2, season_cov=gamma, rng=1)
    assert_covariance(
        table.pivot_table("yield", "year", "test")[plan.tests], gamma + 9 + 4 * np.eye(2)
    )


def test_the_transformations_remove_the_correlation():
    groups = np.array(list("abacbb"))
    t = rotation.decorrelate(np.eye(6), groups, rho=0.4)
    assert np.allclose(
        t @ (0.6 * np.eye(6) + 0.4 * (groups[:, None] == groups)) @ t.T, 0.6 * np.eye(6)
    )
    t = np.array(
        [
            rotation.decorrelate_table(unit.reshape(3, 4), rho_row=0.2, rho_column=0.3).ravel()
            for unit in np.eye(12)
        ]
    )
    v = (
        0.5 * np.eye(12)
        + 0.2 * np.kron(np.eye(3), np.ones((4, 4)))
        + 0.3 * np.kron(np.ones((3, 3)), np.eye(4))
    )
    assert np.allclose(t.T @ v @ t, 0.5 * np.eye(12))


def test_sympy_shows_the_same_for_any_size():
    rho1, rho2 = sp.symbols("rho1 rho2", positive=True)
    assert list(al.symbolic.transformed_variances().values()) == [1 - rho1 - rho2] * 4
    assert list(al.symbolic.transformed_variances(two_way=False).values()) == [1 - rho2] * 4


PLAN = rotation.layout("C-O", years=3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rotation.layout("C--O", years=3), "hyphens"),
        (lambda: rotation.layout([], years=3), "at least one"),
        (lambda: rotation.layout(["C-O-M", "M-C-O"], years=3), "same cycle"),
        (lambda: rotation.layout("C-O", years=3, test_crop="W"), "test_crop"),
        (lambda: PLAN.incidence("C"), "test must be"),
        (lambda: rotation.simulate(PLAN, mean={"C": 1}), r"\[C\]-O"),
        (lambda: rotation.simulate(PLAN, mean=1, plot_sd=-1), "plot_sd"),
        (lambda: rotation.simulate(PLAN, mean=1, doses=[0, 0]), "different"),
        (lambda: rotation.simulate(PLAN, mean=1, season_cov=[[-1]]), "covariance"),
        (lambda: rotation.decorrelate([1, 2, 3], [1, 1, 1], rho=-0.5), "no possible"),
        (lambda: rotation.decorrelate([1, np.nan], [1, 1], rho=0), "missing"),
        (lambda: rotation.decorrelate_table(np.eye(2), rho_row=0.5, rho_column=0.5), "less than 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(al.InputError, match=message):
        call()
