"""Render a reveal.js deck for each lesson into the book. A Quarto book cannot hold them itself."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from book_filter import ROOT
from book_page import text_of
from deck import deck
from run_notebooks import with_outputs

from asymlearn.course._markup import equation_numbers

THEME = ROOT / "nbs" / "theme"


def write_decks(lessons: list[Path], folder: Path) -> None:
    """Write a Quarto project of decks, from lessons that have been run."""
    cells = {lesson.stem: with_outputs(lesson)["cells"] for lesson in lessons}
    numbers: dict[str, str] = {}
    for name in cells:
        numbers |= equation_numbers(int(name[:2]), "\n".join(map(text_of, cells[name])))
    for name in cells:
        try:
            (folder / f"{name}.qmd").write_text(deck(cells[name], name, numbers), encoding="utf-8")
        except ValueError as error:
            raise SystemExit(f"{name}.ipynb cannot be made into slides. {error}") from None
    shutil.copy(THEME / "slides.yml", folder / "_quarto.yml")
    shutil.copy(THEME / "slides.scss", folder)


def build(lessons: list[Path], target: Path) -> None:
    """Write the decks into a folder, replacing any earlier build."""
    # Quarto tells its scripts where it is, and much about the book that is not true of the decks.
    quarto = shutil.which("quarto", path=os.environ.get("QUARTO_BIN_PATH")) or "quarto"
    environment = {k: v for k, v in os.environ.items() if not k.startswith("QUARTO_PROJECT")}
    with tempfile.TemporaryDirectory() as name:
        write_decks(lessons, Path(name))
        subprocess.run([quarto, "render"], cwd=name, env=environment, check=True)
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(Path(name, "built"), target)


if __name__ == "__main__":
    book = ROOT / os.environ.get("QUARTO_PROJECT_OUTPUT_DIR", "_book")
    build(sorted(ROOT.glob("nbs/course/[0-9][0-9]-*.ipynb")), book / "slides")
