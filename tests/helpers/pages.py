"""Cells as a notebook's file holds them, for the tests of the book's tools."""

import json


def cells_of(path):
    return json.loads(path.read_text(encoding="utf-8"))["cells"]


def cell(source, *tags, **rest):
    """Return a cell of text, or of code if it is given outputs."""
    return {
        "cell_type": "code" if "outputs" in rest else "markdown",
        "id": "cell",
        "metadata": {"tags": list(tags)},
        "source": source.splitlines(keepends=True),
        **rest,
    }
