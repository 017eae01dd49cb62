"""Turn the cells of a notebook that has been run into those of a page of the book."""

import re
from collections.abc import Iterator
from html import escape
from itertools import groupby
from typing import Any

from slider_frames import MARK
from slider_html import slider_html

WIDGET = "application/vnd.jupyter.widget-view+json"
Cell = dict[str, Any]

_DROPPED = {"check", "answer", "notebook-only"}
_FOLDS = {
    "solution": '::: {.callout-tip .solution collapse="true" icon="false" title="Solution"}',
    "reveal": '::: {.callout-note .reveal-answer collapse="true" icon="false"'
    ' title="What to look for"}',
    "predict": "::: {.predict}",
}
# `name = ...`, perhaps with several names, brackets or a comment; or no code at all.
_BLANK = re.compile(r"([\w, ]+= [\W\s]*\.\.\.[^\w#]*)?\s*(#.*)?")
# A cell of a printed table that `published.side_by_side` has crossed.
_DIFFERS = re.compile(r"[^\s<>]+ (?:\| [^\s<>]+|\[\d+\]) ✗")


def tags(cell: Cell) -> set[str]:
    """Return the tags of a cell."""
    return set(cell["metadata"].get("tags", []))


def text_of(cell: Cell) -> str:
    """Return the source of a cell."""
    return "".join(cell["source"])


def description_of(cell: Cell) -> str:
    """Return what a cell says of its figure, for those who cannot see it."""
    found = re.search(r"(?m)^#\| fig-alt: (.*)", text_of(cell))
    return found[1].strip("\"'") if found else ""


def raw(html: str) -> str:
    """Return Markdown that passes some HTML through untouched."""
    return f"````````{{=html}}\n{html}\n````````\n"


def _markdown(text: str, beside: Cell, suffix: str) -> Cell:
    """Return a new cell of text, named after its neighbour."""
    source = text.splitlines(keepends=True)  # Quarto needs a list, which is how Jupyter saves it
    return {"cell_type": "markdown", "id": beside["id"] + suffix, "metadata": {}, "source": source}


def _html_output(html: str) -> dict[str, Any]:
    """For any HTML output Quarto loads scripts from the web, but not for Markdown."""
    data = {"text/markdown": raw(html).splitlines(keepends=True)}
    return {"output_type": "display_data", "data": data, "metadata": {}}


def _is_only_blanks(cell: Cell) -> bool:
    """Say whether a cell is an exercise that sets up nothing for the reader."""
    return "exercise" in tags(cell) and all(map(_BLANK.fullmatch, text_of(cell).splitlines()))


def _outputs(cell: Cell) -> Iterator[dict[str, Any]]:
    for output in cell["outputs"]:
        data = output.get("data", {})
        if "text/html" in data and WIDGET not in data:
            yield _html_output("".join(data["text/html"]))
        elif output.get("name") == "stderr":  # keep a warning, but not the builder's paths
            text = re.sub(
                r"(?m)^\S+:\d+: (\w+Warning: .*\n)(  .*\n)?", r"\1", "".join(output["text"])
            )
            yield output | {"text": text.splitlines(keepends=True)}
        elif WIDGET not in data:  # the only live widgets left are progress bars
            yield output


def _shown(cell: Cell, root: str) -> Iterator[Cell]:
    """Yield a cell without the marks meant for tools, and then its sliders if it has any."""
    if cell["cell_type"] != "code":
        yield cell
        return
    source = re.sub(r"(?m)^# NBVAL_.*\n", "", MARK.sub("", text_of(cell)))
    shown: Cell = cell | {
        "source": source.splitlines(keepends=True),
        "outputs": list(_outputs(cell)),
    }
    if frames := shown.pop("frames", None):
        html = slider_html(frames, description_of(cell), root)
        yield shown | {"outputs": []}
        yield _markdown(raw(html), cell, "-sliders") | {"metadata": cell["metadata"]}
    else:
        yield shown


def for_readers(cells: list[Cell], root: str) -> list[Cell]:
    """Fold the answers, drop what needs a kernel, and put sliders in place of their widgets.

    `root` is the way from the page to the top of the site, such as "../../".
    """
    kept = (cell for cell in cells if not (tags(cell) & _DROPPED or _is_only_blanks(cell)))
    shown = (part for cell in kept for part in _shown(cell, root))
    page = []
    for fold, group in groupby(shown, lambda cell: min(tags(cell) & set(_FOLDS), default=None)):
        run = list(group)
        if fold:
            run = [_markdown(_FOLDS[fold], run[0], "-open"), *run, _markdown(":::", run[0], "-end")]
        page += run
    return page


def with_lesson_links(cells: list[Cell], name: str) -> list[Cell]:
    """Under a lesson's title, link to its copy in JupyterLite, its slides and its download."""
    title, *rest = cells[0]["source"]
    # Quarto takes an address that ends in .ipynb for a page. The mode is JupyterLab's default.
    live = f"../../live/lab/index.html?path={name}&mode=multiple-document"
    links = [f"[Run it live]({live}){{.btn .btn-primary}}"]
    if name[0].isdigit():
        deck = f"../../slides/{name.removesuffix('.ipynb')}.html"
        links.append(f"[Slides]({deck}){{.btn .btn-outline-primary}}")
    download = f'../../notebooks/{name}?download){{.btn .btn-outline-primary download="{name}"}}'
    links.append(f"[Download the notebook]({download}")
    bar = ["\n", "::: {.lesson-links}\n", " ".join(links) + "\n", ":::\n"]
    return [cells[0] | {"source": [title.rstrip("\n") + "\n", *bar, *rest]}, *cells[1:]]


def _marked(output: dict[str, Any]) -> dict[str, Any]:
    highlight = r'<mark class="differs">\g<0></mark>'
    if "✗" in (text := "".join(output.get("text", []))):
        return _html_output(f"<pre><code>{_DIFFERS.sub(highlight, escape(text))}</code></pre>")
    if lines := output.get("data", {}).get("text/markdown"):
        marked = (_DIFFERS.sub(highlight, line) for line in lines)
        # A table too wide for the page then puts our figure under the printed one.
        glued = [re.sub(r" (?=\| |✗)", "\xa0", n) if "<td>" in n else n for n in marked]
        return output | {"data": {"text/markdown": glued}}
    return output


def with_differences_marked(cells: list[Cell]) -> list[Cell]:
    """Highlight each figure of a paper that differs from ours, in printed text and in tables."""
    return [
        cell | {"outputs": list(map(_marked, cell["outputs"]))} if "outputs" in cell else cell
        for cell in cells
    ]
