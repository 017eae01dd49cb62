"""Every student's problems are well posed, their own, and marked fairly."""

import hashlib
import re
from functools import cache

import numpy as np
import pytest
from marked_work import SOURCES, THOROUGH, cells_of, sheet_of, solvers, work_through

import asymlearn as al

IDS = [f"s{number}" for number in range(200)]
TOLERANCE = 1e-3
each_source = pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
each_question = pytest.mark.parametrize(
    ("path", "name"),
    [pytest.param(path, name, id=name) for path in SOURCES for name in solvers(path)],
)


@cache
def worked(path, name):
    """Return the right numbers with a row for each id, and likewise those of each mistake."""
    found = [solvers(path)[name](sheet_of(path, student)) for student in IDS]
    wrong = {text: np.array([row[text] for _, row in found], float) for text in found[0][1]}
    return np.array([right for right, _ in found], float), wrong


@pytest.mark.filterwarnings("error")  # a fit whose status is not "ok" warns
@each_question
class TestQuestion:
    def test_is_well_posed_for_everyone(self, path, name):
        right, _ = worked(path, name)
        assert np.isfinite(right).all()

    def test_every_named_mistake_gives_everyone_another_answer(self, path, name):
        right, wrong = worked(path, name)
        assert wrong
        for text, numbers in wrong.items():
            assert not np.isclose(numbers, right, 3 * TOLERANCE, 0).all(axis=1).any(), text

    def test_two_students_almost_never_have_the_same_answer(self, path, name):
        right, _ = worked(path, name)
        passes = np.isclose(right[:, None], right, TOLERANCE, 0).all(axis=2)
        assert passes[~np.eye(len(IDS), dtype=bool)].mean() < 1 / 2000

    def test_marks_rounded_numbers_right_and_all_others_wrong(self, path, name):
        (right, wrong), solve = worked(path, name), solvers(path)[name]
        sheet, found = sheet_of(path, IDS[0]), solve(sheet_of(path, IDS[0]))
        sheet.mark([float(f"{number:.4g}") for number in right[0]], lambda _: found)
        for text, numbers in wrong.items():
            with pytest.raises(AssertionError, match=re.escape(text)):
                sheet.mark(numbers[0], lambda _: found)
        for numbers in (right[1], right[0] * 1.003, right[0][1:], [None] * len(right[0])):
            with pytest.raises(AssertionError):
                sheet.mark(numbers, lambda _: found)


@each_source
def test_the_model_solutions_pass_the_hidden_tests(path):
    """They also assert what the marking guides take to be true of everyone's data."""
    for student in IDS if THOROUGH else IDS[:3]:
        assert list(work_through(path, student)) == list(solvers(path))


@each_source
def test_the_points_are_as_printed_and_every_guide_adds_up(path):
    cells = cells_of(path)
    marked = [cell for cell in cells if "points" in cell.role]
    tasks = [cell for cell in marked if cell.role["task"]]
    total, written = (sum(cell.role["points"] for cell in some) for some in (marked, tasks))
    assert f"{total} points: {total - written} for numbers, and {written} for" in cells[0].source
    text = "\n".join(cell.source for cell in cells)
    printed = re.findall(r"### Question (\d+): .* \((\d+) points\)", text)
    assert printed == [(str(i), str(cell.role["points"])) for i, cell in enumerate(marked, 1)]
    assert tasks
    for task in tasks:
        assert sum(map(int, re.findall(r"(?m)^- (\d)", task.source))) == task.role["points"]


@each_source
def test_a_question_names_just_what_its_test_reads(path):
    cells = {cell.role.get("grade_id"): cell.source for cell in cells_of(path)}
    read = []
    for name in solvers(path):
        names = re.findall(r"\w+", re.search(r"(?s)\[(.*?)\]", cells[name])[1])
        assert all(f"`{one}`" in cells[f"{name}_question"] for one in names), name
        read += names
    assert len(read) == len(set(read))


def test_the_sets_cover_every_lesson_and_some_need_only_the_short_unit():
    needs = {
        f"{path.parent.name}/{path.stem}": set(
            map(int, re.findall(r"\d+", re.search(r"needs (.*?)\.", cells_of(path)[0].source)[1]))
        )
        for path in SOURCES
    }
    assert set().union(*needs.values()) == set(range(1, 21))
    short = [name[:4] for name, lessons in needs.items() if lessons <= {1, 2, 3, 7, 16, 17, 18}]
    assert short == ["exam", "set1", "set2", "set3", "set4"]


# Classes in progress depend on these. A table that must change needs a new name.
FINGERPRINTS = {
    "cheeses": "3f2d0312",
    "concrete": "127bd766",
    "films": "e992c40f",
    "kiln": "974d798a",
    "lambs": "94b9d0cf",
    "leaves": "280bdfbb",
    "probe": "a47ac247",
    "reruns": "ff6b92f6",
    "resamples": "120f226a",
    "residues": "b5a7c1f3",
    "runners": "54ff08d2",
    "tank": "36ba6081",
    "tracer": "396f04cc",
    "traces": "ba7900d5",
    "well": "189095a9",
    "wheat": "8180a55f",
}


def test_no_released_table_ever_changes():
    text = "".join(cell.source for path in SOURCES for cell in cells_of(path))
    found = {}
    for name in set(re.findall(r'\.data\("(\w+)"\)', text)):
        tables = [al.assignments.Sheet(student, key="k").data(name) for student in IDS[:20]]
        rows = "".join(table.to_csv(lineterminator="\n") for table in tables)
        found[name] = hashlib.sha256(rows.encode()).hexdigest()[:8]
    assert found == FINGERPRINTS
