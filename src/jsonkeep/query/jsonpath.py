"""JSONPath queries, through python-jsonpath, corrected where it departs from RFC 9535."""

from __future__ import annotations

import json
from decimal import Decimal
from typing import Any

import jsonpath
from jsonpath.filter import RelativeFilterQuery

from jsonkeep.errors import PathError
from jsonkeep.values import MAX_DEPTH, Encoded, equal_as_json

_FIRST = jsonpath.compile("$[0]")


class _CurrentNode(RelativeFilterQuery):
    """A bare `@` is a node like any other, so that `$[?@]` finds a 0 or a false."""

    def evaluate(self, context: Any) -> object:
        found = super().evaluate(context)
        if isinstance(found, jsonpath.NodeList):
            return found
        return jsonpath.NodeList(_FIRST.finditer([found]))


class _Parser(jsonpath.Parser):
    def parse_relative_query(self, stream: Any) -> Any:
        query = super().parse_relative_query(stream)
        return _CurrentNode(query.path) if isinstance(query, RelativeFilterQuery) else query


class _Environment(jsonpath.JSONPathEnvironment):
    max_recursion_depth = MAX_DEPTH + 1
    parser_class = _Parser

    def compare(self, left: object, operator: str, right: object) -> bool:
        """As in JSON, a boolean is no number, at any depth."""
        if operator not in ("&&", "||"):
            both = type(left), type(right)
            if bool in both or both in ((list, list), (dict, dict)):
                equal = equal_as_json(left, right)
                return not equal if operator == "!=" else equal and "=" in operator
        return super().compare(left, operator, right)


def selected_paths(query: str, data: Any) -> list[tuple[Any, ...]]:
    if not isinstance(query, str):
        raise PathError(f"a JSONPath is a str, not {type(query).__name__}")
    # The library parses a string that it is given.
    data = json.dumps(data) if isinstance(data, str) else _comparable(data)
    try:
        return [match.parts for match in _Environment(strict=True).finditer(query, data)]
    except (jsonpath.JSONPathError, OverflowError) as error:
        raise PathError(f"the JSONPath {query!r} is not valid: {error.args[0]}") from None
    except RecursionError:
        raise PathError(f"the JSONPath {query!r:.200} is nested too deep") from None


def _comparable(data: Any) -> Any:
    """Data without bytes, which the library takes for arrays, or Decimals, unlike any literal."""
    root = [data]
    pending: list[Any] = [root]
    while pending:
        container = pending.pop()
        for key, value in container.items() if type(container) is dict else enumerate(container):
            if type(value) is bytes:
                container[key] = Encoded("hex", value.hex())
            elif type(value) is Decimal:
                container[key] = float(value)
            elif type(value) in (dict, list):
                pending.append(value)
    return root[0]
