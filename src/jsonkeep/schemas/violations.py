"""Each way to break a schema, in our words."""

from __future__ import annotations

import json
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any

from attrs import evolve, field, frozen

from jsonkeep.core.problems import Problem, in_source_order
from jsonkeep.model.draft import Draft
from jsonkeep.model.problem_places import at_key, at_value
from jsonkeep.schemas.instances import Members, Path
from jsonkeep.schemas.subschemas import MASK, Subschema
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.printer import print_value

MOST_VIOLATIONS = 50_000
_ENCODER = json.JSONEncoder(ensure_ascii=False, default=float)
_LONGEST_SHOWN = 60
_MOST_OPTIONS_SHOWN = 8
_MOST_COMPARISONS = 10_000  # of a word with a known one, for all the hints of one report

# The keywords that hold no subschema, and whose messages are the library's.
_SIZE_KEYWORDS = ("minItems", "maxItems", "minProperties", "maxProperties")
_PLAIN_KEYWORDS = (
    *("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"),
    *("minLength", "maxLength", "pattern", "format", "contentEncoding", "contentMediaType"),
    *_SIZE_KEYWORDS,
)
_FOR_OTHER_KEYS = ("additionalProperties", "unevaluatedProperties")
_LIMIT = "limit"  # in place of a keyword, where the search for violations was cut short


@frozen
class Violation:
    """One thing that a schema does not allow, at a path in an instance."""

    keyword: str
    message: str  # it may start with `MASK`, for the value
    path: Path
    value: Any  # as the schema saw it
    is_at_key: bool = False
    allowed: Collection[Any] = field(default=(), repr=False)  # the types, values or keys that do
    remark: str = ""  # follows the message, and is no part of what is violated
    excess: int = 0  # how many members a container has too many, or too few

    @property
    def stands_for_others(self) -> bool:
        """Whether it only says that there are violations which were not located."""
        return self.keyword == _LIMIT

    @property
    def may_be_misspelt(self) -> bool:
        is_choice = self.keyword in ("enum", "const") and len(self.allowed) > 1
        is_unknown_key = self.is_at_key and self.keyword in _FOR_OTHER_KEYS
        return isinstance(self.value, str) and (is_choice or is_unknown_key)

    def message_without_text(self) -> str:
        remark = _near_miss(self) if self.may_be_misspelt else ""
        return self._about(_shown(self.value)) + remark

    def problem_at(self, draft: Draft, member: Member) -> Problem:
        place = at_key if self.is_at_key else at_value
        message = self._about(self._subject(member)) + self.remark
        return place(draft, member, f"schema-{self.keyword}", message)

    def _about(self, subject: str) -> str:
        """The message, with `subject` in place of the placeholder that it may start with."""
        return subject + self.message[1:] if self.message.startswith(MASK) else self.message

    def _subject(self, member: Member) -> str:
        if self.is_at_key:
            return f"the key {_shown(self.path[-1])}"
        if isinstance(self.value, dict | list):
            return "this object" if isinstance(self.value, dict) else "this array"
        written = _shortened(print_value(member)) or "a hole"
        if self.value is None and "null" not in written.lower():
            return f"{written}, seen as null,"
        return written


_STOPS = f"the search stops at {MOST_VIOLATIONS:,} violations, or after a few seconds' work"
_NOT_FOUND = f"breaks the schema, but where was not found; {_STOPS}"
MORE = Violation(_LIMIT, f"there may be more violations; {_STOPS}", (), None)


def problems_in(draft: Draft, found: Iterable[Violation]) -> list[Problem]:
    """Violations as problems, in source order. The first misspellings get a hint."""
    members = Members(draft)
    comparisons = 0
    problems = []
    for each in found:
        if each.may_be_misspelt and comparisons < _MOST_COMPARISONS:
            comparisons += len(each.allowed)
            each = evolve(each, remark=_near_miss(each) or each.remark)
        problems.append(each.problem_at(draft, members.at(each.path)))
    return in_source_order(problems)


def _near_miss(violation: Violation) -> str:
    """A hint that names the allowed word which is most like the value, if one is like it."""
    known = (each for each in islice(violation.allowed, _MOST_COMPARISONS) if isinstance(each, str))
    folded = {each[:_LONGEST_SHOWN].lower(): each for each in known}
    near = get_close_matches(violation.value[:_LONGEST_SHOWN].lower(), folded, n=1)
    return f"; did you mean {_shown(folded[near[0]])}?" if near else ""


# The violations of each keyword


def of_whole(instance: Any, complaint: str = _NOT_FOUND) -> Violation:
    """The violation that stands for any which were not located."""
    return Violation(_LIMIT, f"{MASK} {complaint}", (), instance)


def of_value(schema: Subschema, value: Any, path: Path) -> Iterator[Violation]:
    """The violations of a subschema's keywords that hold no subschemas."""
    keywords = schema.keywords

    def breaks(keyword: str) -> bool:
        return keyword in keywords and not schema.validator_of(keyword).is_valid(value)

    if schema.is_false:
        is_of_key = bool(path) and isinstance(path[-1], str)
        yield Violation("false", f"{MASK} is not allowed here", path, value, is_at_key=is_of_key)
    if breaks("type"):
        types = [keywords["type"]] if isinstance(keywords["type"], str) else keywords["type"]
        yield _wrong_type(Violation("type", "", path, value), types)
    if breaks("enum"):
        yield _wrong_value(Violation("enum", "", path, value), keywords["enum"])
    if breaks("const"):
        yield _wrong_value(Violation("const", "", path, value), [keywords["const"]])
    if breaks("uniqueItems"):
        repeats = len(value) - len(set(map(_hashable, value)))
        message = f"{MASK} has non-unique elements"
        yield Violation("uniqueItems", message, path, value, excess=repeats)
    if isinstance(value, dict):
        yield from of_required(keywords.get("required", ()), value, path)
    plain = schema.validator_of(*_PLAIN_KEYWORDS)
    if not plain.is_valid(value):
        for error in plain.iter_errors(_hollow(value)):
            keyword = error.kind.name
            excess = abs(len(value) - keywords[keyword]) if keyword in _SIZE_KEYWORDS else 0
            yield Violation(keyword, error.message, path, value, excess=excess)


def _hashable(value: Any) -> Hashable:
    """A stand-in that is equal for the values that JSON Schema takes as equal."""
    if isinstance(value, dict):
        return frozenset(zip(value, map(_hashable, value.values()), strict=True))
    if isinstance(value, list):
        return tuple(map(_hashable, value))
    return isinstance(value, bool), value


def _hollow(value: Any) -> Any:
    """A container with its values replaced by nulls, so that errors copy it cheaply."""
    if isinstance(value, dict):
        return dict.fromkeys(value)
    return [None] * len(value) if isinstance(value, list) else value


def of_required(keys: Iterable[str], value: dict[str, Any], path: Path) -> Iterator[Violation]:
    for key in keys:
        if key not in value:
            yield Violation("required", f"{MASK} lacks the required key {_shown(key)}", path, value)


def of_extra(keyword: str, value: Any, path: Path, known: Collection[str]) -> Violation:
    """The violation for a member that the schema forbids. `known` is the keys that it names."""
    key = path[-1]
    if isinstance(key, int):
        keyword = "false" if keyword == "items" else keyword
        return Violation(keyword, f"{MASK} is not allowed here", path, value)
    if key in known:  # but only in an alternative that does not apply
        return Violation(keyword, f"{MASK} is not allowed here", path, key, is_at_key=True)
    message = f"unknown key {_shown(key)}"
    return Violation(keyword, message, path, key, is_at_key=True, allowed=known)


def of_not(ruled_out: Any, value: Any, path: Path) -> Violation:
    message = f"{MASK} matches {_shown(ruled_out)}, which the schema rules out"
    return Violation("not", message, path, value)


def of_contains(keywords: dict[str, Any], count: int, value: Any, path: Path) -> list[Violation]:
    """The violation, if any, of an array in which so many elements match `contains`."""
    fewest, most = keywords.get("minContains", 1), keywords.get("maxContains", count)
    if count > most:
        keyword, amount = "maxContains", f"more than {most} of its items"
    elif count < fewest and "minContains" in keywords:
        keyword, amount = "minContains", f"fewer than {fewest} of its items"
    elif count < fewest:
        keyword, amount = "contains", "no item"
    else:
        return []
    message = f"{MASK} has {amount} like {_shown(keywords['contains'])}"
    return [Violation(keyword, message, path, value, excess=max(count - most, fewest - count))]


def of_several_alternatives(value: Any, path: Path) -> Violation:
    message = f"{MASK} is valid under more than one of the schemas listed in the 'oneOf' keyword"
    return Violation("oneOf", message, path, value)


def _wrong_type(violation: Violation, types: Sequence[str]) -> Violation:
    message = f"{MASK} is not of type {_listed(sorted(set(types)))}"
    return evolve(violation, message=message, allowed=types)


def _wrong_value(violation: Violation, options: Sequence[Any]) -> Violation:
    shown = list(map(_shown, options[:_MOST_OPTIONS_SHOWN]))
    if len(options) > _MOST_OPTIONS_SHOWN:
        shown[-1] = f"any of {len(options) - _MOST_OPTIONS_SHOWN + 1} others"
    message = f"{MASK} is not {_listed(shown or ['allowed here'])}"
    return evolve(violation, message=message, allowed=options)


# Choosing among alternatives that all fail


def of_closest(
    keyword: str, branches: list[list[Violation]], value: Any, path: Path
) -> list[Violation]:
    """The violations of the alternative that the author most likely meant."""
    if not branches:
        return [Violation(keyword, f"{MASK} is not allowed here", path, value)]
    fitting = [branch for branch in branches if not _wrong_types(branch, path)]
    if not fitting:
        wrong = [_wrong_types(branch, path)[0] for branch in branches]
        return [_wrong_type(wrong[0], [name for each in wrong for name in each.allowed])]
    best = min(_distance(branch, path) for branch in fitting)
    tied = [branch for branch in fitting if _distance(branch, path) == best]
    firsts = [branch[0] for branch in tied]
    is_one_choice = all(len(branch) == 1 and branch[0].path == firsts[0].path for branch in tied)
    if len(tied) > 1 and is_one_choice:
        if all(each.keyword in ("enum", "const") for each in firsts):
            options = {repr(option): option for each in firsts for option in each.allowed}
            return [_wrong_value(firsts[0], list(options.values()))]
        if all(each.keyword == "type" for each in firsts):
            return [_wrong_type(firsts[0], [name for each in firsts for name in each.allowed])]
    if len({each.message for each in firsts}) > 1:
        remark = f" (in the first of {len(tied)} alternatives that are as close)"
        return [evolve(each, remark=each.remark or remark) for each in tied[0]]
    return tied[0]


def _wrong_types(branch: list[Violation], path: Path) -> list[Violation]:
    """The violations that say that the value is of another type altogether."""
    return [each for each in branch if each.keyword == "type" and each.path == path]


def _distance(branch: list[Violation], path: Path) -> tuple[int, int, int]:
    """How far a value is from an alternative of its own type. The least is the closest.

    A member that must have one certain value, like `"kind": "circle"`, says which alternative is
    meant. Next, faults of the value's own shape weigh more than faults within its members.
    """
    depth = len(path)
    wrong_kind = [
        each
        for each in branch
        if each.keyword in ("enum", "const")
        and (each.path == path or (len(each.path) == depth + 1 and len(each.allowed) == 1))
    ]
    of_shape = [
        each
        for each in branch
        if each.path == path or (each.is_at_key and len(each.path) == depth + 1)
    ]
    return len(wrong_kind), len(of_shape), len(branch)


def _listed(words: Sequence[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def _shown(value: Any) -> str:
    """The start of a value as JSON. No more of it is encoded than can be shown."""
    return _shortened("".join(islice(_ENCODER.iterencode(value), _LONGEST_SHOWN + 1)))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else text[: _LONGEST_SHOWN - len("...")] + "..."
