"""From the validator's errors to violations, each at its own place and in our words."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from typing import Any

from attrs import evolve, frozen

from jsonkeep.checking.problem import at_key, at_value
from jsonkeep.checking.schemas.paths import Path, locate, nearest
from jsonkeep.checking.schemas.values import as_key
from jsonkeep.editing.draft import Draft
from jsonkeep.problems import Problem
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Member
from jsonkeep.syntax.printer import print_value

# Stands for the value in a message, where the validator would print the whole of it.
MASK = "\0"
_LONGEST_SHOWN = 60
_MOST_OPTIONS_SHOWN = 8

KeysBeside = Callable[[str | None], list[str]]


@frozen
class Violation:
    keyword: str
    message: str
    path: Path
    value: Any  # as the schema saw it
    is_at_key: bool = False
    hint: str = ""  # follows the message, and is no part of what is violated
    allowed: tuple[Any, ...] = ()  # the types or the values that would do

    def member_in(self, draft: Draft) -> Member:
        member = draft.root
        for step in self.path:
            container = data.container_of(draft.grammar, member)
            assert container is not None
            if isinstance(step, int):
                member = index.by_position(container)[step]
                continue
            members = index.by_key(container)
            member = members.get(step) or {as_key(k): m for k, m in members.items()}[step]
        return member

    def message_for(self, member: Member) -> str:
        return self.message.replace(MASK, self._subject(member)) + self.hint

    def message_without_text(self) -> str:
        return self.message.replace(MASK, _shown(self.value)) + self.hint

    def problem_in(self, draft: Draft) -> Problem:
        member = self.member_in(draft)
        place = at_key if self.is_at_key else at_value
        return place(draft, member, f"schema-{self.keyword}", self.message_for(member))

    def _subject(self, member: Member) -> str:
        if self.is_at_key:
            return f"the key {_shown(self.path[-1])}"
        if isinstance(self.value, dict | list):
            return "this object" if isinstance(self.value, dict) else "this array"
        written = _shortened(print_value(member)) or "a hole"
        if self.value is None and "null" not in written.lower():
            return f"{written}, seen as null,"
        return written


def violations_of(errors: Iterable[Any], root: Any, keys_beside: KeysBeside) -> list[Violation]:
    """Each once, although several subschemas may demand the same."""
    found: dict[tuple[Path, str], Violation] = {}
    for error in errors:
        for violation in _from_error(error, root, keys_beside):
            found.setdefault((violation.path, violation.message), violation)
    return list(found.values())


def _from_error(error: Any, root: Any, keys_beside: KeysBeside) -> list[Violation]:
    found = locate(root, error.instance_path, error.instance)
    path, value = found or nearest(root, error.instance_path)
    kind = error.kind
    keyword, details = kind.name, kind.as_dict()
    plain = Violation(keyword, error.message, path, value)
    if keyword in ("anyOf", "oneOf") and details["context"] and all(details["context"]):
        return _closest([violations_of(each, root, keys_beside) for each in kind.context], path)
    if keyword in ("additionalProperties", "unevaluatedProperties"):
        known = keys_beside(error.absolute_keyword_location)
        return [_unknown_key(plain, key, known) for key in kind.unexpected]
    if keyword == "propertyNames":
        inner = kind.error
        at = (*path, inner.instance)
        return [Violation(keyword, inner.message, at, inner.instance, is_at_key=True)]
    if keyword == "required":
        return [evolve(plain, message=f"{MASK} lacks the required key {_shown(kind.property)}")]
    if keyword == "type":
        return [_wrong_type(plain, kind.types)]
    if keyword in ("enum", "const"):
        return [_wrong_value(plain, kind.options if keyword == "enum" else [kind.expected_value])]
    if keyword == "falseSchema":
        is_of_key = (
            bool(path) and isinstance(path[-1], str) and error.schema_path[-1:] != ["propertyNames"]
        )
        return [Violation("false", f"{MASK} is not allowed here", path, value, is_at_key=is_of_key)]
    if keyword == "not":
        ruled_out = _shown(kind.schema)
        return [evolve(plain, message=f"{MASK} matches {ruled_out}, which the schema rules out")]
    return [plain]


def _unknown_key(of_object: Violation, key: str, known: list[str]) -> Violation:
    path, hint = (*of_object.path, key), _near_miss(key, known)
    message = f"unknown key {_shown(key)}"
    return Violation(of_object.keyword, message, path, key, is_at_key=True, hint=hint)


def _wrong_type(violation: Violation, types: Sequence[str]) -> Violation:
    message = f"{MASK} is not of type {_listed(sorted(set(types)))}"
    return evolve(violation, message=message, allowed=tuple(types))


def _wrong_value(violation: Violation, options: Sequence[Any]) -> Violation:
    shown = list(dict.fromkeys(map(_shown, options)))
    if len(shown) > _MOST_OPTIONS_SHOWN:
        shown[_MOST_OPTIONS_SHOWN - 1 :] = [f"any of {len(shown) - _MOST_OPTIONS_SHOWN + 1} others"]
    words = [option for option in options if isinstance(option, str)]
    is_misspelt = isinstance(violation.value, str) and len(shown) > 1
    hint = _near_miss(violation.value, words) if is_misspelt else ""
    message = f"{MASK} is not {_listed(shown or ['allowed here'])}"
    return evolve(violation, message=message, hint=hint, allowed=tuple(options))


def _closest(branches: list[list[Violation]], path: Path) -> list[Violation]:
    """The violations of the alternative that the author most likely meant."""
    fitting = [branch for branch in branches if not _is_wrong_type(branch, path)]
    if not fitting:
        wrong = [_is_wrong_type(branch, path)[0] for branch in branches]
        return [_wrong_type(wrong[0], [name for each in wrong for name in each.allowed])]
    best = min(_distance(branch, path) for branch in fitting)
    tied = [branch for branch in fitting if _distance(branch, path) == best]
    firsts = [branch[0] for branch in tied]
    is_one_choice = all(len(branch) == 1 and branch[0].path == firsts[0].path for branch in tied)
    if len(tied) > 1 and is_one_choice:
        if all(each.keyword in ("enum", "const") for each in firsts):
            return [_wrong_value(firsts[0], [value for each in firsts for value in each.allowed])]
        if all(each.keyword == "type" for each in firsts):
            return [_wrong_type(firsts[0], [name for each in firsts for name in each.allowed])]
    if len({each.message for each in firsts}) > 1:
        note = f" (in the first of {len(tied)} alternatives that are as close)"
        return [each if each.hint else evolve(each, hint=note) for each in tied[0]]
    return tied[0]


def _is_wrong_type(branch: list[Violation], path: Path) -> list[Violation]:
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


def _near_miss(word: str, known: list[str]) -> str:
    folded = {each[:_LONGEST_SHOWN].lower(): each for each in known}
    near = get_close_matches(word[:_LONGEST_SHOWN].lower(), folded, n=1)
    return f"; did you mean {_shown(folded[near[0]])}?" if near else ""


def _listed(words: Sequence[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def _shown(value: Any) -> str:
    return _shortened(json.dumps(value, ensure_ascii=False, default=float))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else text[: _LONGEST_SHOWN - len("...")] + "..."
