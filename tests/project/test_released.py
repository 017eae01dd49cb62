"""The check of the release promise fails when it should, and only then."""

import shutil
import textwrap

import nbformat
import pytest
import released
from interface import breakages

# A small package with the shapes of the real one: a lazy subpackage, and a private base class.
RELEASE = {
    "__init__.py": """
        import importlib
        from ._fit import Fit, InputError, fit, moments
        __all__ = ["Fit", "InputError", "fit", "moments", "plots", "study"]
        def __getattr__(name):
            if name in ("plots", "study"):
                return importlib.import_module(f".{name}", __name__)
            raise AttributeError(name)
    """,
    "_fit.py": """
        class InputError(ValueError): ...
        class Analysis: ...
        class Moments:
            bias: float
        class Inference:
            def band(self, x, *, level=0.95): ...
            def inverse(self, y): ...
        class Fit(Inference):
            def __init__(self, analysis: Analysis):
                self.rss = 0
        def fit(x, y, *, weights=None, method="lsq") -> Fit: ...
        def moments() -> Moments: ...
    """,
    "plots/__init__.py": "from ._draw import curve, lag\n__all__ = ['curve', 'lag']",
    "plots/_draw.py": "def curve(x, y): ...\ndef lag(y): ...",
    "study.py": "__all__ = ['run']\ndef run(): ...",
    "_cli/__init__.py": "",
    "_cli/main.py": """
        import argparse
        def main(words):
            parser = argparse.ArgumentParser()
            command = parser.add_subparsers().add_parser("fit")
            command.add_argument("--json")
            parser.parse_args(words)
    """,
}


def faults(folder, edits, moved=None):
    """Return the breakages made by replacing some text, and by renaming a module."""
    for version, changes in (("old", {}), ("new", edits)):
        for name, text in RELEASE.items():
            text = textwrap.dedent(text)
            for before, after in changes.items():
                text = text.replace(before, after)
            path = folder / version / "asymlearn" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
    if moved:
        shutil.move(*(folder / "new" / "asymlearn" / name for name in moved))
    promised = released.interface_in(folder / "old", promised=True)
    return set(breakages(promised, released.interface_in(folder / "new")))


def test_each_kind_of_breakage_is_named_by_its_public_path(tmp_path):
    edits = {
        "['curve', 'lag']": "['curve']",
        '("plots", "study")': '("plots",)',
        "def inverse": "def _inverse",
        "x, *, level=0.95": "x",
        "curve(x, y)": "curve(y, x)",
        "weights=None": "weights",
        '"lsq"': '"other"',
        "self.rss": "self._rss",
        "bias: float": "mean: float",
        "(ValueError)": "(Exception)",
        "--json": "--record",
    }
    gone = ["plots.lag", "study", "study.run", "Fit.inverse", "Fit.rss", "moments().bias"]
    assert faults(tmp_path, edits) == {
        *(f"asymlearn.{path}: Public object was removed" for path in gone),
        "asymlearn.InputError as a ValueError: Public object was removed",
        "asymlearn fit --json: Public object was removed",
        "asymlearn.Fit.band: Parameter was removed (level)",
        "asymlearn.plots.curve: Positional parameter was moved (x)",
        "asymlearn.plots.curve: Positional parameter was moved (y)",
        "asymlearn.fit: Parameter is now required (weights)",
        "asymlearn.fit: Parameter default was changed (method)",
    }


def test_private_changes_and_additions_break_nothing(tmp_path):
    edits = {
        "from ._fit": "from ._fitting",
        "class Inference:": "LEVEL = 0.95\nclass Fit:",
        "class Fit(Inference):\n": "",
        "level=0.95": "level=LEVEL",
        "analysis: Analysis": "engine: Analysis, notes",
        "weights=None": "weights=None, by=None",
        "import Fit,": "import Moments, Fit,",
        '["Fit",': '["Moments", "Fit",',
    }
    assert faults(tmp_path, edits, moved=("_fit.py", "_fitting.py")) == set()


def test_a_lesson_fails_on_an_error_a_wrong_answer_or_a_name_from_the_lesson_before(tmp_path):
    check = "import asymlearn as al\nal.course.check(answer, 2, hint='Add.')"
    solutions = {"a": "answer = 2", "b": "pass", "c": "answer = 3", "d": "answer = 2; 1 / 0"}
    for name, solution in solutions.items():
        cell = nbformat.v4.new_code_cell
        cells = [cell(solution), cell(check, metadata={"tags": ["check"]})]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / f"{name}.ipynb")
    assert list(released.lesson_faults(sorted(tmp_path.glob("*.ipynb")))) == [
        "b.ipynb, code cell 2: NameError: name 'answer' is not defined",
        "c.ipynb, code cell 2: the check says Not quite. Hint: Add.",
        "d.ipynb, code cell 1: ZeroDivisionError: division by zero",
    ]


def test_a_missing_release_is_an_error_with_its_remedy(tmp_path):
    with pytest.raises(SystemExit, match="git fetch --unshallow"):
        released.unpack("0" * 40, tmp_path)
