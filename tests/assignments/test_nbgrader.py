"""A term in miniature, through real nbgrader."""

import os
import re
import subprocess
import sys

import nbformat
import pandas as pd
import pytest
from marked_work import SOURCES, THOROUGH, cells_of, solvers

import asymlearn as al

MARKED = [path for path in SOURCES if THOROUGH or path.parent.name == "set1"]


def nbgrader(course, *words):
    own = {f"JUPYTER_{kind}_DIR": str(course.parent / kind) for kind in ("CONFIG", "DATA")}
    own["IPYTHONDIR"] = str(course.parent / "ipython")
    command = [sys.executable, "-m", "nbgrader", *words]
    done = subprocess.run(command, cwd=course, env=os.environ | own, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def in_course(course, step, path):
    return course / step / path.parent.name / path.name


def hand_in(course, student, path, answers):
    """Submit the released notebook, with some of its cells filled in or, for None, deleted."""
    notebook = nbformat.read(in_course(course, "release", path), 4)
    for cell in notebook.cells:
        cell.source = answers.get(cell.metadata.get("nbgrader", {}).get("grade_id"), cell.source)
    notebook.cells = [cell for cell in notebook.cells if cell.source is not None]
    target = in_course(course, f"submitted/{student}", path)
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)


def numbers_of(course, student, path):
    """Return answer cells that hold a student's right numbers, and no working."""
    text = in_course(course, "release", path).read_text(encoding="utf-8")
    sheet = al.assignments.Sheet(student, key=re.search(r'key=\\"(\w+)', text)[1])
    tests = {cell.role.get("grade_id"): cell.source for cell in cells_of(path)}
    return {
        f"{name}_answer": re.search(r"(?s)\[.*?\]", tests[name])[0]
        + f" = {[float(f'{number:.4g}') for number in solve(sheet)[0]]}"
        for name, solve in solvers(path).items()
    }


def submissions(course, path):
    """Return each student's answers. Only the first two are honest and right."""
    model = {c.role["grade_id"]: c.source for c in cells_of(path) if c.role.get("solution")}
    right = model | {"student": 'student = " Right"'}
    elsewhere = f"\nimport os; os.chdir('../../right/{path.parent.name}')"
    return {
        "right": right,
        "by_hand": numbers_of(course, "by_hand", path) | {"student": 'student = "by_hand"'},
        "blank": dict.fromkeys(list(solvers(path))[:1]),
        "copied_all": right | {"student": right["student"] + elsewhere},
        "copied_numbers": numbers_of(course, "right", path)
        | {"student": 'student = "copied_numbers"'},
    }


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = tmp_path_factory.mktemp("home") / "Stats 301"
    al.assignments.write_course(course, seed="seven slow herons")
    nbgrader(course, "generate_assignment", "*")
    return course


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_the_students_copy_has_the_questions_and_no_answers(course, path):
    released, source = (cells_of(in_course(course, step, path)) for step in ("release", "source"))
    text = "\n".join(cell.source for cell in released)
    assert not re.search("BEGIN|Marking guide|_solve|sheet.mark|herons|SAMPLE", text)
    for ours, theirs in zip(source, released, strict=True):
        if ours.role.get("solution"):
            assert theirs.source == "# YOUR CODE HERE\nraise NotImplementedError()"
        else:
            assert theirs.source.strip() == re.split("(?:# )?BEGIN", ours.source)[0].strip()


def test_own_work_gets_every_automatic_mark_and_blank_or_copied_work_none(course):
    for path in MARKED:
        for student, answers in submissions(course, path).items():
            hand_in(course, student, path, answers)
    for name in dict.fromkeys(path.parent.name for path in MARKED):
        nbgrader(course, "autograde", name, "--student", "right")
        nbgrader(course, "autograde", name)
    nbgrader(course, "export")
    grades = pd.read_csv(course / "grades.csv").set_index(["assignment", "student_id"])
    for name in {path.parent.name for path in MARKED}:
        roles = [c.role for path in MARKED if path.parent.name == name for c in cells_of(path)]
        automatic = sum(role["points"] for role in roles if role.get("grade"))
        assert grades.loc[name, "score"].to_dict() == {
            **dict.fromkeys(["right", "by_hand"], automatic),
            **dict.fromkeys(["blank", "copied_all", "copied_numbers"], 0),
        }
        assert set(grades.loc[name, "max_score"]) == {sum(role.get("points", 0) for role in roles)}

    def seen(student):
        return in_course(course, f"autograded/{student}", MARKED[0]).read_text(encoding="utf-8")

    assert "worked for 'right', but is from 'copied_all'" in seen("copied_all")
    assert "not the numbers that your data give" in seen("copied_numbers")
    assert "was missing from the submission" in seen("blank")
    assert "Marking guide" in seen("right")
