"""The command that writes the course, and a student's sheet."""

import os
import re

import pytest
from marked_work import SOURCES

import asymlearn as al
from asymlearn._cli.main import main

SEED = "seven slow herons"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def keys(folder):
    return {
        path.parent.name: re.search(r'key=\\"(.*?)\\"', path.read_text(encoding="utf-8"))[1]
        for path in folder.glob("source/*/*.ipynb")
    }


@pytest.fixture
def course(tmp_path):
    al.assignments.write_course(tmp_path / "term", seed=SEED)
    return tmp_path / "term"


def test_the_seed_settles_a_key_for_each_assignment_and_is_in_no_notebook(course, tmp_path, capsys):
    assert main(["assignments", str(tmp_path / "same"), "--seed", SEED]) == 0
    assert SEED not in "".join(capsys.readouterr())
    al.assignments.write_course(tmp_path / "random")
    assert keys(course) == keys(tmp_path / "same")
    assert len({*keys(course).values(), *keys(tmp_path / "random").values()}) == 2 * 9
    assert len(list(course.glob("source/*/*.ipynb"))) == len(SOURCES)
    holders = [path.name for path, data in contents(course).items() if SEED.encode() in data]
    assert holders == ["seed.txt"]
    assert os.name != "posix" or (course / "seed.txt").stat().st_mode & 0o077 == 0


def test_a_second_run_restores_what_is_missing_and_overwrites_nothing(course, capsys):
    edited, lost = course / "source/set1/the-curve.ipynb", course / "source/exam/part-2.ipynb"
    edited.write_text("my own questions")
    (course / "nbgrader_config.py").write_text("")
    (course / "gradebook.db").write_text("marks")
    before = contents(course)
    lost.unlink()
    assert main(["assignments", str(course)]) == 0
    assert contents(course) == before
    said = capsys.readouterr().out
    assert f"kept      {edited} (yours differs" in said
    assert f"copied    {lost}" in said


@pytest.mark.skipif(os.name != "posix", reason="links need a privilege on Windows")
def test_nothing_is_written_through_a_link(course, tmp_path):
    (course / "nbgrader_config.py").unlink()
    (course / "nbgrader_config.py").symlink_to(tmp_path / "elsewhere.py")
    assert al.assignments.write_course(course)[course / "nbgrader_config.py"] == "kept"
    assert not (tmp_path / "elsewhere.py").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "required: DIR"),
        ([""], "Name the folder"),
        (["term", "--seed", "another phrase"], "Another seed"),
        (["new", "--seed", " "], "one line of text"),
        (["new", "--seed", "two\nlines"], "one line of text"),
        (["term/seed.txt"], "Choose another folder"),
        (["term/seed.txt/below"], "Choose another folder"),
    ],
)
def test_bad_input_is_one_line_and_changes_nothing(course, words, message, capsys, monkeypatch):
    monkeypatch.chdir(course.parent)
    before = contents(course.parent)
    assert main(["assignments", *words]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert contents(course.parent) == before


@pytest.mark.parametrize("damage", [b"", b"\xff\xfe"])
def test_a_damaged_seed_is_not_replaced(course, damage):
    (course / "seed.txt").write_bytes(damage)
    with pytest.raises(al.InputError, match="holds no seed"):
        al.assignments.write_course(course)
    assert (course / "seed.txt").read_bytes() == damage


def test_a_seed_that_windows_has_saved_again_is_the_same_seed(course):
    (course / "seed.txt").write_bytes(f"\ufeff{SEED}\r\n".encode())
    assert set(al.assignments.write_course(course, seed=SEED).values()) == {"unchanged"}


def test_a_seed_that_could_be_guessed_gets_a_warning(tmp_path, capsys):
    assert main(["assignments", str(tmp_path), "--seed", "2026"]) == 0
    assert "could guess" in capsys.readouterr().err


def test_data_follow_the_id_and_the_key_and_are_fresh_each_time():
    def probe(student, key="k"):
        return al.assignments.Sheet(student, key=key).data("probe")

    assert probe(" Zoe\u0308 ").equals(probe("zo\u00eb"))
    assert probe(1234).equals(probe("1234"))
    assert not probe("s1").equals(probe("s2"))
    assert not probe("s1").equals(probe("s1", "other"))
    sheet = al.assignments.Sheet("s1", key="k")
    table = sheet.data("probe")
    table.loc[0, "celsius"] = 0
    assert sheet.data("probe").equals(probe("s1"))


@pytest.mark.parametrize("student", [..., None, "", "  ", True, 1.5, ["s1"]])
def test_a_missing_id_is_asked_for(student):
    with pytest.raises(al.InputError, match="your own id"):
        al.assignments.Sheet(student, key="k")


def test_a_wrong_key_or_table_is_named():
    with pytest.raises(al.InputError, match="key must be"):
        al.assignments.Sheet("s1", key=None)
    with pytest.raises(al.InputError, match="probe"):
        al.assignments.Sheet("s1", key="k").data("prob")
