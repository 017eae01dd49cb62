"""Build the book into _book/: run copies of the notebooks, then let Quarto render the copies."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
WIDGET = "application/vnd.jupyter.widget-view+json"
Cell = dict[str, Any]


def tags(cell: Cell) -> set[str]:
    """Return the tags of a cell."""
    return set(cell["metadata"].get("tags", []))


def for_readers(cells: list[Cell]) -> list[Cell]:
    """Fold each solution, and drop the blanks, checks and marks that need a kernel."""

    def markdown(text: str, beside: Cell, suffix: str) -> Cell:
        return {
            "cell_type": "markdown",
            "id": beside["id"] + suffix,
            "metadata": {},
            "source": [text],
        }

    kept = [cell for cell in cells if not tags(cell) & {"exercise", "check"}]
    page = []
    for cell in kept:
        # Quarto needs a source as a list of lines, which is how Jupyter saves it.
        cell["source"] = [line for line in cell["source"] if not line.startswith("# NBVAL_")]
        if "outputs" in cell:  # the only live widgets left are progress bars
            cell["outputs"] = [out for out in cell["outputs"] if WIDGET not in out.get("data", {})]
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":  # keep a warning, but not the builder's paths
                text = "".join(output["text"])
                text = re.sub(r"(?m)^\S+:\d+: (\w+Warning: .*\n)(  .*\n)?", r"\1", text)
                output["text"] = text.splitlines(keepends=True)
    for is_solution, group in groupby(kept, lambda cell: "solution" in tags(cell)):
        run = list(group)
        if is_solution:
            fold = '::: {.callout-tip collapse="true" title="Solution"}'
            run = [markdown(fold, run[0], "-open"), *run, markdown(":::", run[0], "-close")]
        page += run
    return page


def prepare(path: Path) -> None:
    """Run a copy of a notebook in place, and make it a page."""
    command = ["jupyter", "execute", "--inplace", "--Application.log_level=ERROR", str(path)]
    subprocess.run(command, env=os.environ | {"ASYMLEARN_STILL": "1"}, check=True)
    notebook = json.loads(path.read_text(encoding="utf-8"))
    notebook["cells"] = for_readers(notebook["cells"])
    notebook["metadata"].pop("widgets", None)
    path.write_text(json.dumps(notebook), encoding="utf-8")


def main() -> None:
    """Build the site, leaving the source notebooks as they are."""
    quarto = shutil.which("quarto") or sys.exit("Quarto is not on the path; see quarto.org.")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        shutil.copytree(ROOT / "nbs", copy / "nbs", ignore=shutil.ignore_patterns(".*"))
        for name in ("_quarto.yml", "index.qmd"):
            shutil.copy(ROOT / name, copy)
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
            list(pool.map(prepare, sorted(copy.rglob("*.ipynb"))))
        subprocess.run([quarto, "render"], cwd=copy, check=True)
        shutil.rmtree(ROOT / "_book", ignore_errors=True)
        shutil.copytree(copy / "_book", ROOT / "_book")
    print(f"The book is at {ROOT / '_book' / 'index.html'}")


if __name__ == "__main__":
    main()
