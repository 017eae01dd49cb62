"""Make a lesson's deck, as Quarto's Markdown, from the cells that are marked for it."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations, pairwise

from book_page import Cell, tags, text_of
from slide_parts import (
    MOST_WORDS,
    ROOM,
    Part,
    bold_sentences,
    introduced,
    parts_of_code,
    parts_of_text,
)

from asymlearn.course._markup import as_plain

_DISPLAYED = re.compile(r"\$\$|\||[-*] |\d+\. ")
ONE_LINE = 56  # the characters of a title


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
    text = as_plain(text_of(cell), numbers)
    return re.sub(r"\]\(([\w-]+)\.ipynb", r"](../nbs/course/\1.html", text)


def _slides_of_text(text: str, title: str, asks: bool, before: str) -> Iterator[Slide]:
    """Yield a slide, perhaps with nothing on it, for each heading that a cell's text is under.

    `before` is the paragraph above the cell, which may run on into it.
    """
    slide = Slide(title, asks)
    for previous, block in pairwise([before, *_blocks(text)]):
        if heading := re.match(r"#{2,} (.*)", block):
            yield slide
            slide = Slide(heading[1], asks)
            continue
        parts = list(parts_of_text(block))
        if not _DISPLAYED.match(block):
            slide.notes.append(block)
        elif not (asks or _DISPLAYED.match(previous)):
            parts[0] = introduced(parts[0], previous)
        slide.parts += parts
    yield slide


def slides(cells: list[Cell], numbers: Mapping[str, str]) -> list[Slide]:
    """Return the slides of a lesson that has been run. The first has its title and its question."""
    opening = _blocks(_plain(cells[0], numbers))
    questions = [s for block in opening for s in bold_sentences(block) if s.endswith("?")]
    if not questions:
        raise ValueError("The first cell has no question in bold, for the title slide.")
    title = opening[0].removeprefix("# ")
    found = [Slide(title, parts=[Part(" ".join(questions), 0)], notes=opening[1:])]
    title, before = questions[0], ""  # the question serves until the first heading
    for place, cell in enumerate(cells):
        marks = tags(cell)
        if cell["cell_type"] == "code":
            before = ""
            try:
                made = [Slide(title, parts=parts_of_code(cell))] if "slide" in marks else []
            except ValueError as error:
                raise ValueError(f"Cell {place + 1}, under {title!r}: {error}") from None
        else:
            text = _plain(cell, numbers)
            made = list(_slides_of_text(text, title, "predict" in marks, before))
            title, before = made[-1].title, ["", *_blocks(text)][-1]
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


def _fullness(parts: list[Part], room: float) -> float:
    """Return the share that parts take of a slide's height, or of its words if that is more."""
    height = sum(part.height for part in parts) + 60 * len({part.head for part in parts} - {""})
    return max(height / room, sum(part.words for part in parts) / MOST_WORDS)


def joined(slides: list[Slide]) -> list[Slide]:
    """Join neighbours that have one heading and fit easily on one screen, unless one asks."""
    found = slides[:1]
    for slide in slides[1:]:
        last = found[-1]
        both = Slide(slide.title, False, last.parts + slide.parts, last.notes + slide.notes)
        alike = last.title == slide.title and not (last.asks or slide.asks)
        if alike and _fullness(both.parts, ROOM) <= 0.9:
            found[-1] = both
        else:
            found.append(slide)
    return found


def screens(parts: list[Part], room: float) -> list[list[Part]]:
    """Divide parts among as few screens as will hold them, and as evenly as can be."""
    for count in range(len(parts)):
        ways = (
            [parts[start:end] for start, end in pairwise([0, *cuts, len(parts)])]
            for cuts in combinations(range(1, len(parts)), count)
        )
        best = min(ways, key=lambda way: max(_fullness(screen, room) for screen in way))
        if all(_fullness(screen, room) <= 1 for screen in best):
            return best
    largest = max(parts, key=lambda part: _fullness([part], room))
    raise ValueError(f"This is too much for a slide: {largest.text[:200]}")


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
    for slide in joined(rest):
        classes = [".asks"] * slide.asks + [".long"] * (len(slide.title) > ONE_LINE)
        for parts in screens(slide.parts, ROOM - 40 * slide.asks):
            blocks.append(f"## {slide.title}" + f" {{{' '.join(classes)}}}" * bool(classes))
            blocks += [f":::: {{.body}}\n{_body(parts)}\n::::", _notes(slide)]
    return "\n\n".join(filter(None, blocks)) + "\n"
