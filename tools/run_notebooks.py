"""Run each notebook whose page is out of date, leaving its source as it is."""

import json
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import book_filter
import nbformat
from book_filter import PAGES, ROOT, page_of
from book_page import for_readers, with_live_link
from nbclient import NotebookClient


def make_page(source: Path) -> None:
    """Run one notebook in its own folder, and store it as a page of the book."""
    content = source.read_bytes()
    notebook = nbformat.reads(content.decode(), as_version=4)
    NotebookClient(
        notebook,
        resources={"metadata": {"path": source.parent}},
        store_widget_state=False,
        extra_arguments=["--log-level=ERROR"],
    ).execute()
    page = json.loads(nbformat.writes(notebook))
    page["cells"] = for_readers(page["cells"])
    if source.parent == ROOT / "nbs" / "course":
        page["cells"] = with_live_link(page["cells"], source.name)
    unfinished = page_of(content).with_suffix(".part")
    unfinished.write_text(json.dumps(page), encoding="utf-8")
    unfinished.replace(page_of(content))
    print(f"ran {source.relative_to(ROOT)}", flush=True)


def main() -> None:
    """Bring the stored pages up to date, and drop those that no source has any more."""
    sources = (
        path for path in ROOT.glob("nbs/**/*.ipynb") if ".ipynb_checkpoints" not in path.parts
    )
    pages = {page_of(path.read_bytes()): path for path in sorted(sources)}
    PAGES.mkdir(parents=True, exist_ok=True)
    for stale in set(PAGES.iterdir()) - set(pages):
        stale.unlink()
    if wanted := [source for page, source in pages.items() if not page.exists()]:
        # Quarto keeps what a filter returned until the filter's file or the notebook's is newer.
        Path(book_filter.__file__).touch()
        os.environ.update(ASYMLEARN_STILL="1", OPENBLAS_NUM_THREADS="1")
        with ProcessPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
            list(pool.map(make_page, wanted))


if __name__ == "__main__":
    main()
