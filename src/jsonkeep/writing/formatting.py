"""Laying a whole document out afresh, keeping its comments and spellings."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from jsonkeep.dialects.base import Ending, SpellingContext
from jsonkeep.editing import operation
from jsonkeep.layout.opening import one_line_gap
from jsonkeep.layout.refit import Refitter
from jsonkeep.layout.settle import (
    comments_after_separator,
    respell,
    settle,
    with_separator,
    without_separator,
)
from jsonkeep.model.draft import Draft, Watched
from jsonkeep.style import width
from jsonkeep.style.local import DEFAULT_UNIT, NewStyle
from jsonkeep.style.width import USUAL_WIDTHS, ByWidth
from jsonkeep.syntax import data
from jsonkeep.syntax.nodes import (
    Container,
    Member,
    Tag,
    chain,
    gap_after,
    member_after,
    text_after_value,
    text_before_value,
)
from jsonkeep.syntax.steps import tag_end
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import (
    containers_in,
    ending_of,
    inner_gaps,
    is_ended_by,
    own_trivia,
    takes_any_gap,
)
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import comments_in, is_blank, is_block, may_hold_comment, pieces
from jsonkeep.trivia.reindenting import Shift, keeping_strings
from jsonkeep.writing.new_text import unit_of


class _Plan(NamedTuple):
    """How one container is to be laid out."""

    closer_indent: str = ""
    member_indent: str = ""
    opens: bool = False


def lay_out(
    draft: Draft,
    *,
    indent: int | str | None = None,
    width: int | None = None,
    fit_arrays: bool = False,
    editorconfig: bool = False,
    unquote: bool = False,
    **flags: bool,
) -> None:
    """Lay a whole draft out afresh, as one operation. The flags are those of `NewStyle`.

    The text keeps its own line end, and ends in one unless it is compact. With `editorconfig`, that
    file decides both, and the indent and the width if they are None. With `unquote`, keys and
    strings lose the quotes that new text in the dialect would not have.
    """
    unit = None if indent is None else unit_of(indent)
    newline = final_newline = None
    if editorconfig:
        config = draft.settings.editor_config
        unit = config.indent if unit is None else unit
        width = config.width if width is None else width
        newline, final_newline = config.newline(draft.grammar), config.final_newline
    unit = DEFAULT_UNIT if unit is None else unit
    style = NewStyle(draft, unit, width=USUAL_WIDTHS[0] if width is None else width, **flags)
    if final_newline is None:
        final_newline = not style.compact

    with operation(draft):
        if unquote:
            _unquote_keys(draft, style)
        _Formatter(draft, style, newline, final_newline=final_newline).run()
        if fit_arrays and not style.compact:
            if newline is not None:
                draft.take_text_as_baseline()  # so that the arrays get the new line end too
            _fit_arrays(draft, style)
        if unquote and style.bare_strings():
            _unquote_strings(draft, style)
        draft.take_text_as_baseline()


def _fit_arrays(draft: Draft, style: NewStyle) -> None:
    arrays = (
        each for each in containers_in(draft.root) if each.has_brackets and not each.is_object
    )
    as_prettier = ByWidth(is_like_prettier=True)
    Refitter(style, as_prettier).run(dict.fromkeys(arrays, Watched(fills=True)))


def _unquote_keys(draft: Draft, style: NewStyle) -> None:
    for member in _members(draft):
        has_comments = draft.grammar.part and comments_in(draft.grammar, member.key)
        if member.key and not has_comments and style.key(member.name) == member.name:
            draft.set_key(member, style.key(member.name))


def _unquote_strings(draft: Draft, style: NewStyle) -> None:
    """Write strings naked where they read back so. Only one that ends its line can be."""
    context = SpellingContext(draft.grammar, style, ends_line=True)
    for member in _members(draft):
        value = data.value_of(draft.grammar, member) if isinstance(member.value, str) else None
        ends_line = is_ended_by(draft.dialect, member, member.gap, old="")
        if isinstance(value, str) and ends_line and style.spell(value, context) == value:
            draft.set_value(member, value)


def _members(draft: Draft) -> list[Member]:
    return [member for _, member in inner_gaps(draft.root) if member is not None]


class _Formatter:
    """One run of `lay_out`: it plans each container, and then writes every gap."""

    def __init__(
        self, draft: Draft, style: NewStyle, newline: str | None, *, final_newline: bool
    ) -> None:
        self._draft = draft
        self._final_newline = final_newline
        self._newline_in_comments = newline or ""  # they keep their own, unless one is asked for
        self._style = style
        document, root = draft.document, draft.root
        self._in_order = [(document, None), *inner_gaps(root), (document, root)]
        with_comments = (each for each in self._in_order if may_hold_comment(gap_after(*each)))
        self._with_comments = gaps.read_all(draft, with_comments)
        self._newline = newline or next(self._line_ends(), None) or draft.newline
        self._plans = {document: _Plan()}
        self._colon = style.colon(starts_line=True)
        self._outcomes: dict[Hashable, str] = {}

    def _old(self, container: Container, left: Member | None) -> Gap:
        """A gap as it was read, before it is written."""
        read_before = self._with_comments.get((container, left))
        return read_before or gaps.read_tidy(self._draft, container, left)

    def _line_ends(self) -> Iterator[str]:
        """The line ends between tokens. Those inside strings and comments stay as they are."""
        grammar = self._draft.grammar
        for container, left in self._in_order:
            in_member = own_trivia(grammar, left) if left else []
            for trivia in (*in_member, gap_after(container, left)):
                found = pieces(grammar, trivia)
                yield from (text for kind, text in found if kind == "newline" and text.isascii())

    def run(self) -> None:
        root = self._draft.root.value
        is_braceless = isinstance(root, Container) and root.is_braceless_root
        if self._newline != "\n":
            self._quote_naked_strings_that_get_a_cr()
        for container, left in self._in_order:
            if container.is_document and is_braceless:
                continue  # the root holds all of the text
            if left is None and not container.is_document:
                self._plan(container)
            self._write_gap(container, left)
            if (right := member_after(container, left)) is not None:
                self._tidy_tokens(right)

    def _quote_naked_strings_that_get_a_cr(self) -> None:
        """Quote each naked string whose new line end would become part of it.

        `settle` would too, but only after their arrays were opened for them.
        """
        for _, left in self._in_order:
            if left is None or ending_of(self._draft.dialect, left) is not Ending.LINE_END:
                continue
            if not is_ended_by(self._draft.dialect, left, self._newline + " ", old=left.gap):
                respell(self._draft, left)

    def _write_gap(self, container: Container, left: Member | None) -> None:
        draft = self._draft
        case = self._common_case(container, left)
        if case in self._outcomes:
            if left is None:
                draft.set_head(container, self._outcomes[case])
            else:
                draft.set_gap(left, self._outcomes[case])
            return
        gap = self._gap(container, left)
        if container.first is None and not container.has_brackets:
            draft.set_head(container, gap.text.lstrip("\r\n"))
        else:
            settle(draft, container, left, gap)
        if case is not None:
            self._outcomes[case] = gap_after(container, left)

    def _common_case(self, container: Container, left: Member | None) -> Hashable | None:
        """A cache key with all that decides a plain gap's layout, or None for any other gap."""
        text = gap_after(container, left)
        if may_hold_comment(text) or not container.has_brackets:
            return None
        if left is not None and not takes_any_gap(self._draft.dialect, left):
            return None
        is_first, is_last = left is None, member_after(container, left) is None
        return text, is_first, is_last, container.is_object, self._plans[container]

    def _plan(self, container: Container) -> None:
        owner, unit = container.holder, self._style.unit()
        outer = self._plans[owner.container].member_indent
        if lines.has_break(owner.colon):  # for a comment there
            outer += unit
        inner = outer + unit if container.has_brackets else outer
        # The test for one line needs the indentation, so that is stored first.
        self._plans[container] = _Plan(outer, inner)
        if not self._style.compact and not self._goes_on_one_line(container):
            self._plans[container] = _Plan(outer, inner, opens=True)

    def _goes_on_one_line(self, container: Container) -> bool:
        if not container.has_brackets:
            return False
        if container.first is None:
            return not self._needs_its_lines(self._old(container, None))
        if container.is_object or not self._style.prefers_one_line("array of scalars"):
            return False
        members = list(chain(container))
        if not all(map(self._can_share_a_line, members)):
            return False
        old = [self._old(container, left) for left in (None, *members)]
        if any(gap.free for gap in old[1:-1]) or any(map(self._needs_its_lines, old)):
            return False
        return self._fits(container)

    def _needs_its_lines(self, gap: Gap) -> bool:
        return gap.breaks_line and bool(comments_in(self._draft.grammar, gap.text))

    def _can_share_a_line(self, member: Member) -> bool:
        is_naked = ending_of(self._draft.dialect, member) is Ending.LINE_END
        return isinstance(member.value, str) and not is_naked

    def _fits(self, array: Container) -> bool:
        owner = array.holder
        texts = [array.opener, self._on_shared_line(array, None).text]
        for member in chain(array):
            assert isinstance(member.value, str)
            self._tidy_tokens(member)
            texts += text_before_value(member), member.value, text_after_value(member)
            texts.append(self._on_shared_line(array, member).text)
        texts += array.closer, text_after_value(owner)
        separator = self._separator_after(owner)
        line = lines.before_value(owner) + "".join(texts) + separator
        return not lines.has_break(line) and width.fits(self._style.width(), lines.columns(line))

    def _gap(self, container: Container, left: Member | None) -> Gap:
        at_edge_of_text = not container.has_brackets and (
            left is None or member_after(container, left) is None
        )
        keeps_lines = self._style.compact and self._needs_its_lines(self._old(container, left))
        if at_edge_of_text or self._plans[container].opens or keeps_lines:
            return self._on_lines(container, left)
        return self._on_shared_line(container, left)

    def _on_shared_line(self, container: Container, left: Member | None) -> Gap:
        grammar, old = self._draft.grammar, self._old(container, left)
        gap = one_line_gap(self._style, container, left)
        trailing = "".join(" " + comment for comment in self._comments(old.first_line))
        if container.first is None:
            return Gap(after_separator=trailing, margin=" " if trailing else "")
        if member_after(container, left) is None:
            return gap._replace(after_separator=trailing)
        if trailing:
            gap = gap._replace(before_separator=trailing, separator=grammar.separator)
        leading = "".join(comment + " " for comment in self._comments(old.before_member))
        return gap._replace(before_member=leading)

    def _on_lines(self, container: Container, left: Member | None) -> Gap:
        draft, style = self._draft, self._style
        right = member_after(container, left)
        plan = _Plan() if style.compact else self._plans[container]
        indent = plan.member_indent
        old = self._old(container, left)
        bare = without_separator(draft, comments_after_separator(old))

        free = list(bare.free)
        leading = ""
        if right is not None:
            leading = self._comments_before_member(old, indent)
        elif bare.before_member:  # comments before the closer get a line of their own
            free.append(bare.margin + bare.before_member)
        free = [*keeping_strings(draft, container, free, [self._line(f, indent) for f in free])]
        trailing = self._comments(bare.after_separator)
        gap = Gap(
            after_separator="".join(" " + _trimmed(comment) for comment in trailing),
            continued=tuple(self._line(line, indent) for line in bare.continued),
            free=_single_blanks(free, at_start=left is None, at_end=right is None),
            above=tuple(self._line(line, indent) for line in bare.above),
            before_member=leading,
        )
        ends_text = right is None and not container.has_brackets
        if not ends_text or self._final_newline or gap.continued:
            gap = gap.with_line_break(self._newline + (indent if right else plan.closer_indent))
        return with_separator(draft, gap, wanted=bool(left and self._separator_after(left)))

    def _separator_after(self, member: Member) -> str:
        """The separator for a member that ends its line."""
        container = member.container
        if member.next is not None:
            return self._style.line_separator().trailing
        if not container.has_brackets:
            return ""
        return self._style.trailing_separator(opened=True, is_object=container.is_object)

    def _comments_before_member(self, old: Gap, indent: str) -> str:
        old_indent = lines.indent_of(lines.last_line(old.margin)) if old.breaks_line else indent
        comments = comments_in(self._draft.grammar, old.before_member)
        shift = Shift(old_indent, indent, self._newline_in_comments)
        return "".join(shift(comment) + " " for comment in comments)

    def _line(self, line: str, indent: str) -> str:
        """A line of comments at a new indentation, which the lines inside a block follow."""
        if is_blank(line):
            return self._newline
        old_indent = lines.indent_of(line.lstrip("\r\n\u2028\u2029"))
        shift = Shift(old_indent, indent, self._newline_in_comments)
        found = comments_in(self._draft.grammar, line)
        comments = (shift(each) if is_block(each) else _trimmed(each) for each in found)
        return self._newline + indent + " ".join(comments)

    def _tidy_tokens(self, member: Member) -> None:
        """Space a member's colon and tags afresh."""
        draft, style = self._draft, self._style
        if not member.tags and not may_hold_comment(member.colon):
            draft.set_colon(member, self._colon if member.colon else "")
            return
        indent = "" if style.compact else self._plans[member.container].member_indent + style.unit()
        if member.colon:
            comments = self._spaced(member.colon, indent)
            colon = self._colon.rstrip() + " " + comments if comments else self._colon
            draft.set_colon(member, colon)
        draft.set_tags(member, tuple(self._tidy_tag(member, tag, indent) for tag in member.tags))

    def _tidy_tag(self, member: Member, tag: Tag, indent: str) -> Tag:
        grammar = self._draft.grammar
        opener, closer = tuple(grammar.tag_brackets) or (" ", "")
        name_end = tag_end(grammar, tag.opening)
        opening = tag.opening[:name_end] + opener + self._spaced(tag.opening[name_end:], indent)
        comments = self._spaced(tag.closing, indent)
        space = " " if comments and member.value != "" else ""
        return Tag(opening, space + comments + closer)

    def _spaced(self, trivia: str, indent: str) -> str:
        """Only the comments of some trivia, each with the space or line end that it needs."""
        return "".join(
            comment + " " if is_block(comment) else _trimmed(comment) + self._newline + indent
            for comment in self._comments(trivia)
        )

    def _comments(self, trivia: str) -> list[str]:
        """The comments of some trivia, with any line end that was asked for."""
        shift = Shift("", "", self._newline_in_comments)
        return [shift(comment) for comment in comments_in(self._draft.grammar, trivia)]


def _trimmed(comment: str) -> str:
    return comment.rstrip(" \t\r")


def _single_blanks(free: list[str], *, at_start: bool, at_end: bool) -> tuple[str, ...]:
    """The free lines, with no two blank ones together, and none next to a bracket."""
    kept: list[str] = []
    blank_is_welcome = not at_start
    for line in free:
        if blank_is_welcome or not is_blank(line):
            kept.append(line)
        blank_is_welcome = not is_blank(line)
    if at_end and kept and is_blank(kept[-1]):
        kept.pop()
    return tuple(kept)
