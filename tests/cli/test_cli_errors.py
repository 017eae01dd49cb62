"""Error models at the command line. Expected values are R's, or follow from how data were made."""

import html
import json
import re

import numpy as np
import pandas as pd
import pytest
from plates import csv

import asymlearn as al

PINES, GRASSES = al.datasets.load("loblolly"), al.datasets.load("co2")
LONG = csv(PINES)
WIDE = csv(PINES.pivot(index="age", columns="seed", values="height").reset_index())
ASYM = ["--model", "height ~ Asym + (R0 - Asym)*exp(-exp(lrc)*age)"]
UPTAKE = ["--model", "uptake ~ top*(1 - exp(-k*(concentration - c0)))"]


def record_of(outcome):
    assert outcome[0] == 0, outcome[2]
    return json.loads(outcome[1], parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def simulated():
    """Two pots of thirty readings, with blunders in rows 5 and 38 and a gap in row 2."""
    x = np.tile(np.arange(30.0), 2)
    y = 10 - 8 * 0.7**x + 0.05 * np.sin(2 * x)
    y[[4, 37]], y[1] = [30, -9], np.nan
    return pd.DataFrame({"pot": np.repeat(["A", "B"], 30), "x": x, "y": y})


def repeated(tmp_path):
    """Run the report's Python, and return the page and the names that the program left."""
    page, names = (tmp_path / "out.html").read_text(encoding="utf-8"), {}
    exec(html.unescape(re.search(r'id="python">(.*?)</code>', page, re.DOTALL)[1]), names)
    return page, names


@pytest.mark.parametrize(
    ("content", "words"),
    [(LONG, ["--subject", "Seed"]), (WIDE, []), (WIDE, ["--wide", "--subject", "series"])],
    ids=["long", "wide", "told"],
)
def test_the_pines_reach_the_maximum_computed_in_r(run, content, words):
    record = record_of(run(content, "--json", *ASYM, "--random", "Asym", *words))
    assert record["loglik"] == pytest.approx(-114.696799, abs=1e-4)
    assert record["noise"] == pytest.approx({"sigma": 0.718394, "sd[Asym]": 3.675862}, rel=1e-3)
    effects = record["random_effects"]
    assert set(effects) == set(PINES["seed"].astype(str))
    assert min(effects, key=lambda tree: effects[tree]["Asym"]) == "329"


@pytest.mark.parametrize(
    ("words", "keywords"),
    [
        ("--variance power", {"variance": "power"}),
        ("--variance-by origin", {"variance_by": "origin"}),
        ("--subject plant --correlation ar1", {"subject": "plant", "correlation": "ar1"}),
        (
            "--subject plant --random alpha --random beta,alpha --random-cov full",
            {"subject": "plant", "random": ["alpha", "beta"], "random_cov": "full"},
        ),
    ],
)
def test_the_plain_curve_takes_each_option(run, words, keywords):
    f = al.fit("concentration", "uptake", data=GRASSES, **keywords)
    record = record_of(run(csv(GRASSES), "--json", *words.split()))
    assert record["noise"] == pytest.approx(f.noise.to_dict())
    assert record["exact_rho"] is record["lack_of_fit"] is None
    assert set(record["conf_int"]) == {"alpha", "beta", "rho", "rate", "half_life"}


def test_a_plain_fit_has_the_normal_likelihood(run):
    record = record_of(run(LONG, "--json", "--x", "age", "--y", "height"))
    assert record["loglik"] == pytest.approx(-42 * (np.log(2 * np.pi * record["rss"] / 84) + 1))
    assert record["noise"] == {"sigma": record["sigma"]}
    assert record["exact_rho"]
    assert not {"random_effects", "discounted"} & set(record)


def test_groups_apart_have_their_own_errors_and_pooled_groups_share_them(run):
    words = [csv(GRASSES), "--json", *UPTAKE, "--by", "origin", "--subject", "plant"]
    apart = record_of(run(*words, "--random", "top"))
    assert [len(record["random_effects"]) for record in apart] == [6, 6]
    together = record_of(run(*words, "--random", "top", "--shared", "k,c0"))
    assert (len(together["random_effects"]), len(together["groups"])) == (12, 2)


def test_a_sigma_for_each_pooled_group_is_that_of_its_own_fit(run):
    words = [csv(GRASSES), "--json", *UPTAKE, "--by", "origin"]
    own = {f"sigma[{r['group']}]": (r["rss"] / r["n"]) ** 0.5 for r in record_of(run(*words))}
    pooled = record_of(run(*words, "--pool", "--variance-by", "origin"))
    assert pooled["noise"] == pytest.approx(own, rel=1e-4)


def test_discounted_readings_are_numbered_as_in_the_file(run):
    table, words = simulated(), ["--json", "--loss", "bisquare"]
    wide = table.pivot(index="x", columns="pot", values="y").reset_index()
    for content, more, rows in ((table, ["--by", "pot"], [5, 38]), (wide, ["--wide"], [5, 8])):
        records = record_of(run(csv(content), *words, *more))
        assert [record["discounted"] for record in records] == [
            [{"row": rows[0], "group": "A", "x": 4, "y": 30, "weight": 0}],
            [{"row": rows[1], "group": "B", "x": 7, "y": -9, "weight": 0}],
        ]
        assert records[0]["loglik"] is records[0]["aic"] is None
    assert re.search(r"row 38 +B +7(\.0)? +-9", run(csv(table), *words[1:], "--by", "pot")[1])


@pytest.mark.parametrize(
    ("content", "words", "message"),
    [
        (LONG, "--model auto --loss huber", "--loss is for one model"),
        (LONG, "--model auto --variance-by seed", "--variance-by is for one model"),
        (LONG, "--x age --y height --random alpha", "with --subject."),
        (LONG, "--subject seed", "with --random or --correlation."),
        (LONG, "--by seed --random-cov diagonal", "--random-cov needs --random"),
        (LONG, "--by seed --subject seed --random alpha", "Leave out --by"),
        (LONG, "--by seed --variance-by seed", "own sigma already"),
        (LONG, "--by seed --loss huber --variance power", "A robust loss needs"),
        (LONG, "--subject seed --random alpha --correlation ar1", "Use one"),
        (LONG, "--subject seed --random gamma", "gamma"),
        (LONG, "--subject tree --random alpha", "no column 'tree'"),
        (LONG, "--x age --subject age --random alpha", "two purposes"),
        (LONG, "--loss huber --loss bisquare", "given twice"),
        (LONG, "--subject seed --subject age", "given twice"),
        (LONG, "--variance cubic", "invalid choice"),
        (LONG, "--x age --y height --correlation ar1", "own label in --subject."),
        (WIDE, "--wide --subject age --random alpha", "Say series"),
        (WIDE, "--wide --variance-by series", "own sigma already"),
        (WIDE, "--model asymptotic --random alpha --shared rho", "no groups"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_what_cannot_be_right_is_refused(run, content, words, message):
    status, output, errors = run(content, *words.split())
    assert (status, output) == (2, "")
    assert message in errors


def test_subjects_keep_labels_that_look_like_the_same_number(run):
    three = PINES[:18].assign(seed=np.repeat(["1.1", "1.10", "01"], 6))
    record = record_of(run(csv(three), "--json", "--subject", "seed", "--random", "alpha"))
    assert list(record["random_effects"]) == ["1.1", "1.10", "01"]


@pytest.mark.filterwarnings("ignore::asymlearn.ReadWarning")
@pytest.mark.parametrize(
    ("content", "words", "headings"),
    [
        (WIDE, ["--random", "alpha"], ["The noise", "The subjects"]),
        (WIDE, ["--wide", "--subject", "series", "--correlation", "car1"], ["The noise"]),
        (csv(simulated()), ["--loss", "bisquare"], ["The noise", "Discounted readings"]),
        (
            csv(GRASSES),
            [*UPTAKE, "--by", "origin", "--pool", "--subject", "plant", "--random", "top"],
            ["The noise", "The subjects"],
        ),
    ],
    ids=["subjects", "serial", "robust", "groups"],
)
def test_the_report_shows_the_errors_and_its_program_repeats_them(
    run, tmp_path, content, words, headings
):
    record = record_of(run(content, "--json", "--report", "out.html", "--plot", "a.png", *words))
    page, names = repeated(tmp_path)
    assert re.findall("<h2>(The noise|The subjects|Discounted readings)<", page) == headings
    assert names["f"].noise.to_dict() == pytest.approx(record["noise"])
    assert all(f"<b>{name}</b><svg" in page for name in record.get("random_effects", []))
