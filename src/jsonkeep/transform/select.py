"""JSONPath queries, through python-jsonpath."""

from __future__ import annotations

import json
from typing import Any

import jsonpath

from jsonkeep.errors import PathError
from jsonkeep.values import MAX_DEPTH


class _Environment(jsonpath.JSONPathEnvironment):
    max_recursion_depth = MAX_DEPTH + 1


class _Opaque:
    """Stands for bytes, which the library would take for an array."""


def selected_paths(query: str, data: Any) -> list[tuple[Any, ...]]:
    try:
        compiled = _Environment(strict=True).compile(query)
        if isinstance(data, str):  # the library would parse it
            return [()] * sum(1 for _ in compiled.finditer(json.dumps(data)))
        return [match.parts for match in compiled.finditer(_hiding_bytes(data))]
    except (jsonpath.JSONPathError, RecursionError) as error:
        cause = error.args[0] if error.args else "it is too deeply nested"
        raise PathError(f"the JSONPath {query!r} is not valid: {cause}") from None


def _hiding_bytes(data: Any) -> Any:
    root = [data]
    pending: list[Any] = [root]
    while pending:
        container = pending.pop()
        for key, value in container.items() if type(container) is dict else enumerate(container):
            if type(value) is bytes:
                container[key] = _Opaque()
            elif type(value) in (dict, list):
                pending.append(value)
    return root[0]
