"""The library keeps its shape: its pages can be read, and its maps are true."""

import ast
import json
import re
import tomllib
from itertools import pairwise

import library_map
import pytest
import yaml
from support import ROOT

LIBRARY = ROOT / "nbs" / "library"
ARCHITECTURE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
each_page = pytest.mark.parametrize("page", library_map.pages(), ids=str)


def code_of(page):
    """Return each cell's code, with None for prose."""
    cells = json.loads((LIBRARY / page).read_text(encoding="utf-8"))["cells"]
    return ["".join(cell["source"]) if cell["cell_type"] == "code" else None for cell in cells]


def defines(source):
    return bool(source and "#| export" in source and re.search(r"(?m)^(def|class) ", source))


@each_page
def test_a_page_explains_and_checks_its_code_as_it_goes(page):
    cells = code_of(page)
    assert not any(defines(one) and defines(other) for one, other in pairwise(cells))
    examples = [source for source in cells if source and "#| export" not in source]
    assert re.search(r"assert |pytest\.(raises|warns)|NBVAL_CHECK|fig-alt", "".join(examples))


@each_page
def test_no_function_is_long(page):
    for tree in map(ast.parse, filter(defines, code_of(page))):
        for function in (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)):
            body = function.body[bool(ast.get_docstring(function)) :]
            assert not body or body[-1].end_lineno - body[0].lineno < 40, function.name


def test_the_table_of_layers_is_the_contract():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    contract = project["tool"]["importlinter"]["contracts"][0]["layers"]
    enforced = [re.findall(r"\w+", layer) for layer in contract]
    enforced[2:4] = [enforced[2] + enforced[3]]  # _fitting is over _result, in one layer
    assert [layer.packages for layer in library_map.layers()] == enforced


def test_every_page_that_the_architecture_names_exists():
    paths = set(re.findall(r"`([a-z]+(?:/[a-z_]+)+)`", ARCHITECTURE)) - {
        "nbs/library",
        "tests/curve",
    }
    assert len(paths) > 30
    assert [
        p for p in paths if not ((LIBRARY / p).is_dir() or (LIBRARY / f"{p}.ipynb").exists())
    ] == []


def test_the_tour_is_the_one_entrance_and_links_to_every_page():
    chapters = yaml.safe_load((ROOT / "_quarto.yml").read_text(encoding="utf-8"))["book"][
        "chapters"
    ]
    parts = {part["part"]: part["chapters"] for part in chapters if isinstance(part, dict)}
    assert list(parts) == ["The course", "Guides", "The papers", "API reference", "The library"]
    assert parts["The library"][0] == "nbs/tour.ipynb"
    linked = re.findall(r"\]\((\S+)\)", "\n".join(library_map.contents()))
    assert sorted(f"nbs/{link}" for link in linked) == sorted(parts["The library"][1:])
