"""The text of a dotted path: its keys, indexes and selectors, before any document is asked.

These functions take what is left of a path, which always starts at a `.` or a `[`.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import jsonkeep
from jsonkeep import Array, Object, PathError

APPEND = "-"

Step = str | int
Steps = tuple[Step, ...]

_QUOTED = r"""(?:"(?:[^"\\]|\\.)*"|'[^']*')"""
_INDEX = "[0-9]{1,18}|-[0-9]{1,17}"  # a longer number can only be a key
_KEY_IN_BRACKETS = r"""\.?\[("(?:[^"\\]|\\.)*"|'.*?')\]"""
_KEY_IN_QUOTES = rf"\.({_QUOTED})(?=[.\[]|\Z)"
# So that `[a!=1]`, `[a==1]` and `[a>=1]` are errors, and do not make an element with an odd key.
_BARE_MEMBER = r"[\w@$][\w@$:/ .-]*?"
_BARE_TEXT = r"""(?![="' ])[^\]]*?"""
_MATCHING = rf"\.?\[ *({_QUOTED}|{_BARE_MEMBER})? *= *({_QUOTED}|{_BARE_TEXT}) *\]"
# In a selector's text, this looks like the start of another selector: `,b=`, ` and b>`.
_SECOND_CONDITION = r"""(?:[,;&|] *| (?i:and|or) +)["']?[\w@$.-]+["']? *[=!<>]"""
_SHORT_NUMBER = r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?"

# A name that gives no reason to think that the dots beside it belong to it: `port`, `My Profile`,
# `build:prod`, `C++`, `@scope/name`. All that is not ASCII counts as a letter.
_WORD = r"(?:[\w$#+-]|[^\x00-\x7f])+"
_PLAIN_NAME = rf"@?{_WORD}(?:[ :]{_WORD})*|@{_WORD}/{_WORD}"

# Outside brackets and quotes, these are likely another tool's: `a\.b`, `."a`, `.a | .b`, `.a?`.
_ESCAPE_OR_QUOTE = r"""\\\.|(?:\A|\.)["']"""
_JQ_OPERATOR = r"\A\..*(?:[|=]|[?,\s]\.|[?\s]\Z)|\A(?:del|select|map)\(|\s\|\s"


class Selector(NamedTuple):
    """A step that picks members: `[*]` all of them, `[key=text]` records, and `[=text]` scalars."""

    key: str | None = None
    text: str | None = None
    is_quoted: bool = False  # its text, which is then a string in a new element

    @property
    def is_by_value(self) -> bool:
        return self.key is None and self.text is not None

    def picks(self, doc: jsonkeep.Document, steps: Steps, member: Any) -> bool:
        """Whether it picks the member at these steps."""
        if self.text is None:
            return True
        if self.key is None:
            return _equals(doc, steps, member, self.text)
        if not isinstance(member, Object) or self.key not in member:
            return False
        return _equals(doc, (*steps, self.key), member[self.key], self.text)

    def require_one_condition(self) -> None:
        """Refuse `[name=x,b=1]`. Call it if nothing is picked, as the text may really be so."""
        if self.text and not self.is_quoted and re.search(_SECOND_CONDITION, self.text):
            raise PathError(
                f"[{self.key or ''}={self.text}] looks like two conditions, and a selector has one;"
                f" for that very text write [{self.key or ''}={quoted(self.text)}],"
                " or for both a JSONPath, as in '$.list[?@.a == \"x\" && @.b == 1]'"
            )

    def new_element(self, fellows: Sequence[Any], dialect: str) -> dict[str, Any]:
        """A new record that this selector would pick.

        Its text is written as a number or keyword if it reads as one, unless other records have a
        string.
        """
        assert self.key is not None and self.text is not None
        others = [
            each[self.key] for each in fellows if isinstance(each, Object) and self.key in each
        ]
        if "." in self.key and not others:
            raise PathError(
                f"no element has the member {self.key!r}; a selector looks at one key, not a path"
            )
        self.require_new_text(others)
        if not self.means_string(others):
            if keyword := _keyword(self.text, dialect):
                return {self.key: json.loads(keyword)}
            is_number = re.fullmatch(_SHORT_NUMBER, self.text)
            if is_number and json.dumps(number := json.loads(self.text)) == self.text:
                return {self.key: number}
        return {self.key: self.text}

    def means_string(self, others: Sequence[Any]) -> bool:
        """Whether its text is a string beside these values, even if it reads as a number."""
        return self.is_quoted or any(isinstance(each, str) for each in others)

    def require_new_text(self, others: Sequence[Any]) -> None:
        """Refuse to add a text that would look the same as one of these values."""
        composed = unicodedata.normalize("NFC", self.text or "")
        texts = (each for each in others if isinstance(each, str))
        if any(unicodedata.normalize("NFC", each) == composed for each in texts):
            raise PathError(f"an element has {self.text!r} already, but in another Unicode form")


def _equals(doc: jsonkeep.Document, steps: Steps, value: Any, text: str) -> bool:
    """Whether the value at these steps is a text. A number may be as written, or as in JSON."""
    if isinstance(value, str | Object | Array):
        return value == text
    if value is None or isinstance(value, bool):
        return json.dumps(value) == _keyword(text, doc.dialect)
    is_as_in_json = isinstance(value, int | float) and json.dumps(value) == text
    return is_as_in_json or doc.at(steps).raw == text


@cache
def _keyword(text: str, dialect: str) -> str | None:
    """`true`, `false` or `null`, if a text is that in JSON or in a dialect, as `%true` may be."""
    if text in ("true", "false", "null"):
        return text
    try:
        value = jsonkeep.loads(text, dialect).root
    except jsonkeep.ParseError:
        return None
    return json.dumps(value) if value is None or isinstance(value, bool) else None


Part = Step | Selector | None  # None is `[-]`, the end of an array


def leading_selector(text: str) -> tuple[Selector, str] | None:
    """A leading `[*]`, `[]`, `[key=text]` or `[=text]`, and the rest."""
    if not text.startswith(("[", ".[")):
        return None
    if match := re.match(r"\.?\[\*?\]", text):
        return Selector(), text[match.end() :]
    match = re.match(_MATCHING, text)
    if match is None or (wanted := _unquoted(match[2])) is None:
        return None
    key = None
    if match[1] is not None and (key := _unquoted(match[1])) is None:
        return None
    return Selector(key, wanted, is_quoted=wanted != match[2]), text[match.end() :]


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _unquoted(text: str) -> str | None:
    """A key or a text without the quotes that it may have. None if it has a bad escape."""
    if not text.startswith('"'):
        return text[1:-1] if text.startswith("'") else text
    try:
        return str(json.loads(text, strict=False))
    except ValueError:
        return None


def marked_step(text: str) -> tuple[Step | None, str] | None:
    """A leading `[0]`, `["key"]`, `."key"` or `[-]`, which gives None, and the rest."""
    if not text.startswith(("[", ".[", '."', ".'")):
        return None
    if match := re.match(rf"\.?\[({_INDEX}|-)\]", text):
        return integer(match[1]), text[match.end() :]
    match = re.match(_KEY_IN_BRACKETS, text, re.DOTALL) or re.match(_KEY_IN_QUOTES, text)
    if match is None or (key := _unquoted(match[1])) is None:
        return None
    return key, text[match.end() :]


def bare_key(text: str) -> tuple[str, str]:
    """What lies between a leading dot and the next dot or bracket, and the rest."""
    key = text[1:].partition(".")[0].partition("[")[0]
    return key, text[1 + len(key) :]


def flat_key(text: str) -> tuple[str, str]:
    """What lies between a leading dot and the next bracket or quoted key, and the rest."""
    ends = (at for at, char in enumerate(text) if char == "[" or marked_step(text[at:]))
    end = next(ends, len(text))
    return text[1:end], text[end:]


def integer(text: str) -> int | None:
    return int(text) if re.fullmatch(_INDEX, text) else None


def split(text: str) -> Iterator[tuple[Part, str]]:
    """A text's parts, if every dot parts two keys, each with the text that starts at it."""
    while text:
        part, rest = marked_step(text) or leading_selector(text) or bare_key(text)
        yield part, text
        text = rest


def parts_of(text: str) -> list[Part]:
    """A text's parts. It is an error if one is empty, or is in brackets that mean nothing."""
    parts = []
    for part, rest in split(text):
        is_bare = not (marked_step(rest) or leading_selector(rest))
        if is_bare and (rest[0] != "." or not part):
            raise PathError(
                f"{text.removeprefix('.') or text!r} is neither a key here nor a dotted path;"
                ' brackets hold an index, *, key=text, =text or a "quoted key",'
                " a JSON Pointer starts with '/', and a JSONPath with '$.'"
            )
        parts.append(part)
    return parts


def literal(text: str) -> Steps:
    """The steps of a text in which every dot parts two keys, as far as its first selector."""
    steps: list[Step] = []
    for part in parts_of(text):
        if isinstance(part, Selector):
            break
        steps.append(APPEND if part is None else part)
    return tuple(steps)


def is_plain_name(name: str) -> bool:
    return re.fullmatch(_PLAIN_NAME, name) is not None


def bare_text(path: str) -> str:
    """A path without its brackets and quoted keys."""
    return re.sub(rf"(?:\.|\A){_QUOTED}|\[(?:{_QUOTED}|[^\]])*+\]", "", path)


def has_foreign_syntax(path: str) -> bool:
    """Whether a path seems to be written for another tool, such as jq."""
    bare = bare_text(path)
    operators = bare if path.startswith(".") else bare.removeprefix(".")
    return bool(re.search(_ESCAPE_OR_QUOTE, bare) or re.search(_JQ_OPERATOR, operators))


def last_selector(path: str) -> tuple[str, Selector] | None:
    """The text before the selector that a path ends in, and that selector."""
    for start in (at for at, char in enumerate(path) if char == "["):
        if (found := leading_selector(path[start:])) and not found[1]:
            return path[:start].removesuffix("."), found[0]
    return None
