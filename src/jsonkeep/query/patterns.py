"""The patterns of JSONPath's `match` and `search`: I-Regexp (RFC 9485), and Python's besides."""

from __future__ import annotations

import re
from time import monotonic

import regex

from jsonkeep.errors import PathError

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


class Matcher:
    """Runs the patterns of one query. Raises `PathError` if they take too long."""

    def __init__(self) -> None:
        self._seconds_left = _SECONDS_AT_FIRST
        self._compiled: dict[str, regex.Pattern[str] | None] = {}

    def finds(self, pattern: str, text: str, *, whole: bool) -> bool:
        if pattern not in self._compiled:
            self._compiled[pattern] = _compile(pattern)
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


def _compile(pattern: str) -> regex.Pattern[str] | None:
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
