"""Describe the package's public interface by its public paths, and compare two descriptions.

griffe by itself follows each name to where it is defined, and reads source alone. It would object
to a lost private base class, and miss a lazy import that fails. So the interface is read from the
running package, and griffe judges a copy that holds nothing but what a user can reach.

Run as a program, this prints the description of the package in the current folder, as JSON.
"""

import contextlib
import importlib
import inspect
import io
import json
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import griffe

# For each path: the parameters of a function as (name, kind, default), or None for anything else.
Parameters = list[tuple[str, str, str | None]]
Interface = dict[str, Parameters | None]

PACKAGE = "asymlearn"
PROTOCOLS = re.compile(
    r"__(call|len|iter|contains|getitem|bool|float|array|r?(and|or|add|sub|mul|truediv))__"
)


def is_ours(thing: object) -> bool:
    """Say whether a class was defined in the package."""
    return inspect.isclass(thing) and thing.__module__.split(".")[0] == PACKAGE


def exported(module: ModuleType) -> Iterator[tuple[str, Any]]:
    """Yield each path that `__all__` offers and that can really be reached, with its object."""
    for name in getattr(module, "__all__", ()):
        if not name.startswith("_") and hasattr(module, name):
            thing = getattr(module, name)
            yield name, thing
            if inspect.ismodule(thing):
                yield from ((f"{name}.{path}", inner) for path, inner in exported(thing))


def shown(default: object) -> str | None:
    """Return a default as text that is the same in any process, wherever it was defined."""
    if default is inspect.Parameter.empty:
        return None
    if inspect.isroutine(default) or inspect.isclass(default):
        return default.__name__
    return re.sub(r"<[\w.]+ object at \w+>", "<object>", repr(default))


def parameters(function: Any, skip: int = 0) -> Parameters:
    """Return the parameters of a function, less the first `skip`."""
    found = list(inspect.signature(function).parameters.values())[skip:]
    return [(one.name, one.kind.name.lower(), shown(one.default)) for one in found]


@cache
def source() -> Any:
    """Return the package as griffe reads it, which shows the attributes that `__init__` sets."""
    return griffe.load(PACKAGE, search_paths=[Path.cwd()])


def members(cls: type) -> Interface:
    """Return what an instance offers, whether its class defines it or inherits it."""
    found: Interface = {}
    for base in filter(is_ours, reversed(cls.__mro__)):
        with contextlib.suppress(KeyError):  # a class made at run time has no source
            written = source().modules_collection[base.__module__][base.__name__]
            found |= {
                name: None for name, one in written.members.items() if one.kind.value == "attribute"
            }
        for name, member in vars(base).items():
            bound = getattr(cls, name, None)
            is_method = inspect.isfunction(bound) or inspect.ismethod(bound)
            takes_self = inspect.isfunction(bound) and not isinstance(member, staticmethod)
            found[name] = parameters(bound, skip=takes_self) if is_method else None
    return {k: v for k, v in found.items() if not k.startswith("_") or PROTOCOLS.fullmatch(k)}


def annotated_classes(function: Any) -> dict[str, list[type]]:
    """Return the package's classes that each of a function's annotations names."""
    function = inspect.unwrap(function)
    scope = getattr(function, "__globals__", {})
    return {
        name: [scope[word] for word in re.findall(r"\w+", str(hint)) if is_ours(scope.get(word))]
        for name, hint in getattr(function, "__annotations__", {}).items()
    }


def describe_class(cls: Any, public: list[type], promised: bool) -> Interface:
    """Describe a class: its members, what it can be caught or used as, and how it is made."""
    found = {f".{name}": member for name, member in members(cls).items()}
    for base in cls.__mro__[1:-1]:
        if base in public or base.__module__ in ("builtins", "collections.abc"):
            found[f" as a {base.__name__}"] = None
    if inspect.isfunction(cls.__init__):
        # A result that is built from private parts is not for a user to build.
        parts = [part for named in annotated_classes(cls.__init__).values() for part in named]
        if not promised or all(part in public for part in parts):
            found["()"] = parameters(cls)
    return found


def describe_result(function: Any, public: list[type], promised: bool) -> Interface:
    """Describe what a function returns, where it is the only way to reach that class."""
    results = annotated_classes(function).get("return", [])
    return {
        f"().{name}": member
        for result in results
        if not promised or result not in public
        for name, member in members(result).items()
    }


def flags() -> Iterator[str]:
    """Yield each command and each of its flags, as the help lists them."""
    main = importlib.import_module(f"{PACKAGE}._cli.main").main

    def help_for(*words: str) -> str:
        with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
            main([*words, "--help"])
        return text.getvalue()

    commands = re.findall(r"\{([\w,-]+)\}", help_for())[0].split(",")
    for words in ([], *([command] for command in commands)):
        listed = " ".join(re.findall(r"(?m)^  (-\S+(?: \S+)*)", help_for(*words)))
        for flag in re.findall(r"(?<!\S)--?\w[\w-]*", listed):
            yield " ".join([PACKAGE, *words, flag])


def describe(promised: bool) -> Interface:
    """Describe all that the package in the current folder offers, or only what it promises."""
    sys.path.insert(0, str(Path.cwd()))
    things = {f"{PACKAGE}.{k}": v for k, v in exported(importlib.import_module(PACKAGE))}
    public = [thing for thing in things.values() if is_ours(thing)]
    found: Interface = dict.fromkeys([*things, *flags()])
    for path, thing in things.items():
        within: Interface = {}
        if is_ours(thing):
            within = describe_class(thing, public, promised)
        elif inspect.isfunction(inspect.unwrap(thing)):
            within = {"": parameters(thing)} | describe_result(thing, public, promised)
        found |= {path + rest: one for rest, one in within.items()}
    return found


def as_module(path: str, interface: Interface) -> griffe.Module:
    """Return a module for griffe that holds this one path, if the interface has it."""
    module = griffe.Module(PACKAGE)
    if path not in interface:
        return module
    if (listed := interface[path]) is None:
        module.set_member("it", griffe.Attribute("it"))
        return module
    found = [
        # To griffe, a parameter with no default is required, even *args.
        griffe.Parameter(
            name, kind=griffe.ParameterKind[kind], default="()" if "var" in kind else default
        )
        for name, kind, default in listed
    ]
    module.set_member("it", griffe.Function("it", parameters=griffe.Parameters(*found)))
    return module


def breakages(old: Interface, new: Interface) -> Iterator[str]:
    """Yield a line for each way in which a program written for `old` could fail on `new`."""
    for path in old:
        for breakage in griffe.find_breaking_changes(as_module(path, old), as_module(path, new)):
            values = (breakage.old_value, breakage.new_value)
            names = [f" ({value.name})" for value in values if isinstance(value, griffe.Parameter)]
            yield f"{path}: {breakage.kind.value}{names[0] if names else ''}"


if __name__ == "__main__":
    print(json.dumps(describe(promised="--promised" in sys.argv)))
