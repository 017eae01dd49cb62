"""Print the reference for some public modules as Markdown, from their docstrings.

The pages in nbs/reference run this, and its links are relative to that folder.
"""

import doctest
import importlib
import inspect
import re
import sys
import textwrap
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

# What people call most, by task. These lead their pages, and each has an example.
MAIN = {
    "Fit": ["fit", "fit_model", "fit_many", "fit_exponentials"],
    "Read a result": [
        f"Fit.{name}"
        for name in ("summary", "plot", "conf_int", "predict", "band", "derived", "inverse")
    ],
    "Choose and check a model": ["models.describe", "rank_models", "compare", "Fit.diagnostics"],
    "Get data": ["read_table", "datasets.load"],
    "Plan and simulate": [
        "design.d_optimal",
        "design.smallest_n",
        "study.run",
        "study.run_model",
        "study.coverage",
    ],
    "Use the papers' methods": [
        "ratio.quadratic",
        "iterative.stevens",
        "intervals.fieller",
        "averages.fit",
        "rotation.common_curve",
    ],
    "Teach": ["course.check"],
}
_LEADING = [f"al.{name}" for names in MAIN.values() for name in names]
_LEADING.insert(4, "al.Fit")


def notebook_of(thing: Any) -> str | None:
    """Return the literate notebook that something was exported from, by the export's own note."""
    module = inspect.getmodule(thing)
    if module is None or not module.__name__.startswith("asymlearn"):
        return None
    found = re.search(
        r"File to edit: \S*?nbs/(\S+\.ipynb)",
        Path(str(module.__file__)).read_text(encoding="utf-8"),
    )
    return f"../{found[1]}" if found else None


def _literal(text: str) -> str:
    """Keep a docstring's stars, brackets and quotes from being read as Markdown, outside code."""
    parts = re.split(r"(``.*?``|`.*?`)", text, flags=re.S)
    parts[::2] = [re.sub(r"[\\*_\[\]<>$@^~\"]", r"\\\g<0>", part) for part in parts[::2]]
    return "".join(parts)


def _example(transcript: str) -> Iterator[str]:
    """Yield a doctest as code that can be copied, and what it prints."""
    code = ""
    for step in doctest.DocTestParser().get_examples(transcript):
        code += step.source
        if step.want:
            yield f"```python\n{code}```"
            yield f"::: {{.cell-output}}\n```\n{step.want.replace('<BLANKLINE>', '')}```\n:::"
            code = ""


def prose(docstring: str) -> str:
    """Return a NumPy-style docstring as paragraphs, definition lists and examples."""
    opening, *sections = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", docstring)
    blocks = [_literal(opening.strip())]
    for heading, body in zip(sections[::2], sections[1::2], strict=True):
        blocks.append(f"**{heading}**")
        if heading == "Examples":
            blocks += _example(body)
            continue
        for term, meaning in re.findall(r"(?m)^(\S.*)\n?((?:(?: .*)?\n| .*)*)", body):
            text = textwrap.indent(_literal(textwrap.dedent(meaning).strip()), "    ")
            blocks.append(f"`{term}`" + (f"\n:{text[1:]}" if text else ""))
    return "\n\n".join(blocks)


def _call(name: str, function: Any) -> str:
    """Return how to call something, without the annotations."""
    signature = inspect.signature(function)
    bare = [
        p.replace(annotation=p.empty)
        for p in signature.parameters.values()
        if p.name not in ("self", "cls")
    ]
    return f"```python\n{name}{inspect.Signature(bare)}\n```"


def anchor(name: str) -> str:
    """Return the identifier of the heading of an entry such as "al.Fit.plot"."""
    return name.replace(".", "-")


def _entry(name: str, thing: Any, level: int) -> str:
    heading = f"{'#' * level} `{name.rpartition('.')[2]}` {{#{anchor(name)}}}"
    if not (inspect.isclass(thing) or inspect.isfunction(_function(thing))):
        return f"{heading}\n\nA constant, of type `{type(thing).__name__}`."
    text, source = summary(thing, whole=True), notebook_of(_function(thing))
    is_result = inspect.isclass(thing) and (
        issubclass(thing, Exception | str) or "Make one with" in text
    )
    called = not (is_result or isinstance(thing, property | cached_property))
    link = source and f"[How it works]({source}){{.entry-source}}"
    call = _call(name, thing) if called else None
    return "\n\n".join(filter(None, [heading, call, text, link]))


def _function(thing: Any) -> Any:
    """Return the function behind a property or a decorator, or else the thing itself."""
    if isinstance(thing, property | cached_property):
        return thing.fget if isinstance(thing, property) else thing.func
    return inspect.unwrap(thing) if callable(thing) and not inspect.isclass(thing) else thing


def summary(thing: Any, whole: bool = False) -> str:
    """Return the first paragraph of a docstring as one line of Markdown, or the whole of it."""
    text = inspect.getdoc(_function(thing)) or ""
    return prose(text if whole else " ".join(text.split("\n\n")[0].split()))


def _in_order(prefix: str, things: dict[str, Any]) -> dict[str, Any]:
    """Key things by their full names: the most used first, then functions, then classes."""

    def rank(name: str) -> tuple[int, bool, str]:
        full = f"{prefix}.{name}"
        return [*_LEADING, full].index(full), not name.islower(), name

    return {f"{prefix}.{name}": things[name] for name in sorted(things, key=rank)}


def members(name: str, kind: Any) -> dict[str, Any]:
    """Return the public methods and properties that the package gives a class."""
    names = [member for member in dir(kind) if inspect.isclass(kind) and member[0] != "_"]
    found = {member: inspect.getattr_static(kind, member) for member in names}
    ours = {
        member: thing
        for member, thing in found.items()
        if inspect.isfunction(_function(thing)) and notebook_of(_function(thing))
    }
    return _in_order(name, ours)


def modules(path: str) -> Iterator[tuple[str, ModuleType, dict[str, Any]]]:
    """Yield the name and contents of a module such as "ratio" and those in it, or of "al" alone."""
    prefix = "al" if path == "al" else f"al.{path}"
    module = importlib.import_module(prefix.replace("al", "asymlearn", 1))
    things = {name: getattr(module, name) for name in module.__all__}
    inner = [name for name, thing in things.items() if inspect.ismodule(thing)]
    yield prefix, module, _in_order(prefix, {n: t for n, t in things.items() if n not in inner})
    for name in inner if path != "al" else []:
        yield from modules(f"{path}.{name}")


def links(names: Iterable[str], page: str = "") -> str:
    """Return a paragraph of links to some entries."""
    each = (f"[`{name.rpartition('.')[2]}`]({page}#{anchor(name)})" for name in names)
    return f"::: {{.entry-list}}\n{' '.join(each)}\n:::"


def reference(path: str) -> Iterator[str]:
    """Yield the entries of `modules(path)`. Each module and class opens with its contents."""
    for prefix, module, things in modules(path):
        yield f"## `{prefix}` {{#{anchor(prefix)}}}\n\n{prose(module.__doc__ or '')}"
        yield links(things)
        for name, thing in things.items():
            yield _entry(name, thing, 3)
            if len(inside := members(name, thing)) > 3:
                yield links(inside)
            yield from (_entry(*member, 4) for member in inside.items())


if __name__ == "__main__":
    print(*(entry for path in sys.argv[1:] for entry in reference(path)), sep="\n\n")
