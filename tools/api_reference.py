"""Print the reference for some public modules as Markdown, from their docstrings.

The pages in nbs/reference run this, and its links are relative to that folder.
"""

import importlib
import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any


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
    """Keep a docstring's stars and brackets from being read as Markdown, outside code."""
    parts = re.split(r"(``.*?``|`.*?`)", text, flags=re.S)
    parts[::2] = [re.sub(r"[\\*_\[\]<>$@^~]", r"\\\g<0>", part) for part in parts[::2]]
    return "".join(parts)


def prose(docstring: str) -> str:
    """Return a NumPy-style docstring as paragraphs and definition lists."""
    opening, *sections = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", docstring)
    blocks = [_literal(opening.strip())]
    for heading, body in zip(sections[::2], sections[1::2], strict=True):
        blocks.append(f"**{heading}**")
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


def _entry(level: int, name: str, thing: Any, call: bool) -> str:
    short, source = name.rpartition(".")[2], notebook_of(thing)
    parts = [
        f"{'#' * level} `{short}` {{#{name.replace('.', '-')}}}",
        _call(name, thing) if call else "",
        prose(inspect.getdoc(thing) or ""),
    ]
    return "\n\n".join(filter(None, [*parts, source and f"[How it works]({source})"]))


def _members(name: str, kind: type) -> Iterator[str]:
    for member in dir(kind):
        found = inspect.getattr_static(kind, member)
        function = (
            found.fget
            if isinstance(found, property)
            else found.func
            if isinstance(found, cached_property)
            else found
        )
        if not member.startswith("_") and inspect.isfunction(function) and notebook_of(function):
            yield _entry(4, f"{name}.{member}", function, function is found)


def reference(path: str) -> Iterator[str]:
    """Yield the entries of a module such as "ratio" and of those inside it, or of "al" alone."""
    prefix = "al" if path == "al" else f"al.{path}"
    module = importlib.import_module(prefix.replace("al", "asymlearn", 1))
    yield f"## `{prefix}` {{#{prefix.replace('.', '-')}}}\n\n{prose(module.__doc__ or '')}"
    things = {name: getattr(module, name) for name in module.__all__}
    for name in sorted(things, key=lambda name: (not name.islower(), name)):
        thing, full = things[name], f"{prefix}.{name}"
        if inspect.isclass(thing):
            is_result = issubclass(thing, Exception | str) or "Make one with" in (
                thing.__doc__ or ""
            )
            yield _entry(3, full, thing, not is_result)
            yield from _members(full, thing)
        elif inspect.isfunction(inspect.unwrap(thing)):
            yield _entry(3, full, inspect.unwrap(thing), True)
        elif not inspect.ismodule(thing):
            yield f"### `{name}`\n\nA constant, of type `{type(thing).__name__}`."
    for name, thing in things.items():
        if inspect.ismodule(thing) and path != "al":
            yield from reference(f"{path}.{name}")


if __name__ == "__main__":
    print(*(entry for path in sys.argv[1:] for entry in reference(path)), sep="\n\n")
