"""The comments whose own text shows that they are not about the member below them.

// ==== Network          a banner
// BEGIN managed         a region marker, if the file has its `END`
// "port": 80,           a commented-out member
"""

from __future__ import annotations

import re
import weakref
from functools import cached_property
from typing import NamedTuple

from jsonkeep.editing.trivia.comment_text import bare_text
from jsonkeep.editing.trivia.commented_out import is_commented_out
from jsonkeep.editing.trivia.pieces import comments_in, may_hold_comment
from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Source

_BOX_DRAWING = "\u2500-\u257f"
_RULE = re.compile(rf"[-=*#~_{_BOX_DRAWING}]{{3}}")
_RULE_LENGTH = 3

# These signs are in no prose, so their partners need not be looked for.
_SIGN = r"#\s?(?:end)?region\b|>>>|<<<|</?editor-fold\b"
_starts_with_a_sign = re.compile(_SIGN).match
_OPENING_WORD = "begin|start|region"
_CLOSING_WORD = "end ?region|end"
_WORD = rf"(?:(?P<opening>{_OPENING_WORD})|{_CLOSING_WORD})"
_WORD_FIRST = rf"(?is)\W*+(?P<word>{_WORD})(?![^\W_])(?: of\b)?(?P<name>.*)"
_WORD_LAST = rf"(?is)(?P<name>.*)[\W_](?P<word>{_WORD})\W*+"
_may_hold_a_marker = re.compile(rf"(?i)begin|start|end|region|{_SIGN}").search
_LINE_OF_COMMENT = r"(?m)^[ \t]*+(?://|#|/\*).*"


def is_free(grammar: Grammar, comment: str, *, in_array: bool) -> bool:
    """Whether a comment is free by its own text, whatever the rest of the file holds."""
    return is_banner(comment) or is_commented_out(grammar, comment, in_array=in_array)


def is_banner(comment: str) -> bool:
    """Whether a comment starts or ends with a rule, as `// == Network ===` and `### Network` do."""
    if comment.startswith(("/***", "###")):
        return True
    text = bare_text(comment)
    return bool(_RULE.match(text) or _RULE.match(text[-_RULE_LENGTH:]))


class RegionMarkers:
    """The comments that start or end a region, in one file. Ask with `in`."""

    def __init__(self, source: Source) -> None:
        self._source = weakref.ref(source)  # since cached gaps hold on to this object

    def __contains__(self, comment: str) -> bool:
        if not _may_hold_a_marker(comment):
            return False
        text = bare_text(comment)
        if _starts_with_a_sign(text) or _starts_with_a_sign(comment):
            return True
        bound = _as_bound(text)
        # One that was written since may not have its partner yet, so its capitals must tell.
        return bound is not None and self._is_paired.get(text, bound.in_capitals)

    @cached_property
    def _is_paired(self) -> dict[str, bool]:
        source = self._source()
        return {} if source is None else _pairs_in(source)


_markers: weakref.WeakKeyDictionary[Source, RegionMarkers] = weakref.WeakKeyDictionary()


def region_markers(source: Source, trivia: str) -> RegionMarkers | None:
    """The markers of a file that was this source, unless some trivia has no comment to ask of."""
    if not may_hold_comment(trivia):
        return None
    if source not in _markers:
        _markers[source] = RegionMarkers(source)
    return _markers[source]


def markers_in(source: Source, trivia: str) -> list[str]:
    """The region markers among the comments in some trivia."""
    markers = region_markers(source, trivia) or ()
    return [comment for comment in comments_in(source.grammar, trivia) if comment in markers]


class _Bound(NamedTuple):
    """A comment's text that starts or ends with a word such as `BEGIN` or `end`."""

    opens: bool
    name: str  # its other words, in lower case
    in_capitals: bool  # the word is


def _as_bound(text: str) -> _Bound | None:
    match = re.fullmatch(_WORD_FIRST, text) or re.fullmatch(_WORD_LAST, text)
    if match is None:
        return None
    name = " ".join(re.findall(r"[^\W_]+", match["name"].lower()))
    return _Bound(match["opening"] is not None, name, match["word"].isupper())


def _pairs_in(source: Source) -> dict[str, bool]:
    """The text of each comment that has such a word, and whether it is one of a pair."""
    found: dict[str, _Bound] = {}
    for line in filter(_may_hold_a_marker, re.findall(_LINE_OF_COMMENT, source.text)):
        comment = source.grammar.patterns.comment.match(line.strip())
        if comment and (bound := _as_bound(text := bare_text(comment[0]))):
            found[text] = bound
    openings = {bound for bound in found.values() if bound.opens}
    closings = set(found.values()) - openings
    pairs = ((a, b) for a in openings for b in closings if _are_partners(a, b))
    paired = {bound for pair in pairs for bound in pair}
    return {text: bound in paired for text, bound in found.items()}


def _are_partners(opening: _Bound, closing: _Bound) -> bool:
    """Whether two texts bound one region. `Start the server` and `End of life` do not.

    BEGIN managed by setup, do not edit        Start of the defaults        region Colours
    END setup                                  End of the defaults          endregion
    """
    if opening.in_capitals and closing.in_capitals:
        return True
    return f"{opening.name} ".startswith(f"{closing.name} ") or not closing.name
