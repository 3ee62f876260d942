"""The forms in which `check` prints problems: for people, as JSON, and for GitHub Actions."""

from __future__ import annotations

import json
from collections.abc import Sequence

import jsonkeep
from jsonkeep.cli.terminal import output
from jsonkeep.core.messages import excerpt, visible

_NOT_CHECKED = "not-checked"  # the code for a file that cannot be read, or has no usable schema
_SPAN_FIELDS = ("line", "column", "end_line", "end_column")

_GITHUB_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_GITHUB_PROPERTY = _GITHUB_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def located(name: str, problem: jsonkeep.Problem) -> str:
    """`name:line:column: message`, on one line."""
    return f"{visible(name)}:{problem}"


def as_text(
    name: str, problems: Sequence[jsonkeep.Problem], *, source: str | None, colour: bool
) -> str:
    """A line for each problem. Given the source, each also has its line of that, and a caret."""
    report = []
    for problem in problems:
        span = problem.span
        quoted = [] if source is None else excerpt(source, span.start, span.column)
        told = "\n".join([located(name, problem), *quoted])
        report.append(output.highlighted(told) if colour else told)
    return "".join(f"{told}\n" for told in report)


def as_json(name: str, problems: Sequence[jsonkeep.Problem], failure: str | None) -> str:
    """Elements for a `JsonArray`. They are ASCII, so that any name or key can be written."""

    def element(code: str, message: str, span: jsonkeep.Span | None, pointer: str | None) -> str:
        place = {field: getattr(span, field, None) for field in _SPAN_FIELDS}
        fields = {"file": name, **place, "code": code, "message": message, "pointer": pointer}
        return "  " + json.dumps(fields)

    elements = [element(each.code, each.message, each.span, each.pointer) for each in problems]
    if failure is not None:
        elements.append(element(_NOT_CHECKED, failure, None, None))
    return ",\n".join(elements)


class JsonArray:
    """One array on standard output, written as the files' elements arrive."""

    def __init__(self) -> None:
        self._is_empty = True

    def extend(self, elements: bytes) -> None:
        if elements:
            output.write((b"[\n" if self._is_empty else b",\n") + elements)
            self._is_empty = False

    def close(self) -> None:
        output.write(b"[]\n" if self._is_empty else b"\n]\n")


def as_github(name: str, problems: Sequence[jsonkeep.Problem], failure: str | None) -> str:
    """Workflow commands. The log shows only a command's message, so that has the place too."""
    commands = [
        _github_error(name, _github_place(each.span), each.code, located(name, each))
        for each in problems
    ]
    if failure is not None:
        commands.append(_github_error(name, {}, _NOT_CHECKED, visible(f"{name}: {failure}")))
    return "".join(commands)


def _github_place(span: jsonkeep.Span) -> dict[str, int]:
    if span.line != span.end_line:  # GitHub takes columns only within one line
        return {"line": span.line, "endLine": span.end_line}
    return {"line": span.line, "col": span.column, "endColumn": span.end_column}


def _github_error(name: str, place: dict[str, int], code: str, message: str) -> str:
    properties = {"file": name, **place, "title": f"jsonkeep ({code})"}
    listed = (
        f"{key}={str(value).translate(_GITHUB_PROPERTY)}" for key, value in properties.items()
    )
    return visible(f"::error {','.join(listed)}::{message.translate(_GITHUB_MESSAGE)}") + "\n"
