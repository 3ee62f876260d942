"""Reading and writing the comments that a member owns. The root's are the file's header."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import Literal, NamedTuple

from jsonkeep.dialects import refusal
from jsonkeep.dialects.base import Dialect, NoComments, Unwritable
from jsonkeep.errors import EditError
from jsonkeep.layout.opening import enclose, open_if_on_one_line
from jsonkeep.layout.settle import new_line, settle
from jsonkeep.model.draft import Draft
from jsonkeep.style.local import Style
from jsonkeep.style.precedent import filled
from jsonkeep.syntax import index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, gap_after
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.lines import siblings
from jsonkeep.trivia.ownership import NO_COMMENTS, Gap, is_free
from jsonkeep.trivia.pieces import (
    are_starred,
    comments_in,
    first_comment,
    is_blank,
    is_block,
    joined,
    line_marker,
    lines_of,
    pieces,
    split_lines,
    text_of,
)

_Side = Literal["above", "beside"]

_SIBLINGS_SEARCHED = 16  # for a trailing comment whose column a new one takes


# Above a member


def above(draft: Draft, member: Member) -> list[str]:
    """The comments above a member and before it on its line. The root's are the header."""
    if member.container.is_document:
        return comments_in(draft.grammar, header_of(draft, member)[1])
    gap = gaps.read(draft, member.container, member.prev)
    return comments_in(draft.grammar, *gap.above, gap.before_member)


def set_above(draft: Draft, member: Member, text: str | None) -> None:
    container = member.container
    old = above(draft, member)
    if text == text_of(old):
        return
    if container.is_document:
        form = form_of(old[0]) if old else _form_for(draft, member, "above")
        _set_header(draft, member, written(draft, member, text, form, draft.newline))
        return

    gap = gaps.read_tidy(draft, container, member.prev)
    form = _form_for(draft, member, "above")
    # One block stays on the member's line, if that is shared, or if the old comment was there.
    belongs_on_its_line = not gap.breaks_line or bool(gap.before_member and not gap.above)
    comments = written(draft, member, text, form and form.on_one_line())
    stays_on_its_line = belongs_on_its_line and len(comments) == 1 and is_block(comments[0])
    on_its_line = comments[0] + " " if stays_on_its_line else ""
    with gaps.keeping_columns(draft, member):
        settle(draft, container, member.prev, gap._replace(above=(), before_member=on_its_line))
    if text is not None and not stays_on_its_line:
        _add_text_above(draft, member, text, form)


def introduce(draft: Draft, member: Member, text: str) -> None:
    """Add a comment above a new member, below any comments that were already there."""
    if not above(draft, member):
        set_above(draft, member, text)
    else:
        _add_text_above(draft, member, text, _form_for(draft, member, "above"))


def _add_text_above(draft: Draft, member: Member, text: str, form: _Form | None) -> None:
    open_if_on_one_line(draft, member.container)
    line_start = new_line(draft, member.container, member.prev)
    gap = gaps.read_tidy(draft, member.container, member.prev)
    unsaid = _without_repeated_lines(draft, text, (*gap.free, *gap.above))
    add_above(draft, member, written(draft, member, unsaid, form, line_start))


def _without_repeated_lines(draft: Draft, text: str, whole_lines: Sequence[str]) -> str | None:
    """A comment's text without any first lines that already stand just above it. None if all do.

    A comment that reads as a banner or a commented-out member is free once it is written. It is
    not replaced when the same text is assigned again, so it must not be added a second time.
    """
    adjacent = list(takewhile(lambda line: not is_blank(line), reversed(whole_lines)))[::-1]
    said = [line for each in comments_in(draft.grammar, *adjacent) for line in lines_of(each)]
    wanted = [line.rstrip() for line in split_lines(text)]
    overlap = max((n for n in range(1, len(wanted) + 1) if said[-n:] == wanted[:n]), default=0)
    return "\n".join(wanted[overlap:]) if overlap < len(wanted) else None


def add_above(draft: Draft, member: Member, comments: list[str]) -> None:
    """Put comments on lines of their own, directly above a member."""
    container = member.container
    if not comments:
        return
    open_if_on_one_line(draft, container)
    gap = gaps.read_tidy(draft, container, member.prev)
    line_start = new_line(draft, container, member.prev)
    added = (line_start + comment for comment in comments)
    with gaps.keeping_columns(draft, member):
        settle(draft, container, member.prev, gap._replace(above=(*gap.above, *added)))


# The header


def header_of(draft: Draft, root: Member) -> tuple[Container, str]:
    """The container whose `head` holds the file's header comment, and the header's text.

    A braceless root's head also holds comments about its members. There the header is only the
    paragraphs that a blank line ends, above any commented-out member or region marker.

        # A mesh           the header

        # why 80           no part of it
        # port: 80
        host: a
    """
    container = root.value
    if isinstance(container, str) or container.has_brackets:
        return root.container, root.container.head
    gap = gaps.read(draft, build(container), None)
    own_lines = gaps.lines_above_body(draft, container, gap)
    if container.first is None and own_lines == gap.free:
        return container, container.head
    # Reading put a line end before the head, so each line's start here is its end there.
    return container, container.head[: len("".join(gaps.whole_paragraphs(own_lines)))]


def _set_header(draft: Draft, root: Member, comments: list[str]) -> None:
    container, old = header_of(draft, root)
    header = ""
    rest = container.head[len(old) :]
    # A header that reads as a commented-out member is free once written, and so is in the rest.
    is_there = rest.startswith(draft.newline.join(comments) + draft.newline)
    if comments and not is_there:
        # Above a braceless root, only a blank line keeps the header from what follows.
        sets_apart = container.is_braceless_root and (
            draft.grammar.root == "braceless" or old != container.head
        )
        least_line_ends = 2 if sets_apart else 1
        spacing = _spacing_below(draft, old)
        if len(draft.grammar.patterns.newline.findall(spacing)) < least_line_ends:
            spacing = draft.newline * least_line_ends
        header = draft.newline.join(comments) + spacing
    draft.set_head(container, header + rest)


def _spacing_below(draft: Draft, header: str) -> str:
    """What follows a header's last comment."""
    parts = pieces(draft.grammar, header)
    comments_at = [position for position, piece in enumerate(parts) if piece.kind == "comment"]
    return joined(parts[comments_at[-1] + 1 :]) if comments_at else ""


# Beside a member


def beside(draft: Draft, member: Member) -> list[str]:
    """The comments after a member on its line, with their continuation lines."""
    gap = gaps.read(draft, member.container, member)
    return comments_in(draft.grammar, gap.first_line, *gap.continued)


def set_beside(draft: Draft, member: Member, text: str | None) -> None:
    old = beside(draft, member)
    if text == text_of(old):
        return
    enclose(draft, member)  # a braceless root has no last line of its own
    form = form_of(old[0]) if old else _form_for(draft, member, "beside")
    comments = written(draft, member, text, form and form.on_one_line())
    if len(comments) > 1 and is_block(comments[0]):  # only line comments can continue one
        comments = written(draft, member, text, None)
    put_beside(draft, member, comments)


def put_beside(draft: Draft, member: Member, comments: list[str]) -> None:
    """Replace a member's trailing comments. Line comments after the first continue it, below."""
    container = member.container
    # A hole has no text for a comment to follow, so its comment follows its comma and ends a line.
    follows_comma = bool(comments and member.next and member.is_hole)
    must_end_line = follows_comma or not all(map(is_block, comments))
    if must_end_line:
        open_if_on_one_line(draft, container)

    old = gaps.read_tidy(draft, container, member)
    gap = old.with_left_comments(NO_COMMENTS)
    if comments:
        gap = _with_trailing(draft, member, old, comments)
    if not gap.breaks_line:
        if gap.continued and gaps.ends_line(member, gap):  # at the end of the text
            gap = gap.with_line_break(Style(draft, member).newline())
        elif follows_comma:
            gap = gap.with_line_break(new_line(draft, container, member))
    with gaps.keeping_columns(draft, member, first_line_too=False):
        settle(draft, container, member, gap)


def _with_trailing(draft: Draft, member: Member, old: Gap, comments: list[str]) -> Gap:
    """A gap with new trailing comments, where the old ones were or their neighbours are."""
    gap = old.with_left_comments(NO_COMMENTS)
    if old.has_trailing_comment:
        padding = old.after_separator.removesuffix(old.after_separator.lstrip()) or " "
        gap = gap._replace(comment_column=old.comment_column, is_aligned=old.is_aligned)
    else:
        padding, column = _place_beside_neighbours(draft, member)
        gap = gap._replace(comment_column=column, is_aligned=True)
    blocks = [comment for comment in comments if is_block(comment)]
    line_comments = [comment for comment in comments if not is_block(comment)]
    newline = Style(draft, member).newline()
    return gap._replace(
        after_separator=padding + " ".join(blocks + line_comments[:1]),
        continued=tuple(newline + comment for comment in line_comments[1:]),
    )


def _place_beside_neighbours(draft: Draft, member: Member) -> tuple[str, int | None]:
    """The padding for a member's new trailing comment, and the column to align it to, if any.

    1,    // a          1,    // a          "alpha",  // a
    22,   // b          22,    // b         "gamma",  // b
    3     // new        333    // new       "pi"      // new
    """
    nearest = list(islice(_trailing_comments_near(draft, member), 2))
    if not nearest:
        return " ", max(gaps.neighbouring_columns(member), default=None)
    first, second = nearest[0], nearest[-1]
    padding = gaps.padding_of(draft.grammar, first)
    same_padding = padding == gaps.padding_of(draft.grammar, second)
    if first.comment_column == second.comment_column:
        is_a_column = first.is_aligned or not same_padding or (len(nearest) > 1 and padding != " ")
    else:
        is_a_column = first.is_aligned and not same_padding
    if not is_a_column:
        return padding, None
    return "\t" if padding.endswith("\t") else " ", first.comment_column


def _trailing_comments_near(draft: Draft, member: Member) -> Iterator[Gap]:
    """The gaps in which a comment ends the line of one of a member's siblings, nearest first."""
    for other in islice(siblings(member), _SIBLINGS_SEARCHED):
        gap = gaps.read(draft, member.container, other, whole=False)
        if gap.has_trailing_comment and gap.breaks_line:
            yield gap


# The form of a new comment


def line_marker_for(draft: Draft, member: Member) -> str:
    """The marker for a new line comment: `#` if the nearest comment has it, else the dialect's."""
    form = _form_for(draft, member, "above")
    return "#" if form and form.opener.startswith("#") else draft.dialect.line_marker


def _form_for(draft: Draft, member: Member, side: _Side) -> _Form | None:
    """The form of the nearest comment on this side of a member, or failing that, of any."""
    if not draft.dialect.line_marker:
        return None
    style = Style(draft, member)
    if shown := style.ask(_form_shown, side=side):
        return shown
    # A comment of another sort shows the marker and the space after it, but no frame.
    other = style.ask(_form_shown, side="above" if side == "beside" else "beside")
    other = other or style.ask(_form_of_any_comment)
    if other is not None and other.opener.startswith("/**"):
        return _PLAIN_BLOCK
    return other and other.on_one_line()


def _form_shown(draft: Draft, member: Member, side: _Side) -> _Form | None:
    """The form of a member's own comment. The header is ignored, as its style often differs."""
    container = member.parent
    if container is None or container.is_document:
        return None
    if side == "beside":
        found = comments_in(draft.grammar, gaps.peek(draft, container, member).first_line)
        return form_of(found[0]) if found else None
    gap = gaps.peek(draft, container, member.prev)
    for line in (*gap.above, gap.margin + gap.before_member):
        if found := comments_in(draft.grammar, line):
            return form_of(found[0], lines.indent_of(line.lstrip("\r\n")))
    return None


def _form_of_any_comment(draft: Draft, member: Member) -> _Form | None:
    """The form of a comment in or around a member. A banner or the like shows only its marker."""
    container = member.parent
    if container is None:
        return None
    inside = filled(member) or member.value
    head = inside.head if isinstance(inside, Container) else ""
    texts = [gap_after(container, member.prev), member.gap, member.colon, head]
    comment = first_comment(draft.grammar, *texts)
    if comment is None:
        return None
    if is_free(draft.grammar, comment, in_array=not container.is_object):
        return _PLAIN_BLOCK if is_block(comment) else _Form(line_marker(comment) + " ")
    return form_of(comment)


def written(
    draft: Draft, member: Member, text: str | None, form: _Form | None, line_start: str = "\n"
) -> list[str]:
    """Turn a user's text into comments for a member. Raises `EditError` if that is impossible."""
    if text is None:
        return []
    if not isinstance(text, str):
        raise EditError(f"a comment is a str or None, not {type(text).__name__}")
    try:
        comments = _as_comments(draft.dialect, text, form, line_start)
    except Unwritable as cause:
        path = index.path_of(member)
        raise refusal(
            draft.dialect, path, cause, lambda other: _as_comments(other, text, None, line_start)
        ) from None
    return [draft.encodable(comment, member) for comment in comments]


# Text as comments, which it can never end early


class _Form(NamedTuple):
    """What surrounds a comment's text. A line end in it stands for the start of a new line.

    comment           opener     between     closer
    //a               "//"
    /* a */           "/* "                  " */"
    /**⏎ * a⏎ */      "/**⏎ * "  "⏎ * "      "⏎ */"
    """

    opener: str
    between: str = ""  # the lines of one block. Without it, each line of text is a comment
    closer: str = ""

    def on_one_line(self) -> _Form:
        """This form, or a plain block in place of one that has several lines."""
        return _PLAIN_BLOCK if self.between else self

    def on_several_lines(self) -> _Form:
        """This form, changed so that one block comment can hold several aligned lines."""
        if self.between or not self.closer:
            return self
        return self._replace(between="\n" + " " * len(self.opener))

    def around(self, texts: list[str], line_start: str) -> list[str]:
        """Wrap lines of text in comment markers. A block's later lines start with `line_start`."""
        if not self.between:
            return [self._around_one(text) for text in texts]
        block_lines = (self.opener + self.between.join(texts) + self.closer).split("\n")
        return [line_start.join(line.rstrip() for line in block_lines)]

    def _around_one(self, text: str) -> str:
        if text:
            return self.opener + text + self.closer
        return f"{self.opener.rstrip()} */" if self.closer else self.opener.rstrip()


_PLAIN_BLOCK = _Form("/* ", closer=" */")


def form_of(comment: str, indent: str = "") -> _Form:
    """The form of a comment that starts on a line with this indentation."""
    if not is_block(comment):
        marker = line_marker(comment)
        space = re.match(r" ?(?=\S)", comment.removeprefix(marker))
        return _Form(marker + (space[0] if space else " "))

    first, *later = split_lines(comment[:-2])
    opener = _start_of(r"/\*(?:\*(?!\*))?[ \t]?", first)
    padding = " " if comment[:-2].endswith((" ", "\t")) else ""
    later = [line.removeprefix(indent) for line in later]
    closer = f"\n{later.pop()}*/" if later and not later[-1].strip() else f"{padding}*/"
    text_lines = [line for line in later if line.strip(" \t*")]
    if not text_lines:
        return _Form(opener, closer=" */" if "\n" in closer else closer)
    margin = r"[ \t]*\*[ \t]?" if are_starred(later) else r"[ \t]*"
    between = "\n" + min((_start_of(margin, line) for line in text_lines), key=len)
    starts_below = not first.removeprefix(opener).strip()
    return _Form(opener.rstrip() + between if starts_below else opener, between, closer)


def _start_of(pattern: str, text: str) -> str:
    match = re.match(pattern, text)
    return match[0] if match else ""


def _as_comments(dialect: Dialect, text: str, form: _Form | None, line_start: str) -> list[str]:
    """Turn a text into comments, in `form` if that can hold it exactly. Raises `Unwritable`."""
    if not dialect.line_marker:
        raise NoComments
    texts = [line.rstrip() for line in split_lines(text)]
    for each in _forms_to_try(dialect, form):
        comments = each.around(texts, line_start)
        ends_early = any(is_block(one) and one.find("*/", 2) < len(one) - 2 for one in comments)
        if not ends_early and text_of(comments) == "\n".join(texts):
            break
    for comment in comments:
        dialect.check_comment(comment)
    return comments


def _forms_to_try(dialect: Dialect, form: _Form | None) -> Iterator[_Form]:
    """A form, and then plainer ones. The last holds any text."""
    marker = dialect.line_marker
    if form is not None:
        yield form
        if form.closer:
            yield _PLAIN_BLOCK
        else:
            marker = form.opener.rstrip()
    yield _Form(marker + " ")
