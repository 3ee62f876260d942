"""JSONPath queries, through python-jsonpath, corrected where it departs from RFC 9535."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from decimal import Decimal
from time import monotonic
from typing import Any

import jsonpath
import regex
from jsonpath.filter import FilterExpressionLiteral, RelativeFilterQuery
from jsonpath.function_extensions import ExpressionType, FilterFunction
from jsonpath.segments import JSONPathChildSegment
from jsonpath.selectors import IndexSelector, NameSelector, SliceSelector

from jsonkeep.errors import PathError
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import equal_as_json
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Member
from jsonkeep.values import MAX_DEPTH, Encoded

_FIRST = jsonpath.compile("$[0]")
_LEADING_ZERO = re.compile("-?0[0-9]")


class _Digits(Decimal):
    """A decimal number that is exact beside an int or a Decimal, and rounds beside a float.

    So `1.1` equals both the float and JSON-Z's `1.1m`, as they were all written the same.
    """

    __slots__ = ()
    __hash__ = Decimal.__hash__

    def _beside(self, other: object) -> Any:
        return float(self) if isinstance(other, float) else Decimal(self)

    def __eq__(self, other: object) -> bool:
        return bool(self._beside(other) == other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __lt__(self, other: object) -> bool:
        return bool(self._beside(other) < other)

    def __gt__(self, other: object) -> bool:
        return bool(self._beside(other) > other)


class _PatternFunction(FilterFunction):
    """JSONPath's `match` or `search`. The library's own vary with what else is installed."""

    def __init__(self, matcher: _Matcher, *, whole: bool) -> None:
        self._matcher = matcher
        self._whole = whole

    @property
    def arg_types(self) -> list[ExpressionType]:
        return [ExpressionType.VALUE, ExpressionType.VALUE]

    @property
    def return_type(self) -> ExpressionType:
        return ExpressionType.LOGICAL

    def __call__(self, text: object, pattern: object) -> bool:
        if not isinstance(text, str) or not isinstance(pattern, str):
            return False
        return self._matcher.finds(pattern, text, whole=self._whole)


class _CurrentNode(RelativeFilterQuery):
    """A relative query in which a bare `@` is a node, so that `$[?@]` finds a 0 or a false."""

    def evaluate(self, context: Any) -> object:
        found = super().evaluate(context)
        if isinstance(found, jsonpath.NodeList):
            return found
        return jsonpath.NodeList(_FIRST.finditer([found]))


class _ArraySlice(SliceSelector):
    """A slice that selects nothing of a string, where the library's takes its characters."""

    __slots__ = ()

    def resolve(self, node: Any) -> Iterable[Any]:
        return () if isinstance(node.obj, str) else super().resolve(node)


class _Parser(jsonpath.Parser):
    """The library's parser, with our slices, bare `@` and exact numbers."""

    def parse_slice(self, stream: Any) -> Any:
        parsed = super().parse_slice(stream)
        start, stop, step = parsed.slice.start, parsed.slice.stop, parsed.slice.step
        return _ArraySlice(env=self.env, token=parsed.token, start=start, stop=stop, step=step)

    def parse_relative_query(self, stream: Any) -> Any:
        query = super().parse_relative_query(stream)
        return _CurrentNode(query.path) if isinstance(query, RelativeFilterQuery) else query

    def parse_integer_literal(self, stream: Any) -> Any:
        """A number with all of its digits. The library would pass it through a float."""
        token = stream.next()
        if _LEADING_ZERO.match(token.value):
            raise jsonpath.JSONPathSyntaxError("a number has a leading zero", token=token)
        try:
            number = _Digits(token.value)
        except ArithmeticError:
            raise jsonpath.JSONPathSyntaxError("an exponent is too large", token=token) from None
        is_whole = token.value.removeprefix("-").isdigit()
        return FilterExpressionLiteral(value=int(number) if is_whole else number)

    parse_float_literal = parse_integer_literal


class _Environment(jsonpath.JSONPathEnvironment):
    """The library's settings, with our parser, pattern functions and comparison."""

    max_recursion_depth = MAX_DEPTH + 1
    parser_class = _Parser

    def setup_function_extensions(self) -> None:
        super().setup_function_extensions()
        matcher = _Matcher()
        self.function_extensions["match"] = _PatternFunction(matcher, whole=True)
        self.function_extensions["search"] = _PatternFunction(matcher, whole=False)

    def compare(self, left: object, operator: str, right: object) -> bool:
        """The result of a comparison in which, as in JSON, a boolean is no number at any depth."""
        if operator not in ("&&", "||"):
            both = type(left), type(right)
            if bool in both or both in ((list, list), (dict, dict)):
                equal = equal_as_json(left, right)
                return not equal if operator == "!=" else equal and "=" in operator
        return super().compare(left, operator, right)


def select(draft: Draft, query: str, root: Member | None = None) -> list[Member]:
    """The members that a query selects, where `$` is `root`, or else the document's.

    Only the part of the document that it needs is read.
    """
    if not isinstance(query, str):
        raise PathError(f"a JSONPath is a str, not {type(query).__name__}")
    try:
        compiled = _compile(query)
        segments = list(compiled.segments)
        start = root or draft.root
        if query.count("$") == 1:  # or a filter may look at the root
            start = _follow_plain_steps(draft, start, segments)
        if not segments:
            return [start]
        rest = jsonpath.JSONPath(env=compiled.env, segments=segments)
        found = [match.parts for match in rest.finditer(_data_of(draft, start))]
        return [paths.find(draft, steps, start) for steps in found]
    except jsonpath.JSONPathError as error:
        cause = _other_kind_of_path(query) or error.args[0]
        raise PathError(f"the JSONPath {query!r:.200} is not valid: {cause}") from None
    except RecursionError:
        raise PathError(f"the JSONPath {query!r:.200} is nested too deep") from None


def _compile(query: str) -> jsonpath.JSONPath:
    try:
        compiled = _Environment(strict=True).compile(query)
    except (ValueError, OverflowError):  # from the library's `int()`, as for 1e3 or 5,000 digits
        raise jsonpath.JSONPathError("an index is out of range, or is not all digits") from None
    assert isinstance(compiled, jsonpath.JSONPath)  # unions are not strict
    return compiled


def _follow_plain_steps(draft: Draft, member: Member, segments: list[Any]) -> Member:
    """Take off the leading segments that name one existing member each, as in `$.a[0]`."""
    while segments and isinstance(segments[0], JSONPathChildSegment):
        container = data.container_of(draft.grammar, member)
        if container is None or len(segments[0].selectors) != 1:
            break
        [selector] = segments[0].selectors
        if container.is_object and isinstance(selector, NameSelector):
            inner = index.by_key(container).get(selector.name)
        elif not container.is_object and isinstance(selector, IndexSelector):
            inner = paths.child(container, selector.index)
        else:
            break
        if inner is None:
            break
        member = inner
        del segments[0]
    return member


def _data_of(draft: Draft, member: Member) -> Any:
    """A member's value as the library takes it. It is kept until the document changes."""
    known = draft.derived(_no_data_yet)
    if member not in known:
        value = data.unwrap(draft.grammar, member, tags=False)
        # The library parses a string that it is given.
        known[member] = json.dumps(value) if isinstance(value, str) else _comparable(value)
    return known[member]


def _no_data_yet(draft: Draft) -> dict[Member, Any]:
    return {}


def _other_kind_of_path(query: str) -> str | None:
    """What to write instead of a JSON Pointer or a dotted path."""
    if query.startswith("/"):
        return "it must start with '$'; for a JSON Pointer, use at()"
    if not query or query.lstrip().startswith("$"):
        return None
    in_brackets = "".join(f"[{json.dumps(key, ensure_ascii=False)}]" for key in query.split("."))
    with_root = f"${query}" if query.startswith((".", "[")) else f"$.{query}"
    for meant in (with_root, f"${in_brackets}"):
        if _is_valid(meant):
            return f"it must start with '$'; try {meant!r}"
    return None


def _is_valid(query: str) -> bool:
    try:
        _compile(query)
    except (jsonpath.JSONPathError, RecursionError):
        return False
    return True


def _comparable(unwrapped: Any) -> Any:
    """Data without bytes, which the library takes for arrays, and with Decimals like literals."""
    root = [unwrapped]
    pending: list[Any] = [root]
    while pending:
        container = pending.pop()
        for key, value in container.items() if type(container) is dict else enumerate(container):
            if type(value) is bytes:
                container[key] = Encoded("hex", value.hex())
            elif type(value) is Decimal:
                container[key] = _Digits(value) if value.is_finite() else float(value)
            elif type(value) in (dict, list):
                pending.append(value)
    return root[0]


# The patterns of JSONPath's `match` and `search`: I-Regexp (RFC 9485), and Python's besides.

# A query's patterns share one allowance of time. It grows with each string that is tried, so
# that only a slow pattern uses it up, and never a large document.
_SECONDS_AT_FIRST = 2.0
_SECONDS_A_STRING = 1e-4
_SECONDS_A_CHARACTER = 1e-6
# `regex` writes counted repeats out when it compiles, and its timeout does not cover that.
_MOST_PARTS = 200_000

_ESCAPE = r"\\[pPN]\{[^}]*\}|\\."
_CLASS = r"\[\^?\]?(?:\\.|[^\]\\])*\]"
_COUNT = r"\{(?!\})(?P<least>[0-9]*)(?:,[0-9]*)?\}"
_PART = re.compile(f"{_ESCAPE}|{_CLASS}|{_COUNT}|.", re.DOTALL)
_DOT_ALL_FLAG = re.compile(r"\(\?[a-zA-Z]*s")

# `regex` also lets a pattern call itself or its groups, as in `(?R)`, and can run out of memory.
_CALL = re.compile(r"\(\?(?:R|[+-]?[0-9]|&|P[>&])")


class _Matcher:
    """Runs the patterns of one query. Raises `PathError` if they take too long."""

    def __init__(self) -> None:
        self._seconds_left = _SECONDS_AT_FIRST
        self._compiled: dict[str, regex.Pattern[str] | None] = {}

    def finds(self, pattern: str, text: str, *, whole: bool) -> bool:
        if pattern not in self._compiled:
            self._compiled[pattern] = _compile_pattern(pattern)
        compiled = self._compiled[pattern]
        if compiled is None:
            return False  # by RFC 9535, a pattern that is not valid matches nothing
        find = compiled.fullmatch if whole else compiled.search
        self._seconds_left += _SECONDS_A_STRING + _SECONDS_A_CHARACTER * len(text)
        start = monotonic()
        try:
            return find(text, timeout=self._seconds_left) is not None
        except TimeoutError:
            raise PathError(
                f"the pattern {pattern!r:.200} takes too long on {text!r:.60};"
                " look for a repeat that can match the same text in many ways"
            ) from None
        except MemoryError:
            raise PathError(f"the pattern {pattern!r:.200} needs too much memory") from None
        finally:
            self._seconds_left = max(0.0, self._seconds_left - (monotonic() - start))


def _compile_pattern(pattern: str) -> regex.Pattern[str] | None:
    if _parts_written_out(pattern) > _MOST_PARTS:
        raise PathError(f"the pattern {pattern!r:.200} repeats too many times")
    if any(_CALL.match(pattern, part.start()) for part in _PART.finditer(pattern)):
        raise PathError(f"the pattern {pattern!r:.200} is recursive, which no pattern may be")
    # To `regex`, a brace that is no count can ask for a fuzzy match, as in `/users/{i}`.
    respelled = {"{": r"\{"}
    if not _DOT_ALL_FLAG.search(pattern):
        respelled["."] = r"[^\n\r]"  # I-Regexp's dot takes neither line end
    try:
        return regex.compile(
            _PART.sub(lambda part: respelled.get(part[0], part[0]), pattern), regex.VERSION0
        )
    except (regex.error, ValueError, OverflowError):
        return None


def _parts_written_out(pattern: str) -> float:
    """About how long a pattern is without its counts: `(ab){3}c` is `abababc`, which is 7."""
    groups = [0.0]  # the length so far of each open group
    last = 0.0  # of what a count would repeat
    for part in _PART.finditer(pattern):
        if part[0] == "(":
            groups.append(0)
        elif part[0] == ")" and len(groups) > 1:
            last = groups.pop()
            groups[-1] += last
        elif part["least"]:
            groups[-1] += last * max(0, float(part["least"]) - 1)
        else:
            last = 1
            groups[-1] += last
    return sum(groups)
