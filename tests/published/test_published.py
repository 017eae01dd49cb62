"""The papers' tables. The expected mismatches were found by a separate recomputation."""

import pytest

import asymlearn as al
from asymlearn.published import johnston_grandage as paper
from asymlearn.published import shih

SHORT_AND_NOISY = {(4, beta, rho) for beta in (5, 10) for rho in (0.1, 0.3, 0.5, 0.7, 0.9)}


@pytest.mark.parametrize(
    ("table", "count", "keys", "expected"),
    [
        (3, 70, "n rho", {(4, 0.5)}),
        (
            4,
            203,
            "estimator n rho",
            {("r(1,1.5)", 8, 0.9), ("r(1,1.5)", 4, 0.7), ("r(1,1)", 4, 0.7)},
        ),
        (
            5,
            45,
            "n beta rho",
            SHORT_AND_NOISY | {(4, 50, 0.9), (6, 5, 0.5), (8, 5, 0.3), (8, 5, 0.5)},
        ),
        (6, 45, "n beta rho", SHORT_AND_NOISY | {(6, 5, 0.5), (8, 50, 0.9)}),
        (7, 63, "n rho", {(7, 0.8), (10, 0.9)}),
        ("B", 231, "n polynomial", {(4, "F1"), (7, "F2")}),
    ],
)
def test_exactly_the_known_figures_do_not_reproduce(table, count, keys, expected):
    found = paper.compare(table)
    assert len(found) == count
    assert set(found.loc[~found["matches"], keys.split()].itertuples(index=False)) == expected


def test_misprints_are_kept_as_printed_and_marked():
    assert paper.printed(7).set_index("rho").loc[".8", "7"] == "2.7216"
    grid = al.published.side_by_side(paper.compare(7), columns="n")
    assert (grid.loc[0.8, 7], grid.loc[0.8, 8]) == ("2.7216 | 2.2722 ✗", "1.3983 | 1.3983")


@pytest.mark.parametrize("table", [1, 2])
def test_the_sampled_figures_are_typical_of_repeated_studies(table):
    found = paper.locate(table, studies=400, rng=1)
    assert found["matches"].mean() > 0.95
    assert 40 < found["percentile"].mean() < 60


def test_table_8_uses_the_number_of_samples_in_each_row():
    found = paper.locate(8, studies=200, rng=1).set_index("printed")
    assert found.loc["2/10", "upper"] <= 10 < found.loc["16/100", "upper"]


def test_an_unknown_table():
    with pytest.raises(al.InputError, match="one of"):
        paper.compare(8)


def test_shihs_tables_of_variances_rules_and_distributions_reproduce():
    for table, count in {1: 189, 2: 18, 6: 7}.items():
        assert shih.compare(table)["matches"].tolist() == [True] * count
    cells = shih.compare(3)
    assert (cells["printed"].astype(float) - cells["computed"]).abs().max() < 7e-8


def test_shihs_expected_lengths_reproduce_to_the_accuracy_of_his_arithmetic():
    four, five = (shih.compare(table) for table in (4, 5))
    assert (four["printed"].astype(float) - four["computed"]).abs().max() < 0.0007
    errors = (five["printed"].astype(float) - five["computed"]).abs()
    assert errors[five["column"] == "two bounds"].max() < 0.0007
    assert five.loc[errors > 0.003, "computed"].tolist() == pytest.approx([3.575], abs=5e-4)


def test_shihs_table_7_has_one_slip():
    cells = shih.compare(7)
    assert cells.loc[cells["column"] == "points", "computed"].sum() == 5565
    wrong = cells[~cells["matches"]]
    assert wrong["printed"].tolist() == [".3813", "93.62"]
    assert wrong["computed"].iloc[0] == pytest.approx(0.3826, abs=5e-5)


@pytest.mark.parametrize(("beta", "rho", "coverage"), [(50, 0.7, 0), (20, 0.5, 0.56)])
def test_equation_2_32_is_no_confidence_interval(beta, rho, coverage):
    samples = al.study.simulate(3, beta, rho, replicates=4000, rng=1)
    hits = [beta in shih.equation_2_32(y) for y in samples]
    assert sum(hits) / 4000 == pytest.approx(coverage, abs=0.03)


def test_shihs_rotation_tables_agree_with_each_other_but_for_four_figures():
    wrong = {
        table: (cells := shih.compare(table)).loc[~cells["matches"], "printed"].tolist()
        for table in range(8, 13)
    }
    assert wrong == {8: [], 9: [], 10: ["0.8", "0.024"], 11: ["8717", "12118"], 12: []}


def test_the_simulated_trial_returns_table_10():
    columns = {name: name for name in ("rotation", "year", "block", "plot")}
    fit = al.rotation.common_curve(
        shih.simulated_trial(),
        y="yield",
        dose="nitrogen",
        zero="[C]-O-M-M",
        seasons="fixed",
        **columns,
    )
    printed = shih.printed(10).set_index("parameter")["estimate"].astype(float).abs()
    truth = [printed["alpha"], *printed[fit.beta.index], printed["a"] / 30]
    assert ((fit.params - truth).abs() <= 3 * fit.stderr).all()
