"""Make a lesson's deck, as Quarto's Markdown, from the cells that are marked for it."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations, pairwise

from book_page import Cell, spaced, tags, text_of
from slide_parts import ROOM, Part, bold_sentences, parts_of_code, parts_of_text

from asymlearn.course._markup import as_plain


@dataclass
class Slide:
    """What one cell shows under one heading. It takes several screens if it must."""

    title: str
    asks: bool = False
    parts: list[Part] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _blocks(text: str) -> list[str]:
    """Return the headings, paragraphs, lists, tables and display equations of some Markdown."""
    pieces = re.split(r"(?s)(```.*?```|\$\$.*?\$\$)", text)
    blocks = (
        block
        for place, piece in enumerate(pieces)
        for block in ([piece] if place % 2 else re.split(r"\n\s*\n", piece))
    )
    return [block.strip() for block in blocks if block.strip()]


def _plain(cell: Cell, numbers: Mapping[str, str]) -> str:
    """Return a cell's text as the students' copies have it, with links that work from a deck."""
    text = spaced(as_plain(text_of(cell), numbers))
    return re.sub(r"\]\(([\w-]+)\.ipynb", r"](../nbs/course/\1.html", text)


def _slides_of_text(text: str, title: str, asks: bool) -> Iterator[Slide]:
    """Yield a slide, perhaps with nothing on it, for each heading that a cell's text is under."""
    slide = Slide(title, asks)
    for block in _blocks(text):
        if heading := re.match(r"#{2,} (.*)", block):
            yield slide
            slide = Slide(heading[1], asks)
            continue
        slide.parts += parts_of_text(block)
        if not re.match(r"\$\$|\||[-*] |\d+\. ", block):
            slide.notes.append(block)
    yield slide


def slides(cells: list[Cell], numbers: Mapping[str, str]) -> list[Slide]:
    """Return the slides of a lesson that has been run. The first has its title and its question."""
    opening = _blocks(_plain(cells[0], numbers))
    questions = [s for block in opening for s in bold_sentences(block) if s.endswith("?")]
    if not questions:
        raise ValueError("The first cell has no question in bold, for the title slide.")
    title = opening[0].removeprefix("# ")
    found = [Slide(title, parts=[Part(" ".join(questions), 0)], notes=opening[1:])]
    title = questions[0]  # until the first heading
    for place, cell in enumerate(cells):
        marks = tags(cell)
        if cell["cell_type"] == "code":
            try:
                made = [Slide(title, parts=parts_of_code(cell))] if "slide" in marks else []
            except ValueError as error:
                raise ValueError(f"Cell {place + 1}, under {title!r}: {error}") from None
        else:
            made = list(_slides_of_text(_plain(cell, numbers), title, "predict" in marks))
            title = made[-1].title
        if "notebook-only" in marks or place == 0:
            continue
        if marks & {"slide", "predict"}:
            if not any(slide.parts for slide in made):
                raise ValueError(f"Cell {place + 1}, under {title!r}, has nothing for a slide.")
            found += [slide for slide in made if slide.parts]
        elif "reveal" in marks:
            printed = "".join(
                line for out in cell.get("outputs", []) for line in out.get("text", [])
            )
            note = _plain(cell, numbers) if made else printed and f"```\n{printed}\n```"
            found[-1].notes.append(note)
    return found


def _height(parts: list[Part]) -> float:
    return sum(part.height for part in parts) + 60 * len({part.head for part in parts} - {""})


def screens(parts: list[Part], room: float) -> list[list[Part]]:
    """Divide parts among as few screens as will hold them, and as evenly as can be."""
    for count in range(len(parts)):
        ways = (
            [parts[start:end] for start, end in pairwise([0, *cuts, len(parts)])]
            for cuts in combinations(range(1, len(parts)), count)
        )
        best = min(ways, key=lambda way: max(map(_height, way)))
        if max(map(_height, best)) <= room:
            return best
    tallest = max(parts, key=lambda part: part.height)
    raise ValueError(f"This is too tall for a slide: {tallest.text[:200]}")


def _body(parts: list[Part]) -> str:
    text, head = "", ""
    for part in parts:
        if part.head and part.head == head:
            text += f"\n{part.text}"
        else:
            text += f"\n\n{part.head}\n{part.text}" if part.head else f"\n\n{part.text}"
        head = part.head
    return text.strip()


def _notes(slide: Slide) -> str:
    return "\n\n".join(["::: {.notes}", *slide.notes, ":::"]) if any(slide.notes) else ""


def deck(cells: list[Cell], name: str, numbers: Mapping[str, str]) -> str:
    """Return the source of the deck of the lesson in the file `name`.ipynb."""
    first, *rest = slides(cells, numbers)
    header = {"pagetitle": first.title, "footer": f"[{first.title}](../nbs/course/{name}.html)"}
    blocks = [
        f"---\n{json.dumps(header, ensure_ascii=False)}\n---",
        f"## {first.title} {{.opening}}",
        f"::: {{.body}}\n{_body(first.parts)}\n:::",
        _notes(first),
    ]
    for slide in rest:
        for parts in screens(slide.parts, ROOM - 40 * slide.asks):
            blocks.append(f"## {slide.title}" + " {.asks}" * slide.asks)
            blocks += [f":::: {{.body}}\n{_body(parts)}\n::::", _notes(slide)]
    return "\n\n".join(filter(None, blocks)) + "\n"
