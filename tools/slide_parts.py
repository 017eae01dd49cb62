"""What a marked cell puts on a slide, and about how much room each part takes there.

Sizes are in pixels of a slide of 1280 by 720, and go with those in nbs/theme/slides.scss.
"""

import math
import re
from collections.abc import Iterator
from html import escape
from typing import Any, NamedTuple

from book_page import WIDGET, Cell, description_of, raw
from slider_html import slider_html

WIDTH, ROOM = 1180, 580  # what is left below the title
MOST_WORDS, MOST_LEADING_WORDS = 70, 30  # on a slide, and in the sentence before a formula
LARGEST, SMALLEST = 30, 17  # type, for what a cell prints
_ITEM = re.compile(r"(?m)^(?=(?:[-*]|\d+\.) )")
# It opens a sentence, or follows a colon, and has a sentence's end inside or just after it.
_BOLD = re.compile(r"(?:^|(?<=[.?!:] )|(?<=[.?!]\*\* ))\*\*((?:[^*]|\*(?!\*))+?)\*\*([.?!]?)")
# A question or a numbered step that heads a paragraph means nothing without the paragraph.
_RUN_IN = re.compile(r"^\*\*(?:[^*]*\?|Step \d[^*]*)\*\*\s+(?=\S)")


class Part(NamedTuple):
    """Some Markdown that is never divided. A row of a table brings the table's head with it."""

    text: str
    height: float
    head: str = ""
    words: int = 0


def bold_sentences(paragraph: str) -> list[str]:
    """Return the whole sentences that are in bold, but not the terms."""
    found = ("".join(pair) for pair in _BOLD.findall(" ".join(paragraph.split())))
    return [sentence for sentence in found if sentence[-1] in ".?!" and " " in sentence]


def _lines(text: str, letters_in_a_line: float) -> int:
    seen = re.sub(
        r"\]\(.*?\)|[$*`{}^_\[]", "", re.sub(r"\\[a-zA-Z]+", "xx", " ".join(text.split()))
    )
    return math.ceil(len(seen) / letters_in_a_line)


def _words(text: str) -> int:
    return len(re.findall(r"(?<!\S)[^\s|]*[^\W\d][^\s|]*", re.sub(r"\$.*?\$", "x", text)))


def _equation(text: str) -> Part:
    """Return a display equation, with its number beside it, since MathML has none."""
    number = re.search(r"\\tag\{(.*?)\}", text)
    label = f' data-number="({number[1]})"' if number else ""
    height = 40 + (1 + text.count(r"\\")) * (100 if re.search(r"frac|\\sum|\\int", text) else 50)
    bare = re.sub(r"[,.]?\s*(\\tag\{.*?\})?\$\$$", "$$", text)
    return Part(f"::: {{.equation{label}}}\n{bare}\n:::", height)


def parts_of_text(block: str) -> Iterator[Part]:
    """Yield what a slide shows of a paragraph, list, table or display equation."""
    if block.startswith("$$"):
        yield _equation(block)
    elif block.startswith("|"):
        names, rule, *rows = block.splitlines()
        for row in rows:
            yield Part(row, 20 + 34 * _lines(row, 80), f"{names}\n{rule}", _words(row))
    elif _ITEM.match(block):
        for item in _ITEM.split(block)[1:]:
            yield Part(item.strip(), 24 + 42 * _lines(item, 74), words=_words(item))
    else:
        for sentence in bold_sentences(_RUN_IN.sub("", block)):
            point = re.sub(r"^[a-z]", lambda letter: letter[0].upper(), sentence)
            height = 44 + 50 * _lines(point, 56)
            yield Part(f"::: {{.point}}\n{point}\n:::", height, words=_words(point))


def introduced(part: Part, paragraph: str) -> Part:
    """Put over a part the sentence that runs on into it, if the paragraph ends in a short one."""
    last = re.split(r"[.?!](?:\*\*|\))? (?=[^a-z\d])", " ".join(paragraph.split()))[-1]
    runs_on = re.fullmatch(r"[^a-z#].*[^.?!]", last.rstrip("*")) and "Equation" not in last
    if part.head or not runs_on or not 3 <= _words(last) <= MOST_LEADING_WORDS:
        return part
    text = f"::: {{.leads}}\n{last}\n:::\n\n{part.text}"
    return Part(text, part.height + 16 + 38 * _lines(last, 86), words=part.words + _words(last))


def _sized(html: str, plain: str, letter: float, line: float) -> Part:
    """Return some output in the largest type that fits, given the room of a letter and a line."""
    rows = plain.rstrip().splitlines()
    across, down = letter * max(map(len, rows)), line * len(rows) + 1
    size = int(min(LARGEST, WIDTH / across, ROOM / down))
    if size < SMALLEST:
        raise ValueError(
            f"{len(rows)} lines of up to {max(map(len, rows))} characters are too much for a slide."
        )
    return Part(raw(f'<div class="printed" style="font-size: {size}px">{html}</div>'), size * down)


def _part_of_output(output: dict[str, Any], description: str) -> Part:
    data = {kind: "".join(text) for kind, text in output.get("data", {}).items()}
    plain = data.get("text/plain") or "".join(output["text"])
    if "image/png" in data:
        alt = description or output["metadata"].get("image/png", {}).get("alt", "")
        address = f"data:image/png;base64,{data['image/png'].strip()}"
        return Part(raw(f'<img class="picture" src="{address}" alt="{escape(alt)}">'), 420)
    if formula := data.get("text/latex") or data.get("text/markdown"):
        return Part(formula, 110 * (1 + formula.count("\n\n")))
    if "text/html" in data:
        return _sized(re.sub(r"(?s)<style.*?</style>", "", data["text/html"]), plain, 0.62, 1.7)
    return _sized(f"<pre>{escape(plain.rstrip())}</pre>", plain, 0.62, 1.4)


def _joined(outputs: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the outputs without warnings and progress bars, and with each run of text as one."""
    kept: list[dict[str, Any]] = []
    for output in outputs:
        if output.get("name") == "stdout" and kept and "text" in kept[-1]:
            kept[-1] = output | {"text": [*kept[-1]["text"], *output["text"]]}
        elif output.get("name") != "stderr" and WIDGET not in output.get("data", {}):
            kept.append(output)
    return kept


def parts_of_code(cell: Cell) -> list[Part]:
    """Return the sliders of a cell that has been run, or else its figures, tables and text."""
    if "frames" in cell:
        return [Part(raw(slider_html(cell["frames"], description_of(cell), "../")), ROOM)]
    return [_part_of_output(out, description_of(cell)) for out in _joined(cell["outputs"])]
