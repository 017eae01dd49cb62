"""The lessons as students and instructors get them, and the outputs that notebooks store."""

import builtins
import inspect
import re
import symtable

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from support import LESSONS, PRIMER, ROOT

import asymlearn as al

NOTEBOOKS = sorted(
    p for p in (ROOT / "nbs").rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts
)
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def student_copy(lesson, folder):
    al.course.copy_lessons(folder)
    return nbformat.read(folder / lesson.name, as_version=4)


@each_lesson
def test_the_student_copy_has_no_solutions(lesson, tmp_path):
    copy, source = student_copy(lesson, tmp_path), nbformat.read(lesson, as_version=4)
    nbformat.validate(copy)
    assert not {cell.source for cell in tagged(source, "solution")} & {c.source for c in copy.cells}
    assert not any(
        cell.get("outputs") or re.search(r"#\||NBVAL", cell.source) for cell in copy.cells
    )


def test_the_copies_have_no_markup_that_needs_quarto_and_an_instructors_has_every_cell(tmp_path):
    for path in al.course.copy_lessons(tmp_path, solutions=True):
        copy = nbformat.read(path, as_version=4)
        source = nbformat.read(ROOT / "nbs" / "course" / path.name, as_version=4)
        assert [cell.id for cell in copy.cells] == [cell.id for cell in source.cells]
        text = "\n".join(cell.source for cell in copy.cells if cell.cell_type == "markdown")
        assert not re.search(r"\{#|@[a-z]", text)
        assert path.name == PRIMER.name or rf"\tag{{{int(path.name[:2])}.1}}" in text
        assert all(
            (tmp_path / link).exists() for link in re.findall(r"\]\(([\w./-]+\.\w+)[#)]", text)
        )


def watched(check, kinds):
    """Return a check that also tries each wrong answer that it is told of, and notes its kind."""

    def spy(answer, expected, **options):
        named = [*options.get("mistakes", {}).items()]
        named += [(reason, option) for option, reason in options.get("reasons", {}).items()]
        for advice, wrong in named:
            assert check(wrong, expected, **options).message == f"Not quite. Hint: {advice}"
        if "reasons" in options:
            kinds.append("choice")
        elif any(getattr(part, "free_symbols", None) for part in np.ravel([expected]).tolist()):
            kinds.append("formula")
        else:
            kinds.append("function" if callable(expected) else "number")
        return check(answer, expected, **options)

    return spy


@each_lesson
def test_a_student_leaves_the_exercises_blank_then_errs_then_solves_them(lesson, tmp_path):
    copy, source = student_copy(lesson, tmp_path), nbformat.read(lesson, as_version=4)
    count, code_cell = len(tagged(copy, "exercise")), nbformat.v4.new_code_cell
    watch = "\n_kinds = []\nal.course.check = watched(al.course.check, _kinds)"
    for tag in ("exercise", "solution"):
        if tag == "solution":
            copy.cells.append(code_cell(inspect.getsource(watched) + watch))
        for cell in source.cells:
            if cell.cell_type == "code" and {tag, "check"} & set(cell.metadata.get("tags", [])):
                code = cell.source.replace("...", "0.123") if tag == "exercise" else cell.source
                copy.cells.append(code_cell(code, metadata=cell.metadata))
    copy.cells.append(code_cell("print(*_kinds)"))
    NotebookClient(copy, timeout=300).execute()
    verdicts = [cell.outputs[-1].data["text/plain"] for cell in tagged(copy, "check")]
    assert count >= 4
    assert verdicts[:count] == ["This exercise is not attempted yet."] * count
    assert [verdict[:16] for verdict in verdicts[count:-count]] == ["Not quite. Hint:"] * count
    assert verdicts[-count:] == ["Correct."] * count
    kinds = set("".join(output.text for output in copy.cells[-1].outputs).split())
    assert kinds > {"number", "choice"}  # and so a formula or a function too


@each_lesson
def test_most_checks_name_a_mistake_and_the_open_question_has_a_cell(lesson, tmp_path):
    copy = student_copy(lesson, tmp_path)
    named = [bool(re.search("mistakes=|reasons=", cell.source)) for cell in tagged(copy, "check")]
    assert np.mean(named) >= 0.75
    assert copy.cells.index(tagged(copy, "answer")[-1]) > copy.cells.index(
        tagged(copy, "check")[-1]
    )


@each_lesson
def test_the_answer_to_each_prediction_is_folded(lesson, tmp_path):
    copy = student_copy(lesson, tmp_path)
    for cell, after in zip(copy.cells, copy.cells[2:], strict=False):
        if cell in tagged(copy, "predict") and "capstone" not in lesson.name:
            assert after.source.startswith("<details>")


def needs():
    """Return the lessons that the page of tracks says each one needs, and each one's track."""
    found, text = {}, (ROOT / "nbs" / "tracks.qmd").read_text(encoding="utf-8")
    for track, rows in re.findall(r"(?ms)^## (.+?)$(.*?)(?=^## |\Z)", text):
        for number, others in re.findall(r"\(course/(\d\d)-.*?\) \|(.*)\|", rows):
            found[int(number)] = track, {int(other) for other in re.findall(r"\d+", others)}
    return found


def read_by(number):
    return {number}.union(*map(read_by, needs()[number][1]))


@each_lesson
def test_a_lesson_states_what_it_needs_and_uses_no_equation_from_elsewhere(lesson):
    source, number = nbformat.read(lesson, as_version=4), int(lesson.name[:2])
    (stated,), (track, others) = tagged(source, "needs"), needs()[number]
    assert f"Track: {track}." in stated.source
    linked = {int(other) for other in re.findall(r"\]\((\d\d)-", stated.source)}
    assert {number}.union(*map(read_by, linked)) == read_by(number)
    assert linked <= others
    known = "".join(LESSONS[other - 1].read_text(encoding="utf-8") for other in read_by(number))
    for name in re.findall(r"@(eq-[\w-]*\w)", lesson.read_text(encoding="utf-8")):
        assert f"{{#{name}}}" in known


def globals_read(scope):
    own = {s.get_name() for s in scope.get_symbols() if s.is_referenced() and s.is_global()}
    return own.union(*map(globals_read, scope.get_children()))


def names_in(cell):
    """Return the names that a cell assigns, and those that it needs from other cells."""
    scope = symtable.symtable(re.sub(r"(?m)^%.*", "", cell.source), "cell", "exec")
    assigned = {s.get_name() for s in scope.get_symbols() if s.is_assigned() or s.is_imported()}
    return assigned, globals_read(scope) - assigned - set(dir(builtins))


@each_lesson
def test_a_check_neither_trusts_nor_changes_the_students_variables(lesson, tmp_path):
    copy = student_copy(lesson, tmp_path)
    checks = tagged(copy, "check")
    others = [cell for cell in copy.cells if cell.cell_type == "code" and cell not in checks]
    taken = set().union(*(names_in(cell)[0] for cell in others))
    for exercise, check in zip(tagged(copy, "exercise"), checks, strict=True):
        blanks = re.findall(
            r"(?m)^(\w+) = \.\.\.|^def (\w+).*\n(?: .*\n)*? .*\.\.\.", exercise.source
        )
        answers = set(map("".join, blanks))
        assigned, needed = names_in(check)
        assert needed - {"al", "np", "pd", "sp", "stats"} == answers, check.source
        assert not assigned & taken, check.source


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        ([7, 25, 0.5], "Give a fraction, not a percentage."),
        ([700, 0.25, 0.5], "Think. Of your 3 numbers, look again at number 1."),
        ([7, 1, 1], "Think. Of your 3 numbers, look again at number 2 and number 3."),
        (
            [7.1, 0.254, 0.51],
            "That is close. If you rounded anything, keep more digits. Otherwise: Think.",
        ),
        ([7, 0.25], "Think."),
        ([7, 0.75, 0.5], "That is the rest."),
    ],
)
def test_the_advice_fits_the_error(answer, advice):
    mistakes = {"That is the rest.": [7, 0.75, 0.5]}
    verdict = al.course.check(answer, [7, 0.25, 0.5], hint="Think.", mistakes=mistakes)
    assert verdict.message == f"Not quite. Hint: {advice}"


@pytest.mark.parametrize(
    ("answer", "expected", "state"),
    [
        (13.5, 13.513, "correct"),
        (13, 13.513, "wrong"),
        ([1, np.array([2.0])], [1, 2], "correct"),
        (2e-13, 1e-13, "wrong"),
        (1, [1, 1], "wrong"),
        ("one", 1, "wrong"),
        (float("nan"), 1, "wrong"),
        (float("inf"), float("inf"), "correct"),
        (" Step", "step", "correct"),
        ([1, ...], [1, 2], "blank"),
    ],
)
def test_check(answer, expected, state):
    assert al.course.check(answer, expected, hint="").state == state


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: str(path.relative_to(ROOT / "nbs")))
def test_outputs_are_stored_exactly_where_they_are_compared(path):
    for cell in nbformat.read(path, as_version=4).cells:
        assert bool(cell.get("outputs")) == cell.source.startswith("# NBVAL_CHECK_OUTPUT")
