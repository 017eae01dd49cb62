"""Run the assignments' cells in this process, for any student, without a kernel."""

import json
import os
import re
from functools import cache
from typing import NamedTuple

import numpy as np
from support import ROOT

import asymlearn as al

SOURCES = sorted((ROOT / "nbs" / "assignments").glob("[!.]*/*.ipynb"))

# Set this to put every set through nbgrader, and to run the model solutions for every id.
THOROUGH = bool(os.environ.get("ASYMLEARN_THOROUGH"))


class Cell(NamedTuple):
    kind: str
    source: str
    role: dict


def cells_of(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [
        Cell(cell["cell_type"], "".join(cell["source"]), cell["metadata"].get("nbgrader", {}))
        for cell in cells
    ]


def sheet_of(path, student):
    return al.assignments.Sheet(student, key=path.parent.name)


@cache
def solvers(path):
    """Return the function in each hidden test, by the test's name."""
    found = {}
    for cell in (cell for cell in cells_of(path) if cell.role.get("grade")):
        names = {"np": np, "al": al}
        exec(re.search(r"(?s)def _solve.*(?=sheet\.mark)", cell.source)[0], names)
        found[cell.role["grade_id"]] = names["_solve"]
    return found


def work_through(path, student):
    """Run the model solutions and their tests on a student's data. Return the answers given."""
    names, answers = {"np": np, "al": al, "sheet": sheet_of(path, student)}, {}
    for cell in cells_of(path):
        if cell.kind == "code" and cell.role.get("grade_id") != "sheet":
            source = re.sub(r"(?m)^.*\.plot\b.*;$", "", cell.source)
            exec(compile(source, f"{cell.role.get('grade_id')} for {student}", "exec"), names)
            if cell.role.get("grade"):
                answers[cell.role["grade_id"]] = names["_given"]
    return answers
