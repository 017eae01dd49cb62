"""A deck holds what its lesson marks and no more, and never more than a slide has room for."""

import re

import pytest
from book_page import tags, text_of
from deck import deck, slides
from pages import cell, cells_of
from slide_parts import bold_sentences, parts_of_code
from support import LESSONS

from asymlearn.course._markup import equation_numbers

OPENING = cell("# Lesson 2: Gaps\n\nIt falls. **Where will it settle?**")
FIGURE = {
    "output_type": "display_data",
    "data": {"image/png": "AAAA", "text/plain": "x"},
    "metadata": {},
}


def printed(text):
    return {"output_type": "stream", "name": "stdout", "text": [text]}


def screens_of(*cells):
    """Return the heading, the face and the notes of each slide after the first."""
    found = deck([OPENING, *cells], "02-gaps", {"eq-gap": "2.1"}).split("\n## ")[2:]
    return [(text.split("\n")[0], *text.partition("::: {.notes}")[::2]) for text in found]


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_makes_a_deck_with_its_questions_and_its_widgets(lesson):
    """The lesson is not run, so each marked cell of code stands for one figure."""
    cells = [c | {"outputs": [FIGURE]} if "outputs" in c else c for c in cells_of(lesson)]
    text = "\n".join(text_of(cell) for path in LESSONS for cell in cells_of(path))
    made = deck(cells, lesson.stem, equation_numbers(1, text))
    widgets = [cell for cell in cells if "#| sliders:" in text_of(cell)]
    assert all("slide" in tags(cell) for cell in widgets)
    assert "{.asks}" in made or not widgets
    assert 6 <= made.count("\n## ") <= 30


def test_only_whole_sentences_in_bold_are_taken():
    text = "A **gap** shrinks. **It never\ncloses.** **At ρ = 0**, it is **fast**. **Is it so**?"
    assert bold_sentences(text) == ["It never closes.", "Is it so?"]


def test_a_point_is_a_sentence_and_the_heading_of_a_paragraph_is_not_a_point():
    text = "**What is it for?** One thing: **never divide.**\n\n**ρ is not changed.** So."
    ((_, face, _),) = screens_of(cell(text, "slide"))
    assert re.findall(r"\.point\}\n(.*)", face) == ["Never divide.", "ρ is not changed."]


def test_a_marked_text_gives_its_equations_lists_and_points_and_the_rest_is_notes():
    text = (
        "Prose. **Mind the gap.**\n\n$$g = 1$$ {#eq-gap}\n\n- See @eq-gap\n- and [this](03-b.ipynb)"
    )
    ((title, face, notes),) = screens_of(cell("## Gaps\n\n**Not this one.**"), cell(text, "slide"))
    assert title == "Gaps"
    for part in (
        "Mind the gap.",
        "$$g = 1$$",
        "(2.1)",
        "See Equation 2.1",
        "../nbs/course/03-b.html",
    ):
        assert part in face
    assert "Prose" in notes
    assert "Prose" not in face


def test_an_answer_is_in_the_notes_of_its_widget_and_code_is_hidden():
    asks, figure = screens_of(
        cell("## Try\n\nThink.\n\n1. Up?\n2. Down?", "predict"),
        cell('#| fig-alt: A "curve".\nsecret()', "slide", outputs=[FIGURE]),
        cell("Up it goes.", "reveal"),
        cell("secret()", "reveal", outputs=[printed("0.75")]),
        cell("**Press the key now.**", "slide", "notebook-only"),
    )
    assert asks[0] == "Try {.asks}"
    assert "2. Down?" in asks[1]
    assert 'alt="A &quot;curve&quot;."' in figure[1]
    assert re.search(r"(?s)Up it goes.*0\.75", figure[2])
    assert "secret" not in "".join(figure)


@pytest.mark.parametrize(
    ("above", "shown"),
    [
        ("It falls. So the gap is", True),
        ("It falls. So the gap is gone.", False),
        ("So the gap is" + " very" * 30, False),
    ],
)
def test_a_formula_brings_the_sentence_that_runs_on_into_it(above, shown):
    ((_, face, _),) = screens_of(cell(above), cell("$$g = 1.$$", "slide"))
    assert ("So the gap is" in face) == shown
    assert "It falls" not in face
    assert "$$g = 1$$" in face


def test_small_neighbours_share_a_slide_under_one_heading_only():
    formula, figure = cell("$$g = 1$$", "slide"), cell("", "slide", outputs=[FIGURE])
    made = screens_of(formula, formula, cell("## Next"), formula, figure, figure)
    counts = [(face.count("g = 1"), face.count("<img")) for _, face, _ in made]
    assert counts == [(2, 0), (1, 1), (0, 1)]


def test_a_long_title_may_take_two_lines():
    ((title, _, _),) = screens_of(cell("## " + "Long " * 12 + "\n\n$$g = 1$$", "slide"))
    assert title.endswith("{.long}")


def test_a_long_list_or_table_is_shared_evenly_among_slides():
    wordy = screens_of(cell(("- " + "so " * 20 + "\n") * 4, "slide"))
    assert [face.count("so ") + face.count("so\n") for _, face, _ in wordy] == [40, 40]
    items = "\n".join(f"{n}. Item" for n in range(1, 11))
    assert [face.count("Item") for _, face, _ in screens_of(cell(items, "slide"))] == [5, 5]
    table = screens_of(cell("| Name |\n|---|\n" + "| row |\n" * 12, "slide"))
    assert [(face.count("Name"), face.count("row")) for _, face, _ in table] == [(1, 6), (1, 6)]


def test_printed_text_stays_text_and_shrinks_to_fit():
    short, long = (parts_of_code(cell("", outputs=[printed("<b>\n")] * n))[0].text for n in (2, 20))
    assert "<b>" not in short
    assert re.findall(r"(\d+)px", short + long) == ["30", "20"]


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (cell("", "slide", outputs=[printed("row\n" * 40)]), "Cell 2.*40 lines"),
        (cell("", "slide", outputs=[printed("wide" * 40)]), "160 characters"),
        (cell("", "slide", outputs=[]), "nothing for a slide"),
        (cell("Only prose.", "slide"), "nothing for a slide"),
        (cell("- " + "word " * 300, "slide"), "too much"),
    ],
)
def test_what_cannot_make_a_slide_is_refused(wrong, message):
    with pytest.raises(ValueError, match=message):
        screens_of(wrong)


def test_a_lesson_needs_its_question():
    with pytest.raises(ValueError, match="no question in bold"):
        slides([cell("# Lesson\n\nWhy?")], {})
