"""Holds the Python names of every release against breaking changes.

    python -m tools.released_names                 fails with a list of what would break a program
    python -m tools.released_names record VERSION  stores the names of the code in the working directory

A name is held if a module defines it, or exports it on purpose, and it has no leading underscore. So are the
members of such a class, and the ways in which a function or a class could be called. The names are looked up
in the imported code, so one that has moved passes as long as it can still be imported from its old place.
"""

import ast
import importlib
import inspect
import json
import os
import sys
from collections.abc import Iterator, Mapping
from inspect import Parameter, Signature
from pathlib import Path
from typing import Any

import django

RELEASES = Path(__file__).resolve().parent.parent / "tests" / "upgrade" / "releases"

# By module and name: the parameters of what can be called, such as "(day, *, typed=...)", or else "".
Names = Mapping[str, Mapping[str, str]]

_PACKAGES_OF_FIRST_RELEASE = ("api", "bonds", "config", "core", "demo", "tables", "valuation")
_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def _defined(body: list[ast.stmt], imports_count: bool = False) -> Iterator[str]:
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name
            if isinstance(node, ast.ClassDef):
                yield from (f"{node.name}.{member}" for member in _defined(node.body))
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                names = (name for name in ast.walk(target) if isinstance(name, ast.Name))
                yield from (name.id for name in names if isinstance(name.ctx, ast.Store))
        elif (
            isinstance(node, ast.ImportFrom) and str(node.module).split(".")[0] not in sys.stdlib_module_names
        ):
            yield from (
                one.asname or one.name for one in node.names if imports_count or one.asname == one.name
            )
        elif isinstance(node, ast.If | ast.Try):
            yield from _defined(node.body + node.orelse, imports_count)


def _find(module: object, name: str) -> Any:
    """Raises AttributeError. A field that only instances have is found as None."""
    for part in name.split("."):
        classes = module.__mro__ if isinstance(module, type) else ()
        is_field = any(part in vars(one).get("__annotations__", ()) for one in classes)
        module = getattr(module, part, None) if is_field else getattr(module, part)
    return module


def _parameters(found: object) -> str:
    if not (inspect.isclass(found) or inspect.isroutine(inspect.unwrap(found))):  # type: ignore[arg-type]
        return ""
    try:
        parameters = inspect.signature(found).parameters.values()  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return ""
    bare = (
        Parameter(one.name, one.kind, default=one.empty if one.default is one.empty else ...)
        for one in parameters
    )
    return str(Signature(list(bare))).replace("Ellipsis", "...")


def names_in(path: Path, module: object) -> dict[str, str]:
    defined = _defined(ast.parse(path.read_bytes()).body, imports_count=path.name == "__init__.py")
    exported = {name: getattr(module, name) for name in getattr(module, "__all__", ())}
    # A class from a private module is public under its exported name alone.
    members = (
        f"{name}.{member}"
        for name, found in exported.items()
        if inspect.isclass(found) and "._" in found.__module__
        for member in vars(found)
    )
    names = {}
    for name in sorted({*defined, *exported, *members}):
        if not any(part.startswith("_") or part == "Meta" for part in name.split(".")):
            try:
                names[name] = _parameters(_find(module, name))
            except AttributeError:
                continue  # It is defined under a condition, or is a form's field, which leaves its class.
    return names


def _signature(parameters: str) -> Signature:
    return inspect.signature(eval(f"lambda {parameters[1:-1]}: None"))


def _takes_every_call(old: Signature, new: Signature) -> bool:
    named = [one for one in old.parameters.values() if one.kind not in _VARIADIC]
    new_kinds = [one.kind for one in new.parameters.values()]
    if any(one.kind in _VARIADIC and one.kind not in new_kinds for one in old.parameters.values()):
        return False
    places = [one.name for one in new.parameters.values() if one.kind in _POSITIONAL]
    if any(
        one.kind is Parameter.POSITIONAL_OR_KEYWORD and one.name != name
        for one, name in zip(named, places, strict=False)
    ):
        return False
    required = [one for one in named if one.default is one.empty]
    try:
        for given in (named, required):
            for by_place in (_POSITIONAL, (Parameter.POSITIONAL_ONLY,)):
                arguments = [one for one in given if one.kind in by_place]
                new.bind(*arguments, **{one.name: one for one in given if one not in arguments})
    except TypeError:
        return False
    return True


def breaks(released: Names) -> Iterator[str]:
    for module_name, names in released.items():
        try:
            module = importlib.import_module(module_name)
        except ImportError as error:
            yield f"{module_name} cannot be imported: {error}"
            continue
        for name, old in names.items():
            try:
                found = _find(module, name)
            except AttributeError:
                yield f"{module_name}.{name} is gone"
                continue
            new = _parameters(found)
            if old and not callable(found):
                yield f"{module_name}.{name} can no longer be called"
            elif old and new and not _takes_every_call(_signature(old), _signature(new)):
                yield f"{module_name}.{name}{old} has become {new}"


def record(version: str) -> None:
    """Release 1.0.0 had no interface of its own, so all of its packages are held."""
    names = {}
    for package in _PACKAGES_OF_FIRST_RELEASE if version == "1.0.0" else ["kontantvurdering"]:
        for path in sorted(Path(package).rglob("*.py")):
            name = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
            if "migrations" not in path.parts and "._" not in name:
                names[name] = names_in(path, importlib.import_module(name))
    lines = (f"{json.dumps(module)}: {json.dumps(own)}" for module, own in names.items())
    (RELEASES / f"{version}-names.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def check() -> None:
    releases = {path.name: json.loads(path.read_bytes()) for path in sorted(RELEASES.glob("*-names.json"))}
    found = [f"{file}: {fault}" for file, names in releases.items() for fault in breaks(names)]
    if found or not releases:
        sys.exit("\n".join(found) or f"There are no released names in {RELEASES}.")
    print(
        f"All {sum(len(own) for names in releases.values() for own in names.values())} released names hold."
    )


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    django.setup()
    match sys.argv[1:]:
        case []:
            check()
        case ["record", version]:
            record(version)
        case _:
            sys.exit(__doc__)
