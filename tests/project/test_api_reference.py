"""The API reference is complete, leads with what is used most, and its examples are true."""

import doctest
import inspect
import re
from functools import reduce

import api_index
import api_reference
import pytest
from support import ROOT

import asymlearn as al

MAIN = [name for names in api_reference.MAIN.values() for name in names]


@pytest.mark.parametrize("name", MAIN)
def test_a_main_entry_has_an_example_that_prints_what_it_says(name):
    docstring = inspect.getdoc(reduce(getattr, name.split("."), al))
    example = doctest.DocTestParser().get_doctest(docstring, {"al": al}, name, None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    assert runner.run(example).failed == 0
    assert example.examples[-1].want  # or the page would leave out its last lines


def test_no_other_docstring_has_an_example_to_go_stale():
    sources = (path.read_text(encoding="utf-8") for path in ROOT.glob("asymlearn/**/*.py"))
    assert sum(len(re.findall(r"Examples\n +-+\n", source)) for source in sources) == len(MAIN)


def test_the_reference_opens_with_fit_and_its_index_has_every_name():
    assert re.findall(r"(?m)^### `(\w+)`", "\n".join(api_reference.reference("al")))[:2] == [
        "fit",
        "fit_model",
    ]
    linked = set(re.findall(r"\]\((\S+)\)", "\n".join(api_index.index())))
    for path, page in api_index.pages().items():
        entries = "\n".join(api_reference.reference(path))
        assert {f"{page}#{a}" for a in re.findall(r"(?m)^###? .*\{#(.*)\}", entries)} <= linked


def test_the_reference_has_every_public_function_and_links_it_to_its_notebook():
    listed = api_index.pages()
    modules = {name for name in al.__all__ if isinstance(getattr(al, name), type(al))}
    assert sorted(listed) == sorted({"al", *modules})
    entries = [
        entry
        for name in listed
        for entry in api_reference.reference(name)
        if re.match(r".*\n\n```python", entry)
    ]
    assert len(entries) > 150
    for entry in entries:
        name, notebook = re.search(
            r"(?s)`(\w+)`.*\[How it works\]\(\.\./(\S+)\)\S+$", entry
        ).groups()
        assert re.search(
            rf"(def|class) {name}\b", (ROOT / "nbs" / notebook).read_text(encoding="utf-8")
        )
        assert entry.count("\n\n") >= 3, f"{name} has no docstring"


def test_a_docstring_stays_text():
    text = api_reference.prose(
        "rho**x and `a*b`.\n\nParameters\n----------\nx, y\n    One\n    two.\nz\n    Three."
    )
    assert (
        text
        == "rho\\*\\*x and `a*b`.\n\n**Parameters**\n\n`x, y`\n:   One\n    two.\n\n`z`\n:   Three."
    )


def test_an_example_is_shown_without_its_prompts():
    text = api_reference.prose("Add.\n\nExamples\n--------\n>>> a = 1\n>>> a + 1\n2")
    assert "```python\na = 1\na + 1\n```" in text
    assert "```\n2\n```" in text
