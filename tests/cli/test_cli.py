import json

import numpy as np
import pytest

import asymlearn as al
from asymlearn._cli.main import main

EXACT = "Dose (kg),Yield\n0,1\n1,5\n2,7\n3,8\n4,8.5\n"  # 9 - 8 * 0.5**x


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def test_prints_the_summary(run, wtloss):
    assert run(al.datasets.load("wtloss").to_csv(index=False)) == (0, wtloss.summary() + "\n", "")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (EXACT, []),
        (EXACT, ["--x", "dose(KG)", "--y", " yield"]),
        (EXACT, ["--fix", "alpha=9", "--fix", "beta=8"]),
        ("Y,note,X,other\n1,a,0,3\n5,b,1,1\n7,c,2,4\n8,d,3,1\n", []),
        ("gain,dose\n1,0\n5,1\n7,2\n8,3\n", ["--x", "dose"]),
        ("a,w,b\n0,1,1\n1,2,5\n2,1,7\n3,4,8\n4,0,99\n", ["--weights", "w"]),
        ("d;y\n01/02/2024;1\n02/02/2024;5\n03/02/2024;7\n04/02/2024;8\n", ["--day-first"]),
        (EXACT, ["--json", "--y", "yield", "--y=yield", "--fix", "alpha=9", "--fix", "alpha=9.0"]),
        ('"dose" "gain"\n"1" 0 1\n"2" 1 5\n"3" 2 7\n"4" 3 8\n', []),
        ('"","dose","gain"\n"1",0,1\n"2",1,5\n"3",2,7\n"4",3,8\n', []),
        (",gain\n0,1\n1,5\n2,7\n3,8\n", []),
        ("t,y\n0:00,1\n24:00,5\n48:00,7\n72:00,8\n", ["--time-format", "h:mm", "--elapsed"]),
    ],
)
def test_json_holds_the_estimates(run, content, options):
    status, out, _ = run(content, "--json", *options)
    assert status == 0
    assert strict_json(out)["params"] == pytest.approx({"alpha": 9, "beta": 8, "rho": 0.5})


def test_a_clock_that_passes_midnight_gives_a_rate_per_day(run):
    status, out, err = run("t,y\n9:00,1\n3:00,5\n21:00,7\n15:00,8\n", "--clock", "--json")
    assert (status, err) == (0, "")
    assert strict_json(out)["half_life"] == pytest.approx(18 / 24)


def test_a_doubtful_fit_succeeds_and_explains_itself(run):
    status, out, err = run("x,y\n1,2\n2,4\n3,6\n4,8\n", "--json")
    record = strict_json(out)
    assert (status, err, record["status"], record["params"]["alpha"]) == (0, "", "linear", None)
    assert "straight line" in record["notes"][0]


def test_a_bad_group_is_reported_and_spoils_no_other(run):
    rows = [f"{g},{x},{s * (9 - 8 * 0.5**x)}" for g, s in (("2", 2), ("", 3)) for x in range(4)]
    status, out, err = run("\n".join(["g,x,y", "1,0,1", *rows]), "--by", "G", "--json")
    failed, *fitted = strict_json(out)
    assert (status, failed["status"], err.count("\n")) == (1, "error", 1)
    assert "g = 1: Estimating 3 parameters" in err
    assert {r["group"]: r["params"]["alpha"] for r in fitted} == pytest.approx({"2": 18, None: 27})


def test_labels_that_are_equal_as_numbers_stay_separate_groups(run):
    rows = [f"{g},{x},{9 - 8 * 0.5**x}" for g in ("1.1", "1.10", "01", "1") for x in range(4)]
    records = strict_json(run("\n".join(["plot,x,y", *rows]), "--by", "plot", "--json")[1])
    assert [record["group"] for record in records] == ["1.1", "1.10", "01", "1"]


def test_groups_are_summarised_and_drawn(run, tmp_path):
    pines = al.datasets.load("loblolly").to_csv(index=False)
    status, out, _ = run(pines, "--by", "seed", "--plot", "trees.svg")
    assert (status, out.count("Status: ok")) == (0, 14)
    assert (tmp_path / "trees.svg").read_text(encoding="utf-8").count('id="axes_') == 14


def test_the_plot_is_a_picture(run, tmp_path):
    from matplotlib.image import imread

    assert run(EXACT.replace("Yield", r"$\cost$"), "--plot", "fit.PNG")[0] == 0
    assert np.ptp(imread(tmp_path / "fit.PNG")[..., :3]) > 0.5


def test_what_the_reader_skipped_goes_to_stderr(run):
    status, out, err = run(EXACT + "Source: us\n", "--json")
    assert (status, strict_json(out)["n"]) == (0, 5)
    assert err.startswith("asymlearn: note: Skipped")


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("", [], "empty"),
        (EXACT, ["--x", "time"], "no column 'time'"),
        (EXACT, ["--x", "yield", "--y", "yield"], "two purposes"),
        ("a,b,c\n1,2,3\n", [], "--x and --y"),
        (EXACT + "5,lost\n", [], "'lost' (value 6)"),
        (EXACT, ["--plot", "data.csv"], ".png"),
        (EXACT, ["--plot", "absent/fit.png"], "Cannot write"),
        (EXACT, ["--level", "95"], "0.95"),
        (EXACT, ["--fix", "alpha"], "alpha=0"),
        (EXACT, ["--fix", "gamma=1"], "'gamma'"),
        (EXACT, ["--colour"], "unrecognized"),
        (EXACT, ["--fix", "alpha=1", "--fix", "alpha=2"], "twice for alpha, as 1.0 and 2.0"),
        (EXACT, ["--day-first", "--month-first"], "contradict"),
        (EXACT, ["--elapsed", "--clock"], "contradict"),
        (EXACT, ["--level", "0.95", "--level=0.9"], "--level is given twice"),
        *(
            (EXACT, [f"--{flag}", "1", f"--{flag}", "2"], f"--{flag} is given twice")
            for flag in (
                *("x", "y", "by", "weights", "plot", "sheet", "header"),
                *("sep", "decimal", "encoding", "time-format"),
            )
        ),
        ('"","gain"\n"1",1\n"2",5\n"3",7\n"4",8\n', [], "--x and --y"),
        ("t,y\n0:30,1\n1:30,5\n2:30,7\n3:30,8\n", [], "--time-format"),
    ],
)
def test_a_mistake_is_one_line_and_a_failure(run, tmp_path, content, options, words):
    status, out, err = run(content, *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err
    assert (tmp_path / "data.csv").read_text() == content


def test_course_copies_and_never_overwrites(tmp_path, capsys):
    assert main(["course", str(tmp_path / "new"), "--no-launch"]) == 0
    first, second, *_ = sorted((tmp_path / "new").iterdir())
    original = second.read_bytes()
    first.write_text("my answers")
    second.unlink()
    assert main(["course", str(tmp_path / "new"), "--no-launch"]) == 0
    assert (first.read_text(), second.read_bytes()) == ("my answers", original)
    assert "yours differs" in capsys.readouterr().out
    assert main(["course", str(first), "--no-launch"]) == 2
    assert first.read_text() == "my answers"
