"""Reading and writing the comments that a member owns."""

from __future__ import annotations

from itertools import filterfalse

from jsonkeep.dialects.base import Unwritable
from jsonkeep.dialects.refusal import refusal
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.reflow import enclose, open_up
from jsonkeep.editing.layout.settle import new_line, settle, shares_one_line
from jsonkeep.editing.style import evidence
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.comment_text import as_comments, as_one_block, text_of
from jsonkeep.editing.trivia.ownership import (
    NO_COMMENTS,
    Gap,
    comments_in,
    ends_in_line_comment,
    is_block,
    pieces,
)
from jsonkeep.errors import EditError
from jsonkeep.syntax import index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member


def above(draft: Draft, member: Member) -> list[str]:
    """The comments above a member and before it on its line. The root's are the header."""
    container = _parent(member)
    if container.owner is None:
        return comments_in(draft.grammar, _header(draft, member)[1])
    gap = gaps.read(draft, container, member.prev)
    return comments_in(draft.grammar, *gap.above, gap.before)


def beside(draft: Draft, member: Member) -> list[str]:
    """The comments after a member on its line, with their continuation lines."""
    gap = gaps.read(draft, _parent(member), member)
    return comments_in(draft.grammar, gap.pre, gap.post, *gap.continued)


def set_above(draft: Draft, member: Member, text: str | None) -> None:
    container, old = _parent(member), above(draft, member)
    if text == text_of(old):
        return
    model = _model(draft, member, old, False)
    comments = _comments(draft, member, text, model)
    if container.owner is None:
        _set_header(draft, member, as_one_block(comments, model, draft.newline))
        return
    gap = gaps.read_tidy(draft, container, member.prev)
    on_its_line = not gap.broken or bool(gap.before and not gap.above)
    on_its_line = on_its_line and len(comments) == 1 and is_block(comments[0])
    before = comments.pop() + " " if on_its_line else ""
    with gaps.keeping_columns(draft, member):
        settle(draft, container, member.prev, gap._replace(above=(), before=before))
    add_above(draft, member, comments, model)


def introduce(draft: Draft, member: Member, text: str) -> None:
    """Comment a new member, below any comments that its container held."""
    if not above(draft, member):
        set_above(draft, member, text)
    else:
        model = _model(draft, member, [], False)
        add_above(draft, member, _comments(draft, member, text, model), model)


def add_above(draft: Draft, member: Member, comments: list[str], model: str | None = None) -> None:
    """Put comments on lines of their own, directly above a member."""
    container = _parent(member)
    if not comments:
        return
    if shares_one_line(draft, container):
        open_up(draft, container)
    gap = gaps.read_tidy(draft, container, member.prev)
    line_start = new_line(draft, container, member.prev)
    added = (line_start + comment for comment in as_one_block(comments, model, line_start))
    with gaps.keeping_columns(draft, member):
        settle(draft, container, member.prev, gap._replace(above=(*gap.above, *added)))


def set_beside(draft: Draft, member: Member, text: str | None) -> None:
    old = beside(draft, member)
    if text == text_of(old):
        return
    if isinstance(member.value, Container) and not member.value.closer:
        enclose(draft, member)
    model = _model(draft, member, old, True)
    comments = _comments(draft, member, text, model)
    if len(comments) > 1 and is_block(comments[0]):  # only line comments can continue one
        comments = _comments(draft, member, text, None)
    put_beside(draft, member, comments)


def put_beside(draft: Draft, member: Member, comments: list[str]) -> None:
    """Replace a member's trailing comments. Line comments after the first continue it, below."""
    container = _parent(member)
    blocks, others = list(filter(is_block, comments)), list(filterfalse(is_block, comments))
    # A hole has no text for a comment to follow, so its comment follows its comma and ends a line.
    after_comma = bool(comments and member.next and member.value == "" and not member.tags)
    if (others or after_comma) and shares_one_line(draft, container):
        open_up(draft, container)
    old = gaps.read_tidy(draft, container, member)
    gap = old.with_left(NO_COMMENTS)
    if comments:
        padding = old.post[: len(old.post) - len(old.post.lstrip())] if old.trails else ""
        column = old.column if old.trails else max(gaps.padded_columns(member), default=None)
        newline = Style(draft, member).newline()
        gap = gap._replace(
            post=(padding or " ") + " ".join(blocks + others[:1]),
            continued=tuple(newline + comment for comment in others[1:]),
            column=column,
            aligned=old.aligned or not old.trails,
        )
        if gap.continued and not gap.broken and not (member.next or container.closer):
            gap = gap.on_line(newline)
        elif after_comma and not gap.broken:
            gap = gap.on_line(new_line(draft, container, member))
    with gaps.keeping_columns(draft, member, whole=False):
        settle(draft, container, member, gap)


def adopt(draft: Draft, member: Member, comments: list[str]) -> None:
    """Keep with a member the comments from between tokens that it no longer has."""
    if comments:
        put_beside(draft, member, comments + beside(draft, member))


def needs_own_line(draft: Draft, comments: Gap) -> bool:
    """Whether a member with these comments cannot share a line."""
    return bool(comments.above) or ends_in_line_comment(draft.grammar, comments.post)


def _parent(member: Member) -> Container:
    assert member.parent is not None
    return member.parent


def _model(draft: Draft, member: Member, old: list[str], trailing: bool) -> str | None:
    """The comment whose marker a new one takes."""
    style = Style(draft, member)
    if old or not draft.dialect.line_marker:
        return old[0] if old else None
    if shown := style.ask(evidence.comment, trailing):
        return shown
    # A comment of another sort, such as a header, shows the marker but not the shape.
    other = style.ask(evidence.comment, not trailing) or style.ask(evidence.comment, None)
    return "/* */" if other and is_block(other) else other


def _comments(draft: Draft, member: Member, text: str | None, model: str | None) -> list[str]:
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


def _header(draft: Draft, root: Member) -> tuple[Container, str]:
    """The container whose head starts with the header, and that start."""
    container = root.value
    if isinstance(container, str) or container.closer:
        return _parent(root), _parent(root).head
    if build(container).first is None:
        return container, container.head
    gap = gaps.read(draft, container, None)
    owned = "".join((*gap.above, gap.lead, gap.before)).lstrip("\r\n")
    return container, container.head.removesuffix(owned) if owned else container.head


def _set_header(draft: Draft, root: Member, comments: list[str]) -> None:
    container, old = _header(draft, root)
    parts, newline = pieces(draft.grammar, old), draft.newline
    last = max((place for place, (kind, _) in enumerate(parts) if kind == "comment"), default=-1)
    spacing = "".join(text for _, text in parts[last + 1 :]) if last >= 0 else ""
    # Above a braceless root, only a blank line keeps the header from the first member.
    braceless = container.owner is not None and draft.grammar.root == "braceless"
    if len(draft.grammar.patterns.newline.findall(spacing)) < 1 + braceless:
        spacing = newline * (1 + braceless)
    header = newline.join(comments) + spacing if comments else ""
    draft.set(container, "head", header + container.head[len(old) :])
