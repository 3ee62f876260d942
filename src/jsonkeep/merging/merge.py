"""The three-way merge. It edits ours in place, and changes nothing if it fails.

The other two versions are brought into our dialect, and their members are merged into ours. Then
their changes of layout are kept, or if there are conflicts, the text with markers is made.
"""

from __future__ import annotations

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from os.path import basename
from typing import Any, NamedTuple

from attrs import evolve

from jsonkeep.comparing.differences import CompareOptions, changes_between
from jsonkeep.comparing.pairing import draft_of, scratch_copy, synced_copy, unedited
from jsonkeep.core.messages import visible
from jsonkeep.dialects.base import Dialect
from jsonkeep.editing import operation
from jsonkeep.editing.replace import change_key, replace
from jsonkeep.errors import EditError, LossWarning, ParseError
from jsonkeep.files import known_files
from jsonkeep.layout.opening import enclose, give_own_line, open_if_on_one_line
from jsonkeep.merging.by_lines import (
    MarkedLines,
    lines_to_mark,
    marked_stretches,
    merge_lines,
    newline_of,
    split_lines,
    with_newline,
)
from jsonkeep.merging.conflicts import Conflict, MergeError
from jsonkeep.merging.context import (
    SIDES,
    MergeContext,
    MergeOptions,
    Place,
    Side,
    Versions,
    sides_to_take,
)
from jsonkeep.merging.walk import merge_container
from jsonkeep.merging.writing import take_text
from jsonkeep.model.draft import Draft
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, lone
from jsonkeep.syntax.parser import MARK
from jsonkeep.trivia import gaps
from jsonkeep.trivia.insides import comments_inside, containers_in
from jsonkeep.trivia.pieces import is_blank, lines_of
from jsonkeep.writing.converter import converted, converted_value

# The space after a comma or a bracket is left out, since any insertion can change that.
_SPACE_AND_WORD = re.compile(r'((?:\n| *+:)[ \t]*+|)("[^"\n]*+"|[\w.]++)')


class _OtherVersions(NamedTuple):
    """The base and theirs, as unedited drafts in our dialect."""

    base: Draft
    theirs: Draft
    base_has_text: bool = True
    show_layout: bool = True  # False if either was plain data, which has no layout


def merge3(
    ours: Draft, base: object, theirs: object, *, file: str | None, **given: Any
) -> list[Conflict]:
    """Apply what changed from `base` to `theirs`. Return the conflicts that `prefer` resolved.

    Each of the two is a document, a view or plain data. `file` is the name of our file, if there
    is one. The other keywords are `MergeOptions`.

    Plain data says nothing of comments, spelling, layout, tags or key order. So with a plain base
    and a document as theirs, both sides' comments count as added. A merge that raises is worked
    out three times, for the markers.
    """
    options = MergeOptions(**given)
    stays_strict = _must_stay_strict(ours.dialect, file)
    others = _other_versions(ours, base, theirs, stays_strict=stays_strict)
    if stays_strict and (left_out := _beyond_strict_json(draft_of(base), draft_of(theirs))):
        message = f"left out {left_out} of theirs, since {basename(file or '')} must be strict JSON"
        warnings.warn(LossWarning(visible(message)), stacklevel=3)
    with ours.transaction():
        if others.base_has_text:
            _follow_their_byte_order_mark(ours, others)
        texts = Versions(others.base, ours, others.theirs).map(_text_without_bom)
        if texts.theirs == texts.ours or (others.base_has_text and texts.theirs == texts.base):
            return []
        if others.base_has_text and texts.ours == texts.base:
            take_text(ours, others.theirs)
            return []
        conflicts = _merge_members(ours, others, options).conflicts(texts.of("ours"))
        if conflicts and options.prefer is None:
            raise _merge_error(ours, others, texts, options, conflicts)
        laid_out = _with_their_layout(ours, others, texts, options, by_lines=True)
        if laid_out is not ours:
            take_text(ours, laid_out)
    return conflicts


def _text_without_bom(draft: Draft) -> str:
    return draft.text().removeprefix(MARK)


def _follow_their_byte_order_mark(ours: Draft, others: _OtherVersions) -> None:
    """Add or drop the byte order mark if only theirs did, and all three files are UTF-8."""
    drafts = ours, others.base, others.theirs
    our_mark, base_mark, their_mark = (draft.document.opener for draft in drafts)
    if our_mark == base_mark and all(draft.settings.encoding == "utf-8" for draft in drafts):
        ours.set_byte_order_mark(their_mark)


def _merge_members(
    ours: Draft,
    others: _OtherVersions,
    options: MergeOptions,
    *,
    is_for_markers: bool = False,
    is_for_layout: bool = False,
) -> MergeContext:
    """Merge data and comments into ours, in its layout."""
    with operation(ours):
        base, theirs, containers = _outermost_containers(ours, others)
        context = MergeContext(
            base, ours, theirs, options, others.base_has_text, is_for_markers, is_for_layout
        )
        is_document = containers.of("ours").is_document
        merge_container(context, containers, Place(positions=() if is_document else (0,)))
        assert ours.watched is not None
        for container in context.opened:
            ours.watched.pop(container, None)  # or it might close up again, as it fits
    return context


# Conflicts


def _merge_error(
    ours: Draft,
    others: _OtherVersions,
    texts: Versions[str],
    options: MergeOptions,
    conflicts: list[Conflict],
) -> MergeError:
    """The `MergeError`. Its markers enclose what differs between preferring ours and theirs."""

    def preferring(side: Side) -> tuple[MarkedLines, str, MergeContext]:
        draft = scratch_copy(ours, texts.ours)
        context = _merge_members(draft, others, evolve(options, prefer=side), is_for_markers=True)
        in_conflict = context.in_conflict
        for member in in_conflict:
            if member.container.has_brackets:
                give_own_line(draft, member)
        result = _with_their_layout(draft, others, texts, options, by_lines=False)
        if result is not draft:
            in_conflict = [paths.nearest(result, index.path_of(member)) for member in in_conflict]
        return lines_to_mark(result, in_conflict), result.newline, context

    (our_way, newline, context), (their_way, _, _) = map(preferring, SIDES)
    stretches = marked_stretches(our_way, their_way, _opened_base(context), newline)
    return MergeError(conflicts, [ours.document.opener, *stretches], newline)


def _opened_base(context: MergeContext) -> str:
    """The base's text with its containers in conflict opened, to match the sides' marked texts."""
    base = scratch_copy(context.base)
    for container in reversed(context.in_conflict_in_base):
        if container.has_brackets:
            copy = paths.nearest(base, index.path_of(container.holder)).value
            if isinstance(copy, Container) and build(copy).first is not None:
                open_if_on_one_line(base, copy)
    return _text_without_bom(base)


# The other two versions


def _must_stay_strict(dialect: Dialect, file: str | None) -> bool:
    """Whether a file is strict JSON, and its own program reads nothing else, as npm does."""
    if file is None or dialect.line_marker:
        return False
    return known_files.kind_of(file).reader is known_files.Reader.STRICT


def _beyond_strict_json(base: Draft | None, theirs: Draft | None) -> str:
    """What theirs added that strict JSON cannot hold, in words. Empty if there is nothing."""
    if theirs is None or not theirs.dialect.line_marker:
        return ""
    found = []
    if _all_comment_lines(theirs) - (_all_comment_lines(base) if base else set()):
        found.append("the comments")
    if _has_trailing_comma(theirs) and not (base and _has_trailing_comma(base)):
        found.append("the trailing commas")
    return " and ".join(found)


def _has_trailing_comma(draft: Draft) -> bool:
    filled = (container for container in containers_in(draft.root) if container.last)
    return any(gaps.read(draft, container, container.last).has_separator for container in filled)


def _other_versions(
    ours: Draft, base: object, theirs: object, *, stays_strict: bool
) -> _OtherVersions:
    """The base and theirs as drafts in our dialect, whether they are documents or plain data."""
    old, new = draft_of(base), draft_of(theirs)
    if old is None:
        base_draft = synced_copy(ours, base)
    else:
        # None of its text is ever written.
        base_draft = _in_dialect(old, ours.dialect, "the base", needs_comments=False)
        base_draft = _in_our_encoding(ours, base_draft)
    if new is None:
        # Both then have the same comments, so that none seems to have changed.
        return _OtherVersions(base_draft, synced_copy(base_draft, theirs), show_layout=False)
    needs_comments = not stays_strict and _must_bring_comments(ours, old, new)
    their_draft = _in_dialect(new, ours.dialect, "theirs", needs_comments=needs_comments)
    their_draft = _in_our_encoding(ours, their_draft)
    return _OtherVersions(base_draft, their_draft, old is not None, show_layout=old is not None)


def _in_our_encoding(ours: Draft, other: Draft) -> Draft:
    """Another version, with escapes in the keys and strings that our encoding cannot hold."""

    def needs_escapes(text: object) -> bool:
        return isinstance(text, str) and ours.unencodable(text, "surrogateescape") is not None

    if not needs_escapes(other.text().removeprefix(MARK)):
        return other
    copy = ours.with_text(other.text())
    for member in data.descendants(copy.grammar, copy.root):
        with suppress(EditError), operation(copy):  # it is refused later, if it has to be written
            if member.name is not None and needs_escapes(member.key):
                change_key(copy, member, member.name)
            if needs_escapes(member.value):
                replace(copy, member, data.value_of(copy.grammar, member))
    return unedited(copy)


def _must_bring_comments(ours: Draft, base: Draft | None, theirs: Draft) -> bool:
    """Whether their comments must survive conversion to our dialect, or else the merge fails.

    They need not if ours is strict JSON and theirs added none: ours has then removed them all.
    """
    if ours.dialect.line_marker or base is None or theirs.dialect is ours.dialect:
        return True
    return not _all_comment_lines(theirs) <= _all_comment_lines(base)


def _in_dialect(draft: Draft, dialect: Dialect, name: str, *, needs_comments: bool) -> Draft:
    """An unedited copy of a draft, converted to a dialect.

    Any loss raises an error, except that comments may be dropped if `needs_comments` is false.
    """
    if draft.dialect is dialect:
        return unedited(draft)
    try:
        if not needs_comments:
            converted_value(draft, draft.root, dialect, ())  # which refuses all but comments
        result = converted(draft, dialect, lossy=not needs_comments)
    except EditError as error:
        # Without its advice, since a merge allows no loss.
        raise EditError(f"in {name}, {error._message.cause}") from None
    if draft.document.opener and dialect.grammar.byte_order_mark:
        return Draft.of_text(dialect, draft.document.opener + result.text())
    return result


def _all_comment_lines(draft: Draft) -> set[str]:
    comments = comments_inside(draft.grammar, lone(draft.document))
    return {line for comment in comments for line in lines_of(comment)}


# Roots without brackets


def _outermost_containers(
    ours: Draft, others: _OtherVersions
) -> tuple[Draft, Draft, Versions[Container]]:
    """The base and theirs, and the container in each version at which the merge starts.

    A braceless root holds the file's header comment, which otherwise lies outside the root. So if
    only some roots are braceless, and there is such a comment, they all get brackets.
    """
    base, theirs = others.base, others.theirs
    shapes = {_braceless_kind(draft) for draft in (base, ours, theirs)}
    if len(shapes) > 1:
        roots = [_root_without_header(draft) for draft in (base, ours, theirs)]
        kinds = {root and root.is_object for root in roots}
        can_stay_braceless = ours.grammar.root == "braceless" and _braceless_kind(ours) is not None
        if can_stay_braceless and kinds in ({True}, {False}):
            return base, theirs, Versions(*roots)
        base, theirs = _with_brackets(base), _with_brackets(theirs)
        enclose(ours, ours.root)
    return base, theirs, Versions(base.document, ours.document, theirs.document)


def _braceless_kind(draft: Draft) -> str | None:
    """Either "object" or "array" if the root is one without brackets, and otherwise None."""
    root = draft.root.value
    if isinstance(root, str) or root.has_brackets:
        return None
    return "object" if root.is_object else "array"


def _root_without_header(draft: Draft) -> Container | None:
    """The root's container, or None if there is a comment outside it or beside its opener."""
    root = draft.root
    if isinstance(root.value, str) or root.tags or not is_blank(draft.document.head + root.gap):
        return None
    has_opening_comment = gaps.read(draft, build(root.value), None).has_trailing_comment
    return None if has_opening_comment else root.value


def _with_brackets(draft: Draft) -> Draft:
    if _braceless_kind(draft) is None:
        return draft
    copy = scratch_copy(draft)
    enclose(copy, copy.root)
    return scratch_copy(copy)


# Their changes of layout
#
# Other texts are tried in place of the merged one. One is taken only if it has the same data and
# comments, so nothing here can change what a merge means.


def _with_their_layout(
    merged: Draft,
    others: _OtherVersions,
    texts: Versions[str],
    options: MergeOptions,
    *,
    by_lines: bool,
) -> Draft:
    """The merged draft, or one with the same data and comments that has their new layout too."""

    def into_theirs() -> str:
        target = scratch_copy(others.theirs)
        changes = _OtherVersions(others.base, scratch_copy(merged))
        taking_all = MergeOptions(prefer="theirs", key=options.key)
        _merge_members(target, changes, taking_all, is_for_layout=True)
        return _text_without_bom(target)

    if not others.show_layout:
        return merged
    return _LayoutMerge(texts).applied_to(merged, into_theirs, by_lines=by_lines)


class _LayoutMerge:
    """Chooses the layout of a merge's result, from the texts of the three versions."""

    def __init__(self, texts: Versions[str]) -> None:
        newlines = texts.map(newline_of)
        endings = texts.map(lambda text: text.endswith(("\n", "\r")))
        takes_theirs = sides_to_take(newlines) == ["theirs"]
        self._newline = (takes_theirs and newlines.theirs) or newlines.ours or newlines.theirs
        self._has_final_newline = endings.theirs if endings.ours == endings.base else endings.ours
        self._base, self._ours, self._theirs = (
            split_lines(self._with_line_ends(text or ""))
            for text in (texts.base, texts.ours, texts.theirs)
        )

    def applied_to(self, merged: Draft, into_theirs: Callable[[], str], *, by_lines: bool) -> Draft:
        """The first candidate text that has the merged data and comments, as a draft.

        `into_theirs` gives the text of the same merge, made the other way round.
        """
        text = merged.text().removeprefix(MARK)
        for candidate in self._candidates(text, into_theirs, by_lines=by_lines):
            if candidate == text:
                break
            if (draft := _draft_if_equivalent(merged, candidate)) is not None:
                return draft
        return merged

    def _candidates(
        self, merged: str, into_theirs: Callable[[], str], *, by_lines: bool
    ) -> Iterator[str]:
        """Texts to try, best first.

        They are a clean merge by lines, then the merge in their layout if they reformatted more
        than we did, and last the merge in our layout.
        """
        if by_lines:
            our_way, their_way = merge_lines(self._base, self._ours, self._theirs)
            if our_way == their_way:
                yield "".join(our_way)
        if _count_respacings(self._base, self._theirs) > _count_respacings(self._base, self._ours):
            yield self._with_line_ends(into_theirs())
        yield self._with_line_ends(merged)

    def _with_line_ends(self, text: str) -> str:
        """A text with the result's line ends, and with a final newline only if that has one."""
        if self._newline is None:
            return text
        text = with_newline(text, self._newline)
        if not self._has_final_newline:
            return text.rstrip("\r\n")
        return text if text.endswith(("\n", "\r")) else text + self._newline


def _count_respacings(base: list[str], side: list[str]) -> int:
    """Count a side's changes to indentation, and to the space at colons and line ends."""

    def spaced_words(lines: list[str], others: set[str]) -> Counter[tuple[str, str]]:
        changed = [line for line in lines if line not in others]
        words = Counter(_SPACE_AND_WORD.findall("".join(["\n", *changed])))
        # A line stands for the word that ends it, and for the space after that.
        return words + Counter((line[len(line.rstrip()) :], line.strip()) for line in changed)

    old, new = spaced_words(base, set(side)), spaced_words(side, set(base))
    lost, gained = (Counter(word for _, word in each.elements()) for each in (old - new, new - old))
    return (lost & gained).total()


def _draft_if_equivalent(merged: Draft, text: str) -> Draft | None:
    """Parse a text. Return its draft if its members and comments equal the merged ones, or None."""
    try:
        draft = Draft.of_text(merged.dialect, text)
    except ParseError:
        return None
    return None if changes_between(merged, draft, CompareOptions(all_members=True)) else draft
