"""Keeping their changes of layout, after the members have been merged in ours.

Other texts are tried in place of the merged one. One is taken only if it has the same data and
comments, so nothing here can change what a merge means.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator

from jsonkeep.comparing.differences import CompareOptions, changes_between
from jsonkeep.editing.draft import Draft
from jsonkeep.errors import ParseError
from jsonkeep.merging.by_lines import merge_lines, newline_of, split_lines, with_newline
from jsonkeep.merging.context import Trio, sides_to_take
from jsonkeep.syntax.parser import MARK

# The space after a comma or a bracket is left out, since any insertion can change that.
_SPACE_AND_WORD = re.compile(r'((?:\n| *+:)[ \t]*+|)("[^"\n]*+"|[\w.]++)')


class LayoutMerge:
    """The three texts of a merge, each with the line ends that the result is to have."""

    def __init__(self, texts: Trio[str]) -> None:
        newlines = texts.map(newline_of)
        endings = texts.map(lambda text: text.endswith(("\n", "\r")))
        takes_theirs = sides_to_take(newlines) == ["theirs"]
        self._newline = (takes_theirs and newlines.theirs) or newlines.ours or newlines.theirs
        self._has_final_newline = endings.theirs if endings.ours == endings.base else endings.ours
        self._base, self._ours, self._theirs = (
            split_lines(self._ended(text or "")) for text in (texts.base, texts.ours, texts.theirs)
        )

    def applied_to(self, merged: Draft, into_theirs: Callable[[], str], *, by_lines: bool) -> Draft:
        """The best layout of a merged draft. The function gives its changes in their text."""
        text = merged.text().removeprefix(MARK)
        for candidate in self._candidates(text, into_theirs, by_lines=by_lines):
            if candidate == text:
                break
            if (draft := _if_same_as(merged, candidate)) is not None:
                return draft
        return merged

    def _candidates(
        self, merged: str, into_theirs: Callable[[], str], *, by_lines: bool
    ) -> Iterator[str]:
        """A clean merge of lines; their text, if they reformatted more than we did; and ours."""
        if by_lines:
            our_way, their_way = merge_lines(self._base, self._ours, self._theirs)
            if our_way == their_way:
                yield "".join(our_way)
        if _respaced(self._base, self._theirs) > _respaced(self._base, self._ours):
            yield self._ended(into_theirs())
        yield self._ended(merged)

    def _ended(self, text: str) -> str:
        if self._newline is None:
            return text
        text = with_newline(text, self._newline)
        if not self._has_final_newline:
            return text.rstrip("\r\n")
        return text if text.endswith(("\n", "\r")) else text + self._newline


def _respaced(base: list[str], side: list[str]) -> int:
    """How often a side changed the base's indentation, or its space at a colon or a line's end."""

    def spaced_words(lines: list[str], others: set[str]) -> Counter[tuple[str, str]]:
        changed = [line for line in lines if line not in others]
        words = Counter(_SPACE_AND_WORD.findall("".join(["\n", *changed])))
        # A line stands for the word that ends it, and for the space after that.
        return words + Counter((line[len(line.rstrip()) :], line.strip()) for line in changed)

    old, new = spaced_words(base, set(side)), spaced_words(side, set(base))
    lost, gained = (Counter(word for _, word in each.elements()) for each in (old - new, new - old))
    return (lost & gained).total()


def _if_same_as(merged: Draft, text: str) -> Draft | None:
    """A text's draft, if it has the merged data and comments, and repeats no other key."""
    try:
        draft = Draft.of_text(merged.dialect, text)
    except ParseError:
        return None
    return None if changes_between(merged, draft, CompareOptions(all_members=True)) else draft
