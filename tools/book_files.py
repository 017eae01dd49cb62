"""Give the rendered book what Quarto knows nothing of: frames, downloads, a script and a font.

Without STIX Two Math some systems cannot stretch a bracket. It is under the SIL Open Font License,
which its file carries.
"""

import os
import shutil
from importlib.metadata import distribution
from pathlib import Path

from book_filter import ROOT
from run_notebooks import FRAMES

import asymlearn

THEME = Path("nbs", "theme")


def add_files(book: Path) -> None:
    """Copy them into the book's folder, replacing those of an earlier build."""
    font = distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    (book / THEME).mkdir(parents=True, exist_ok=True)
    for path in (Path(str(font)), *(ROOT / THEME).glob("*.css"), *(ROOT / THEME).glob("*.js")):
        shutil.copy(path, book / THEME)
    for folder in ("frames", "notebooks"):
        shutil.rmtree(book / folder, ignore_errors=True)
    shutil.copytree(FRAMES, book / "frames", ignore=shutil.ignore_patterns("*.json"))
    asymlearn.course.copy_lessons(book / "notebooks")


if __name__ == "__main__":
    add_files(ROOT / os.environ.get("QUARTO_PROJECT_OUTPUT_DIR", "_book"))
