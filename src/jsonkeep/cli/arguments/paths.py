"""The PATH argument: a JSON Pointer, a JSONPath or a dotted path."""

from __future__ import annotations

from collections.abc import Sequence

import click

import jsonkeep
from jsonkeep import known_files
from jsonkeep.cli.arguments import dotted
from jsonkeep.cli.arguments.kinds import as_utf8
from jsonkeep.cli.arguments.options import Decorator


def argument(name: str = "path") -> Decorator:
    return click.argument(name, callback=_well_formed)


def _well_formed(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
    """A path that no document could have is bad usage. Any dotted text may be a key."""
    if path is None or ctx.resilient_parsing:
        return path
    path = as_utf8(path)
    if is_query(path):
        try:
            jsonkeep.loads("0").select(path)
        except jsonkeep.PathError as error:
            raise click.BadParameter(str(error)) from None
    elif _is_pointer(path) and path.count("~") != path.count("~0") + path.count("~1"):
        raise click.BadParameter("in a JSON Pointer, a '~' must be written '~0'")
    return path


def is_query(path: str) -> bool:
    """Whether it is a JSONPath, as opposed to a key such as `$schema`."""
    return path == "$" or path.startswith(("$.", "$["))


def _is_pointer(path: str) -> bool:
    return path[:1] in ("", "/")


def _pointer_steps(pointer: str) -> list[str]:
    return [step.replace("~1", "/").replace("~0", "~") for step in pointer.split("/")[1:]]


def entries(
    doc: jsonkeep.Document, path: str, *, may_be_missing: bool = False
) -> list[jsonkeep.Entry]:
    """What a path names, each entry only once. An ambiguous path is an error in any case."""
    if is_query(path):
        found = doc.select(path)
        if not found and not may_be_missing:
            raise jsonkeep.PathError(f"nothing matches {path}")
        return list(dict.fromkeys(found))
    if may_be_missing and not (doc.find(path) if _is_pointer(path) else dotted.exists(doc, path)):
        return []
    return [doc.at(path if _is_pointer(path) else dotted.existing(doc, path))]


def vacancies(doc: jsonkeep.Document, path: str) -> list[Sequence[dotted.Step]]:
    """The steps to each place that a path may mean, if its last key is not in the data."""
    if _is_pointer(path):
        return [_pointer_steps(path)]
    return list(dotted.vacancies(doc, path[1:] if is_query(path) else path))


def destination(doc: jsonkeep.Document, path: str, file: str) -> Sequence[dotted.Step]:
    """The steps to one place, which need not exist yet."""
    if is_query(path):
        return dotted.literal(path[1:])
    if _is_pointer(path):
        return _pointer_steps(path)
    return dotted.creatable(doc, path, known_files.kind_of(file).settings_at)
