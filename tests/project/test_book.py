"""What Quarto will be given: every page is listed, and every link, label and citation resolves."""

import json
import re
import zipfile
from collections import Counter
from functools import cache
from urllib.parse import parse_qs, urlsplit

import api_reference
import build_live
import gallery
import nbformat
import numpy as np
import pytest
import yaml
from book_page import for_readers, with_live_link
from support import LESSONS, ROOT

import asymlearn as al

CONFIG = yaml.safe_load((ROOT / "_quarto.yml").read_text(encoding="utf-8"))
PAGES = [
    ROOT / name
    for part in CONFIG["book"]["chapters"]
    for name in (part["chapters"] if isinstance(part, dict) else [part])
]
DOCS = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)


def cells_of(path):
    return json.loads(path.read_text(encoding="utf-8"))["cells"]


def modules_of(path):
    calls = re.findall(r"api_reference\.py ([\w ]+)", path.read_text(encoding="utf-8"))
    return " ".join(calls).split()


@cache
def prose_of(path):
    """Return the Markdown of a page as the book will have it, without any code."""
    if path.suffix == ".ipynb":
        cells = with_live_link(cells_of(path), path.name) if path in LESSONS else cells_of(path)
        parts = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
        text = "\n\n".join(
            [
                *parts,
                *(entry for name in modules_of(path) for entry in api_reference.reference(name)),
            ]
        )
    else:
        text = re.sub(
            r"\{\{< include (\S+) >\}\}",
            lambda found: (path.parent / found[1]).read_text(encoding="utf-8"),
            path.read_text(encoding="utf-8"),
        )
    return re.sub(r"(?s)```.*?```|``.*?``|`[^`]*`", "code", text)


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
        if path.suffix in (".ipynb", ".qmd") and ".ipynb_checkpoints" not in path.parts
    ]
    assert sorted([*PAGES, ROOT / "nbs" / "index.qmd"]) == sorted([*found, ROOT / "index.qmd"])
    assert PAGES[1:16] == LESSONS  # so that equation 4.1 is in lesson 4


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
                good = ROOT / "nbs" / "course" / parse_qs(url.query)["path"][0] in LESSONS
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


def test_the_reference_has_every_public_function_and_links_it_to_its_notebook():
    listed = [name for page in PAGES for name in modules_of(page)]
    modules = {name for name in al.__all__ if isinstance(getattr(al, name), type(al))}
    assert sorted(listed) == sorted({"al", *modules})
    entries = [
        entry for name in listed for entry in api_reference.reference(name) if "```python" in entry
    ]
    assert len(entries) > 150
    for entry in entries:
        name, notebook = re.search(r"(?s)`(\w+)`.*\[How it works\]\(\.\./(\S+)\)$", entry).groups()
        assert re.search(
            rf"(def|class) {name}\b", (ROOT / "nbs" / notebook).read_text(encoding="utf-8")
        )
        assert entry.count("\n\n") >= 3, f"{name} has no docstring"


def test_the_gallery_has_a_picture_and_the_facts_of_every_model():
    index, *entries = gallery.gallery().split("\n## ")
    assert re.findall(r'href="#(\w+)"', index) == al.models.names()
    for model, entry in zip(map(al.models.describe, al.models.names()), entries, strict=True):
        assert f'alt="The {model.name} curve' in entry
        assert all(
            f"{word}`" in entry for word in (model.formula, *model.parameters, *model.derived)
        )
        assert np.isfinite(gallery.picture(model).axes[0].lines[0].get_ydata()).all()


def test_a_docstring_stays_text():
    text = api_reference.prose(
        "rho**x and `a*b`.\n\nParameters\n----------\nx, y\n    One\n    two.\nz\n    Three."
    )
    assert (
        text
        == "rho\\*\\*x and `a*b`.\n\n**Parameters**\n\n`x, y`\n:   One\n    two.\n\n`z`\n:   Three."
    )


@each_lesson
def test_a_lesson_has_enough_teaching_a_widget_and_described_figures(lesson):
    teaching = re.sub(
        r"(?s)\$\$.*?\$\$|\$.*?\$|\]\(.*?\)", "", prose_of(lesson).split("## Exercises")[0]
    )
    assert len(re.findall(r"[A-Za-z][A-Za-z'-]*", teaching)) >= 1200
    code = ["".join(cell["source"]) for cell in cells_of(lesson) if cell["cell_type"] == "code"]
    assert {"fig-alt:" in source for source in code if "al.widgets." in source} == {True}


@each_lesson
def test_the_book_folds_each_solution_and_drops_the_checks(lesson):
    cells = for_readers(cells_of(lesson))
    assert all(isinstance(cell["source"], list) for cell in cells)
    page = "\n".join("".join(cell["source"]) for cell in cells)
    assert page.count('title="Solution"') == page.count("\n:::\n") == page.count("### Exercise")
    assert not re.search("course.check|NBVAL|Replace each", page)
    exercises = [
        cell for cell in cells_of(lesson) if "exercise" in cell["metadata"].get("tags", [])
    ]
    assert all(line in page for cell in exercises for line in cell["source"] if "..." not in line)


def test_the_live_build_carries_the_wheel_and_the_student_lessons(tmp_path):
    build_live.build(tmp_path)
    assert (tmp_path / "lab" / "index.html").exists()
    assert (tmp_path / "extensions" / "@jupyter-widgets").is_dir()
    assert {"asymlearn", "ipywidgets"} <= set(
        json.loads((tmp_path / "pypi" / "all.json").read_text())
    )
    (wheel,) = tmp_path.glob("pypi/asymlearn-*-py3-none-any.whl")
    assert "asymlearn/data/wtloss.csv" in zipfile.ZipFile(wheel).namelist()
    for lesson in LESSONS:
        copy = nbformat.read(tmp_path / "files" / lesson.name, as_version=4)
        nbformat.validate(copy)
        assert next(cell for cell in copy.cells if cell.cell_type == "code").source.endswith(
            "install -q asymlearn"
        )
        assert not any("solution" in cell.metadata.get("tags", []) for cell in copy.cells)
