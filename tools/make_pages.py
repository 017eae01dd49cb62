"""Bring the stored pages up to date, before Quarto renders them."""

import json
import os
import shutil
from pathlib import Path

import book_filter
from book_filter import PAGES, ROOT, page_of
from book_page import for_readers, with_differences_marked, with_lesson_links
from run_notebooks import FRAMES, RUNS, Notebook, run, run_of, sources, with_outputs


def page(source: Path) -> Notebook:
    """Return a notebook that has been run, as Quarto should see it."""
    notebook, place = with_outputs(source), source.relative_to(ROOT)
    cells = for_readers(notebook["cells"], "../" * len(place.parent.parts))
    if place.parent.name == "course" and not place.is_relative_to("nbs/library"):
        cells = with_lesson_links(cells, source.name)
    if place.is_relative_to("nbs/papers"):
        cells = with_differences_marked(cells)
    return notebook | {"cells": cells}


def write_page(source: Path) -> Path:
    """Store a notebook's page, and return its path."""
    path, text = page_of(source.read_bytes()), json.dumps(page(source))
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        PAGES.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        # Quarto keeps what a filter returned until the filter's file or the notebook's is newer.
        Path(book_filter.__file__).touch()
    return path


def main() -> None:
    """Make every page, and drop the pages, outputs and frames that no source has any more."""
    notebooks = sources()
    run(notebooks, workers=min(os.cpu_count() or 1, 4))
    used = {*map(write_page, notebooks), *map(run_of, notebooks)}
    for stale in {*PAGES.iterdir(), *RUNS.iterdir()} - used:
        stale.unlink()
    cells = (cell for source in notebooks for cell in with_outputs(source)["cells"])
    drawn = {FRAMES / cell["frames"]["folder"] for cell in cells if "frames" in cell}
    for stale in set(FRAMES.iterdir()) - drawn:
        shutil.rmtree(stale)


if __name__ == "__main__":
    main()
