"""Turn the cells of a notebook that has been run into those of a page of the book."""

import re
from itertools import groupby
from typing import Any

WIDGET = "application/vnd.jupyter.widget-view+json"
Cell = dict[str, Any]

_BLANKS = re.compile(r"Replace each `\.\.\.`[^.]*\.")
_WITHOUT_BLANKS = "Try each before you open its solution. In the live lesson they check themselves."


def tags(cell: Cell) -> set[str]:
    """Return the tags of a cell."""
    return set(cell["metadata"].get("tags", []))


def markdown(text: str, beside: Cell, suffix: str) -> Cell:
    """Return a new cell of text, named after its neighbour."""
    return {"cell_type": "markdown", "id": beside["id"] + suffix, "metadata": {}, "source": [text]}


def _is_only_blanks(cell: Cell) -> bool:
    """Say whether a cell is an exercise that sets up nothing for the reader."""
    lines = "".join(cell["source"]).splitlines()
    return "exercise" in tags(cell) and all(re.search(r"= \W*\.\.\.|^$", line) for line in lines)


def for_readers(cells: list[Cell]) -> list[Cell]:
    """Fold each solution, and drop the blanks, checks and marks that need a kernel."""
    kept = [cell for cell in cells if not ("check" in tags(cell) or _is_only_blanks(cell))]
    page = []
    for cell in kept:
        # Quarto needs a source as a list of lines, which is how Jupyter saves it.
        cell["source"] = [line for line in cell["source"] if not line.startswith("# NBVAL_")]
        cell["source"] = _BLANKS.sub(_WITHOUT_BLANKS, "".join(cell["source"])).splitlines(True)
        if "outputs" in cell:  # the only live widgets left are progress bars
            cell["outputs"] = [out for out in cell["outputs"] if WIDGET not in out.get("data", {})]
        for output in cell.get("outputs", []):
            if html := output.get("data", {}).get("text/html"):
                # For any HTML output Quarto loads scripts from the web, but not for Markdown.
                output["data"] = {"text/markdown": ["```{=html}\n", *html, "\n```\n"]}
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


def with_live_link(cells: list[Cell], name: str) -> list[Cell]:
    """Put a link to the lesson's copy in JupyterLite under its title."""
    title, *rest = cells[0]["source"]
    # The mode is JupyterLab's default. Quarto takes an address that ends in .ipynb for a page.
    query = f"path={name}&mode=multiple-document"
    link = f"[Run it live](../../live/lab/index.html?{query}){{.btn .btn-primary}}"
    note = "[The sliders on this page are pictures. They move in the live lesson.]{.live-note}"
    return [cells[0] | {"source": [title, f"\n{link} {note}\n", *rest]}, *cells[1:]]
