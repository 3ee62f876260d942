"""Reading and writing the comments that a member owns."""

from __future__ import annotations

from jsonkeep.dialects.base import Unwritable
from jsonkeep.dialects.refusal import refusal
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.braceless import enclose
from jsonkeep.editing.layout.indentation import new_line
from jsonkeep.editing.layout.opening import open_if_on_one_line
from jsonkeep.editing.layout.settle import settle
from jsonkeep.editing.operations.header import header_comments, set_header
from jsonkeep.editing.style.evidence import punctuation
from jsonkeep.editing.style.evidence.punctuation import CommentSide
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import columns, gaps
from jsonkeep.editing.trivia.comment_text import as_comments, as_one_block, text_of
from jsonkeep.editing.trivia.ownership import NO_COMMENTS, Gap
from jsonkeep.editing.trivia.pieces import comments_in, is_block
from jsonkeep.errors import EditError
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Member

# Above a member


def above(draft: Draft, member: Member) -> list[str]:
    """The comments above a member and before it on its line. The root's are the header."""
    if member.container.is_document:
        return header_comments(draft, member)
    gap = gaps.read(draft, member.container, member.prev)
    return comments_in(draft.grammar, *gap.above, gap.before_member)


def set_above(draft: Draft, member: Member, text: str | None) -> None:
    container = member.container
    old = above(draft, member)
    if text == text_of(old):
        return
    model = old[0] if old else model_comment(draft, member, "above")
    comments = written(draft, member, text, model)
    if container.is_document:
        set_header(draft, member, as_one_block(comments, model, draft.newline))
        return

    gap = gaps.read_tidy(draft, container, member.prev)
    # One block stays on the member's line, if that is shared, or if the old comment was there.
    belongs_on_its_line = not gap.breaks_line or bool(gap.before_member and not gap.above)
    on_its_line = ""
    if belongs_on_its_line and len(comments) == 1 and is_block(comments[0]):
        on_its_line = comments.pop() + " "
    with gaps.keeping_columns(draft, member):
        settle(draft, container, member.prev, gap._replace(above=(), before_member=on_its_line))
    add_above(draft, member, comments, model)


def introduce(draft: Draft, member: Member, text: str) -> None:
    """Comment a new member, below any comments that were there before it."""
    if not above(draft, member):
        set_above(draft, member, text)
    else:
        model = model_comment(draft, member, "above")
        add_above(draft, member, written(draft, member, text, model), model)


def add_above(draft: Draft, member: Member, comments: list[str], model: str | None = None) -> None:
    """Put comments on lines of their own, directly above a member."""
    container = member.container
    if not comments:
        return
    open_if_on_one_line(draft, container)
    gap = gaps.read_tidy(draft, container, member.prev)
    line_start = new_line(draft, container, member.prev)
    added = (line_start + comment for comment in as_one_block(comments, model, line_start))
    with gaps.keeping_columns(draft, member):
        settle(draft, container, member.prev, gap._replace(above=(*gap.above, *added)))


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
    model = old[0] if old else model_comment(draft, member, "trailing")
    comments = written(draft, member, text, model)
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
    """New comments start where the old ones did, or else in the column of their neighbours."""
    gap = old.with_left_comments(NO_COMMENTS)
    if old.has_trailing_comment:
        padding = old.after_separator.removesuffix(old.after_separator.lstrip())
        gap = gap._replace(comment_column=old.comment_column, is_aligned=old.is_aligned)
    else:
        padding = ""
        column = max(columns.neighbouring_columns(member), default=None)
        gap = gap._replace(comment_column=column, is_aligned=True)
    blocks = [comment for comment in comments if is_block(comment)]
    line_comments = [comment for comment in comments if not is_block(comment)]
    newline = Style(draft, member).newline()
    return gap._replace(
        after_separator=(padding or " ") + " ".join(blocks + line_comments[:1]),
        continued=tuple(newline + comment for comment in line_comments[1:]),
    )


def adopt(draft: Draft, member: Member, comments: list[str]) -> None:
    """Keep with a member the comments from between tokens that it no longer has."""
    if comments:
        put_beside(draft, member, comments + beside(draft, member))


# New comments


def model_comment(draft: Draft, member: Member, side: CommentSide) -> str | None:
    """The nearest comment whose marker a new one takes."""
    if not draft.dialect.line_marker:
        return None
    style = Style(draft, member)
    if shown := style.ask(punctuation.comment, side=side):
        return shown
    # A comment of another sort, such as a header, shows the marker but not the shape.
    other = style.ask(punctuation.comment, side="above" if side == "trailing" else "trailing")
    other = other or style.ask(punctuation.comment, side="anywhere")
    return "/* */" if other and is_block(other) else other


def written(draft: Draft, member: Member, text: str | None, model: str | None) -> list[str]:
    """A user's text as comments for a member, or an error that says why it cannot be."""
    if text is None:
        return []
    if not isinstance(text, str):
        raise EditError(f"a comment is a str or None, not {type(text).__name__}")
    try:
        comments = as_comments(draft.dialect, text, model)
    except Unwritable as cause:
        path = index.path_of(member)
        raise refusal(draft.dialect, path, cause, lambda d: as_comments(d, text, None)) from None
    return [draft.encodable(comment, member) for comment in comments]
