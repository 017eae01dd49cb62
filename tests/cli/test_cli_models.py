"""`--model`, wide tables and `asymlearn models`. Expected estimates come from SciPy."""

import json

import numpy as np
import pandas as pd
import pytest
from plates import WELLS, assay, csv, hill, logistic, plate
from scipy.optimize import curve_fit

import asymlearn as al
from asymlearn._cli.main import main

ASSAY = assay()
A = ASSAY.query("compound == 'A'")
ONE = csv(A[["dose", "response"]])
HILL = ["bottom", "top", "ec50", "slope"]


def record_of(outcome, status=0):
    assert outcome[0] == status, outcome[2]
    return json.loads(outcome[1], parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def by_scipy(model, x, y, start, **options):
    return curve_fit(model, x, y, start, xtol=1e-14, ftol=1e-14, **options)[0]


def test_a_named_model_prints_the_librarys_summary(run):
    summary = al.fit_model("response ~ hill(dose)", A).summary(level=0.9)
    assert run(ONE, "--model", "hill", "--level", "0.9") == (0, summary + "\n", "")


@pytest.mark.parametrize(
    "words",
    [
        ["hill"],
        ["hill(x)"],
        ["response ~ hill(dose)"],
        ["Response ~ hill(dose)", "--x", "DOSE", "--y", "response"],
        ["y ~ bottom + (top - bottom)*x^slope/(ec50^slope + x^slope)", "--bounds", "slope=0:"],
        ["bottom + (top - bottom)*dose^slope/(ec50^slope + dose^slope)", "--start", "slope=1"],
    ],
)
def test_every_way_to_write_a_model_gives_the_same_estimates(run, words):
    record = record_of(run(ONE, "--json", "--model", *words))
    expected = by_scipy(hill, A.dose, A.response, [5, 100, 2, 1.3])
    assert [record["params"][name] for name in HILL] == pytest.approx(expected, rel=1e-6)
    assert (record["x"], record["y"], record["status"]) == ("dose", "response", "ok")


def test_weights_fixed_values_and_bounds_are_honoured(run):
    options = ["--weights", "w", "--fix", "bottom=5", "--bounds", "slope=:1", "--skip", "compound"]
    record = record_of(run(csv(A), "--json", "--model", "hill", *options))
    expected = by_scipy(
        lambda x, top, ec50: hill(x, 5, top, ec50, 1), A.dose, A.response, [100, 2], sigma=A.w**-0.5
    )
    assert [record["params"][name] for name in HILL] == pytest.approx([5, *expected, 1], rel=1e-6)
    assert record["status"] == "at_bound"


def test_a_transformed_response_and_a_second_input(run):
    table = pd.DataFrame({"u": [1, 2, 3, 4, 5, 6], "v": [2, 1, 2, 1, 3, 3], "other": 0})
    table["net gain"] = np.exp(0.5 * table.u - 2 * table.v)
    record = record_of(run(csv(table), "--json", "--model", "log(`net gain`) ~ a*u + b*v"))
    assert record["params"] == pytest.approx({"a": 0.5, "b": -2})


def test_groups_are_fitted_apart_unless_they_share(run):
    options = ["--json", "--model", "hill", "--by", "compound", "--skip", "w"]
    first, second = record_of(run(csv(ASSAY), *options))
    assert first["params"] == record_of(run(ONE, "--json", "--model", "hill"))["params"]
    assert (second["group"], second["df_resid"]) == ("B", 14)

    def together(x, bottom, top, slope, a, b):
        return hill(x, bottom, top, np.where(ASSAY.compound == "A", a, b), slope)

    joint = record_of(run(csv(ASSAY), *options, "--shared", "bottom,top", "--shared", "slope"))
    expected = by_scipy(together, ASSAY.dose, ASSAY.response, [5, 100, 1.3, 2, 20])
    assert [group["ec50"] for group in joint["groups"]] == pytest.approx(expected[3:], rel=1e-6)
    assert joint["df_resid"] == 36 - 5
    pooled = record_of(run(csv(ASSAY), *options, "--pool", "--fix", "bottom[B]=5"))
    assert (pooled["df_resid"], pooled["params"]["bottom[B]"]) == (36 - 7, 5)


def test_derived_quantities_are_those_of_the_model_and_those_asked_for(run):
    record = record_of(run(ONE, "--json", "--model", "hill", "--derive", "log10(ec50)"))
    *_, ec50, slope = by_scipy(hill, A.dose, A.response, [5, 100, 2, 1.3])
    assert record["derived"]["ec90"]["estimate"] == pytest.approx(ec50 * 9 ** (1 / slope))
    for end, limit in record["conf_int"]["ec50"].items():  # a profile does not mind the scale
        assert record["derived"]["log10(ec50)"][end] == pytest.approx(np.log10(limit))
    out = run("x,y\n0,1\n1,5\n2,7\n3,8\n4,8.5\n", "--derive", "alpha - beta", "--derive=2*alpha")[1]
    assert [line[:12].strip() for line in out.splitlines()[-2:]] == ["alpha - beta", "2*alpha"]
    assert float(out.splitlines()[-1].split()[1]) == pytest.approx(18)


def test_auto_ranks_and_shows_the_leader(run):
    onion = csv(al.datasets.load("onion"))
    record = record_of(run(onion, "--json", "--model", "auto"))
    aicc = [row["aicc"] for row in record["ranking"] if row["aicc"] is not None]
    assert aicc == sorted(aicc)
    assert record["model"] == record["ranking"][0]["model"]
    assert record["rss"] == pytest.approx(record["ranking"][0]["rss"])
    status, out, err = run(
        onion, "--model", "auto", "--among", "gompertz,power", "--among=logistic"
    )
    assert (status, err) == (0, "")
    assert out.index("\nlogistic") < out.index("\ngompertz") < out.index("\npower")
    assert out.endswith(run(onion, "--model", "logistic")[1])


def test_auto_says_when_the_leaders_are_tied(run):
    words = ["--model", "auto", "--among", "logistic4,richards"]
    onion = csv(al.datasets.load("onion"))
    assert "cannot tell" in run(onion, *words)[1]
    assert "cannot tell" in record_of(run(onion, *words, "--json"))["notes"][0]


@pytest.mark.parametrize(
    "words",
    [
        ["logistic"],
        ["logistic", "--x", "time"],
        ["logistic", "--wide"],
        ["od ~ logistic(time)"],
        ["top/(1 + exp((midpoint - x)/scale))"],
    ],
)
def test_a_wide_table_is_a_group_to_each_column(run, words):
    table = plate(WELLS[:3])
    outcome = run(csv(table), "--json", "--model", *words)
    assert "wide table: 3 series, 'A1' to 'A3', against 'time'" in outcome[2]
    for record, well in zip(record_of(outcome), WELLS[:3], strict=True):
        best = by_scipy(logistic, table.time, table[well], [1, 8, 2])
        rss = ((table[well] - logistic(table.time, *best)) ** 2).sum()
        assert (record["group"], record["rss"]) == (well, pytest.approx(rss))


@pytest.mark.parametrize(
    ("header", "options", "groups"),
    [
        ("age,tree 1,tree 2,tree 3", [], ["tree 1", "tree 2", "tree 3"]),
        ("age,oak,ash,elm", [], ["oak", "ash", "elm"]),
        ("age,01,1,1.0", ["--header", "1"], ["01", "1", "1.0"]),
        ("age,oak,ash,elm", ["--skip", "ASH", "--wide"], ["oak", "elm"]),
        ("age,series,x,y", ["--wide"], ["series", "x", "y"]),
    ],
)
def test_the_plain_curve_reads_wide_tables_too(run, header, options, groups):
    rows = [",".join(map(str, [x, *(s * (9 - 8 * 0.5**x) for s in (1, 2, 3))])) for x in range(5)]
    records = record_of(run("\n".join([header, *rows]), "--json", *options))
    plateaus = dict(zip(header.split(",")[1:], [9, 18, 27], strict=True))
    found = {record["group"]: record["params"]["alpha"] for record in records}
    assert found == pytest.approx({group: plateaus[group] for group in groups})


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (al.datasets.load("loblolly"), []),
        (al.datasets.load("loblolly"), ["--x", "age"]),
        (plate(WELLS[:3]).assign(note="fine"), []),
        (plate(WELLS[:4]).drop(columns="time"), []),
        (plate(["yield", "protein"], "dose"), []),
        (plate(["dose", "yield", "protein"], "plot").assign(plot=range(1, 17)), []),
        (plate(["x2", "x3"], "x1"), []),
    ],
)
def test_a_table_that_may_not_be_wide_gets_a_question(run, table, options):
    status, out, err = run(csv(table), *options)
    assert (status, out) == (2, "")
    assert "Say what to fit with" in err


def test_naming_y_picks_one_column_of_a_wide_table(run):
    assert record_of(run(csv(plate()), "--json", "--x", "time", "--y", "B2"))["y"] == "B2"


def test_a_blank_or_spoilt_well_is_reported_and_spoils_no_other(run):
    table = plate(WELLS[:4]).astype({"A3": object}).assign(A2=np.nan)
    table.loc[15, "A3"] = "OVRFLW"
    outcome = run(csv(table), "--json", "--model", "logistic")
    assert [r["status"] for r in record_of(outcome, 1)] == ["ok", "error", "error", "ok"]
    assert "series = A2: No row" in outcome[2]
    assert "'OVRFLW'" in outcome[2]
    outcome = run(csv(table), "--json", "--model", "logistic", "--pool", "--skip", "A3")
    statuses = [group["status"] for group in record_of(outcome, 1)["groups"]]
    assert statuses == ["ok", "too_few_points", "ok"]


@pytest.mark.parametrize(
    ("content", "options", "panels"),
    [
        (ONE, ["--model", "hill"], 1),
        (csv(ASSAY), ["--model", "response ~ hill(dose)", "--by", "compound"], 2),
        (csv(ASSAY), ["--model", "response ~ hill(dose)", "--by", "compound", "--pool"], 1),
        (csv(plate()), ["--model", "logistic", "--pool"], 96),
    ],
    ids=["one", "apart", "pooled", "plate"],
)
def test_models_are_drawn(run, tmp_path, content, options, panels):
    assert run(content, "--plot", "fit.svg", *options)[0] == 0
    assert (tmp_path / "fit.svg").read_text(encoding="utf-8").count('id="axes_') == panels


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--model", "hil"], "Did you mean hill?"),
        (["--model", ""], "no model ''"),
        (["--model", "a*x +"], "formula ends"),
        (["--model", "__import__('os').getcwd() + x"], "formula"),
        (["--model", "respnse ~ a*dose"], "no column 'respnse'"),
        (["--model", "response ~ a*dse"], "must use x, or a column"),
        (["--model", "response ~ a*dose", "--y", "dose"], "but the formula has 'response'"),
        (["--model", "meyer_roth"], "column"),
        (["--model", "hill", "--model", "mmf"], "--model is given twice"),
        (["--model", "hill", "--start", "ec50=1", "--start", "ec50=2"], "twice for ec50"),
        (["--model", "hill", "--bounds", "top=0:1", "--bounds", "top=0:"], "twice for top"),
        (["--model", "hill", "--bounds", "top=1"], "k=0:5"),
        (["--model", "hill", "--bounds", "top=2:1"], "bound"),
        (["--model", "hill", "--start", "top=1,ec50=2"], "write it like"),
        (["--model", "hill", "--fix", "tip=1"], "'tip'"),
        (["--model", "hill", "--fix", "top[A]=1"], "--pool"),
        (["--model", "hill", "--shared", "top"], "--by"),
        (["--model", "hill", "--among", "mmf"], "needs --model auto"),
        (["--model", "auto", "--fix", "top=1"], "is for one model"),
        (["--model", "auto", "--among", "hil"], "no model 'hil'"),
        (["--model", "hill", "--derive", "2*ec5"], "ec5"),
        (["--start", "rho=0.5"], "needs --model"),
        (["--wide", "--y", "response"], "not for a wide table"),
        (["--skip", "colour"], "no column 'colour'"),
        (["--report", "a.html", "--report", "b.html"], "--report is given twice"),
        (["--report", "data.csv"], ".html"),
        (["--report", "absent/out.html"], "Cannot write"),
    ],
)
def test_a_mistake_is_one_line_and_a_failure(run, options, words):
    status, out, err = run(ONE, *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_a_mistake_is_said_once_and_not_for_every_well(run):
    status, out, err = run(csv(plate()), "--model", "logistic", "--fix", "tip=1")
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_the_models_are_listed_and_described(capsys):
    assert main(["models"]) == 0
    listed = {line.split()[0] for line in capsys.readouterr().out.splitlines() if line[:1].strip()}
    assert listed > set(al.models.names()) > {"hill", "von_bertalanffy"}
    assert main(["models", "hill"]) == 0
    assert capsys.readouterr().out == f"{al.models.describe('hill')!r}\n"
    assert main(["models", "--json"]) == 0
    records = {record["name"]: record for record in json.loads(capsys.readouterr().out)}
    assert set(records["hill"]["parameters"]) == set(HILL)
    assert main(["models", "hil"]) == 2
