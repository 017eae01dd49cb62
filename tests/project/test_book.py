"""What Quarto will be given: every page is listed, and every link, label and citation resolves."""

import json
import re
import zipfile
from collections import Counter
from functools import cache
from urllib.parse import parse_qs, urlsplit

import api_index
import api_reference
import book_files
import build_live
import gallery
import nbformat
import numpy as np
import pytest
import run_notebooks
import yaml
from book_page import for_readers, with_differences_marked, with_lesson_links
from pages import cell, cells_of
from support import LESSONS, PRIMER, ROOT

import asymlearn as al

CONFIG = yaml.safe_load((ROOT / "_quarto.yml").read_text(encoding="utf-8"))
PAGES = [
    ROOT / name
    for part in CONFIG["book"]["chapters"]
    for name in (part["chapters"] if isinstance(part, dict) else [part])
]
COURSE = ROOT / "nbs" / "course"
DOCS = [ROOT / "README.md", *ROOT.glob("docs/*.md")]


@cache
def prose_of(path):
    """Return the Markdown of a page as the book will have it, without any code."""
    if path.suffix == ".ipynb":
        cells = cells_of(path)
        cells = with_lesson_links(cells, path.name) if path.parent == COURSE else cells
        parts = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
        if path.parent == ROOT / "nbs" / "reference":
            listed = [name for name, page in api_index.pages().items() if page == path.name]
            parts += [entry for name in listed for entry in api_reference.reference(name)]
            parts += [] if listed else api_index.index()
        text = "\n\n".join(parts)
    else:
        text = path.read_text(encoding="utf-8")
    return re.sub(r"(?s)```.*?```|``.*?``|`[^`]*`", "code", text)


@cache
def anchors_of(path):
    text = prose_of(path)
    headings = (
        re.sub(r"[^\w -]", "", title).strip().lower().replace(" ", "-")
        for title in re.findall(r"(?m)^#+ (.*)", text)
    )
    return {*headings, *re.findall(r"\{#([\w-]+)", text)}


def test_the_book_lists_every_page_once():
    found = [
        path
        for path in ROOT.glob("nbs/**/*")
        if path.suffix in (".ipynb", ".qmd")
        and path.parent.name != ".ipynb_checkpoints"
        and not path.is_relative_to(ROOT / "nbs" / "assignments")
    ]
    assert sorted(PAGES) == sorted([*found, ROOT / "index.ipynb"])
    assert run_notebooks.sources() == [page for page in PAGES if page.suffix == ".ipynb"]


def test_a_lesson_is_the_chapter_of_its_own_number():
    """Quarto numbers an equation by its chapter, and the students' copies by its lesson."""
    # It overlooks the mark on a heading that is the first line of a notebook.
    marks = {".qmd": r"(?m)^# .*\{\.unnumbered", ".ipynb": r"\n# .*\{\.unnumbered"}
    numbered = [page for page in PAGES if not re.search(marks[page.suffix], prose_of(page))]
    assert [numbered.index(lesson) + 1 for lesson in LESSONS] == [int(n.name[:2]) for n in LESSONS]


def test_every_link_resolves():
    broken = []
    for page in PAGES + DOCS:
        for link in re.findall(
            r"\]\(([^)\s]+)\)", re.sub(r"(?s)\$\$.*?\$\$|\$[^$\n]+\$|\\\]", "", prose_of(page))
        ):
            url = urlsplit(link)
            target = (
                (ROOT / url.path[1:] if url.path[:1] == "/" else page.parent / url.path).resolve()
                if url.path
                else page
            )
            if target == ROOT / "live" / "lab" / "index.html":
                good = COURSE / parse_qs(url.query)["path"][0] in PAGES
            elif target.parent == ROOT / "notebooks":
                good = COURSE / target.name in PAGES
            elif target.parent == ROOT / "slides":
                good = target.name[0].isdigit() and COURSE / f"{target.stem}.ipynb" in PAGES
            else:
                good = target.exists() and (
                    page in DOCS or target in PAGES or target.suffix == ".png"
                )
            if not (
                url.scheme or (good and (not url.fragment or url.fragment in anchors_of(target)))
            ):
                broken.append(f"{page.name}: {link}")
    assert not broken


def test_every_cross_reference_and_citation_resolves():
    text = "\n".join(map(prose_of, PAGES))
    bibliography = (ROOT / CONFIG["bibliography"]).read_text(encoding="utf-8")
    known = Counter(
        re.findall(r"\{#((?:eq|sec|fig|tbl)-[\w-]+)", text)
        + re.findall(r"(?m)^@\w+\{([^,]+),", bibliography)
    )
    assert max(known.values()) == 1
    used = set(re.findall(r"(?<![\w\\])@([A-Za-z][\w-]*\w)", text))
    assert {key[:3] for key in used} > {"eq-"}
    assert used <= set(known)


def test_a_source_that_was_not_opened_says_where_it_was_cited():
    entries = re.findall(
        r"(?ms)^@\w+\{([^,]+),(.*?)^\}", (ROOT / CONFIG["bibliography"]).read_text(encoding="utf-8")
    )
    opened = {key for key, fields in entries if "Cited in" not in fields}
    assert opened == {"johnston1962", "shih1966", "mcgilchrist1968", "nair1942", "mong1994"}


def test_the_bibliography_page_is_told_to_list_every_entry():
    """Quarto would leave out those that only a data set or a model names."""
    assert yaml.safe_load("".join(cells_of(PAGES[0])[0]["source"][:-1])) == {"nocite": "@*"}


def test_every_work_that_is_named_with_its_year_is_in_the_bibliography():
    bibliography = (ROOT / CONFIG["bibliography"]).read_text(encoding="utf-8")
    entries = re.findall(r"(?ms)^@\w+\{[a-z]+(\d{4})\w*,\s+author = (.*?)$", bibliography)
    texts = [
        *map(prose_of, PAGES),
        *(str(al.datasets.describe(name)) for name in al.datasets.names()),
        *(al.models.describe(name).source for name in al.models.names()),
    ]
    named = r"([A-Z][\w-]+)(?:'s?|\s+and\s+others|\s+et al\.)?\s+\((1[789]\d\d|20[012]\d)[,)]"
    cited = set(re.findall(named, "\n".join(texts)))
    assert len(cited) > 30
    assert not {
        (name, year)
        for name, year in cited
        if not any(year == when and name in authors for when, authors in entries)
    }


def test_the_gallery_has_a_picture_and_the_facts_of_every_model():
    index, *entries = gallery.gallery().split("\n## ")
    assert re.findall(r'href="#(\w+)"', index) == al.models.names()
    for model, entry in zip(map(al.models.describe, al.models.names()), entries, strict=True):
        assert f'alt="The {model.name} curve' in entry
        assert all(
            f"{word}`" in entry for word in (model.formula, *model.parameters, *model.derived)
        )
        assert np.isfinite(gallery.picture(model).axes[0].lines[0].get_ydata()).all()


@pytest.mark.parametrize(
    "lesson",
    [path for path in LESSONS if "capstone" not in path.name],
    ids=lambda path: path.stem,
)
def test_a_lesson_has_enough_teaching_a_widget_and_described_figures(lesson):
    teaching = re.sub(
        r"(?s)\$\$.*?\$\$|\$.*?\$|\]\(.*?\)", "", prose_of(lesson).split("## Exercises")[0]
    )
    assert len(re.findall(r"[A-Za-z][A-Za-z'-]*", teaching)) >= 1200
    code = ["".join(cell["source"]) for cell in cells_of(lesson) if cell["cell_type"] == "code"]
    assert {"fig-alt:" in source for source in code if "al.widgets." in source} == {True}


@pytest.mark.parametrize("lesson", [*LESSONS, PRIMER], ids=lambda path: path.stem)
def test_the_book_folds_each_solution_and_drops_the_checks(lesson):
    cells = for_readers(cells_of(lesson), "../../")
    assert all(isinstance(cell["source"], list) for cell in cells)
    page = "\n".join("".join(cell["source"]) for cell in cells)
    assert page.count('title="Solution"') == page.count("### Exercise")
    assert page.count("\n::: {") == len(re.findall(r"(?m)^:::$", page))
    assert not re.search(r"NBVAL|#\| sliders|Shift\+Enter", page)
    assert ("course.check" in page) == (lesson == PRIMER)  # which shows how they work


def shown(*cells):
    return ["".join(cell["source"]) for cell in for_readers(list(cells), "")]


@pytest.mark.parametrize(
    "blank",
    [
        "rho = ...",
        'choice = "..."  # "a", "b" or "c"',
        "lower, upper = ..., ...\n\nlimits = [..., ...]",
        "# Use sympy.\nslope = ...  # an expression in x",
    ],
)
def test_an_exercise_that_is_only_blanks_is_dropped(blank):
    assert shown(cell(blank, "exercise", outputs=[])) == []


@pytest.mark.parametrize("code", ["y = [1, 2]\nrho = ...", "def gap(x):\n    return ..."])
def test_an_exercise_that_sets_something_up_is_kept(code):
    assert shown(cell(code, "exercise", outputs=[])) == [code]


def test_what_needs_a_kernel_is_dropped_and_an_answer_is_folded_with_its_code():
    opening, *rest = shown(
        cell("Press Shift+Enter.", "notebook-only"),
        cell("It falls.", "reveal"),
        cell("print(1)", "reveal", outputs=[]),
        cell("", "answer"),
        cell("Next."),
    )
    assert 'collapse="true"' in opening
    assert "What to look for" in opening
    assert rest == ["It falls.", "print(1)", ":::", "Next."]


def test_a_lesson_links_to_its_deck_and_the_primer_has_none():
    def links(name):
        return "".join(with_lesson_links([cell("# Title\n\nText.")], name)[0]["source"])

    assert "slides/02-a.html" in links("02-a.ipynb")
    assert "slides" not in links("primer.ipynb")
    assert "notebooks/primer.ipynb" in links("primer.ipynb")


def test_every_figure_that_differs_from_its_paper_is_highlighted():
    comparison = al.published.mong_wang.compare(1)
    grid = al.published.side_by_side(comparison, columns="column")
    outputs = [
        {"output_type": "stream", "name": "stdout", "text": ["<b>\n", grid.to_string()]},
        {"output_type": "display_data", "data": {"text/html": [grid.to_html()]}},
    ]
    (page,) = with_differences_marked(for_readers([cell("grid", outputs=outputs)], ""))
    text, table = ("".join(output["data"]["text/markdown"]) for output in page["outputs"])
    assert text.count("✗</mark>") == table.count("✗</mark>") == (~comparison["matches"]).sum() > 0
    assert "<b>" not in text


def test_a_notebook_is_run_again_for_its_code_and_not_for_its_prose(tmp_path):
    def place(*cells):
        (tmp_path / "page.ipynb").write_text(json.dumps({"cells": cells}), encoding="utf-8")
        return run_notebooks.run_of(tmp_path / "page.ipynb")

    code = "#| sliders:\n#|   rho: [0.5, 0.7]\nal.widgets.curve()"
    first = place(cell("Some words."), cell(code, outputs=[]))
    assert place(cell("Others."), cell(f"#| fig-alt: A.\n{code}", "slide", outputs=[])) == first
    assert place(cell(code.replace("0.5", "0.6"), outputs=[])) != first
    assert place(cell(code.replace("()", "(n=5)"), outputs=[])) != first


def test_the_book_gets_its_frames_its_downloads_and_its_font(tmp_path, monkeypatch):
    (tmp_path / "drawn" / "abc").mkdir(parents=True)
    (tmp_path / "drawn" / "abc" / "0.webp").touch()
    monkeypatch.setattr(book_files, "FRAMES", tmp_path / "drawn")
    book_files.add_files(book := tmp_path / "book")
    assert (book / "frames" / "abc" / "0.webp").exists()
    assert {"STIXTwoMath-Regular.ttf", "math.css", "sliders.css", "sliders.js"} == {
        path.name for path in (book / "nbs" / "theme").iterdir()
    }
    assert {path.name for path in (book / "notebooks").iterdir()} == {
        path.name for path in COURSE.glob("*.ipynb")
    }


def test_the_live_build_carries_the_wheel_and_the_student_lessons(tmp_path):
    build_live.build(tmp_path)
    assert (tmp_path / "lab" / "index.html").exists()
    assert (tmp_path / "extensions" / "@jupyter-widgets").is_dir()
    assert {"asymlearn", "ipywidgets"} <= set(
        json.loads((tmp_path / "pypi" / "all.json").read_text())
    )
    (wheel,) = tmp_path.glob("pypi/asymlearn-*-py3-none-any.whl")
    assert "asymlearn/data/wtloss.csv" in zipfile.ZipFile(wheel).namelist()
    for lesson in [*LESSONS, PRIMER]:
        copy = nbformat.read(tmp_path / "files" / lesson.name, as_version=4)
        nbformat.validate(copy)
        assert next(cell for cell in copy.cells if cell.cell_type == "code").source.endswith(
            "install -q asymlearn"
        )
        assert not any("solution" in cell.metadata.get("tags", []) for cell in copy.cells)
