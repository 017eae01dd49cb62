"""Print the first page of the reference: what people call most, and then every public name."""

import re
from collections.abc import Iterator
from functools import reduce
from pathlib import Path

from api_reference import MAIN, anchor, links, modules, summary

import asymlearn

ROOT = Path(__file__).resolve().parent.parent


def pages() -> dict[str, str]:
    """Return the page that each module is on, in the order of the book."""
    config = (ROOT / "_quarto.yml").read_text(encoding="utf-8")
    found: dict[str, str] = {}
    for page in re.findall(r"- nbs/reference/(\S+)", config):
        text = (ROOT / "nbs" / "reference" / page).read_text(encoding="utf-8")
        for call in re.findall(r"api_reference\.py ([\w ]+)", text):
            found |= dict.fromkeys(call.split(), page)
    return found


def index() -> Iterator[str]:
    """Yield the page's paragraphs and tables, as Markdown."""
    page_of = pages()
    yield "## What people call most"
    for task, names in MAIN.items():
        rows = ["| Call | What it does |", "|---|---|"]
        for name in names:
            address = f"{page_of.get(name.split('.')[0], page_of['al'])}#{anchor(f'al.{name}')}"
            purpose = summary(reduce(getattr, name.split("."), asymlearn))
            rows.append(f"| [`{name}`]({address}) | {purpose} |")
        yield f"### {task}\n\n::: {{.entry-table}}\n" + "\n".join(rows) + "\n:::"
    yield "## Every public name"
    for path, page in page_of.items():
        for prefix, module, things in modules(path):
            yield f"**[`{prefix}`]({page}#{anchor(prefix)})** {summary(module)}"
            yield links(things, page)


if __name__ == "__main__":
    print(*index(), sep="\n\n")
