"""The file's header: the comments above the root."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.trivia import gaps
from jsonkeep.editing.trivia.pieces import comments_in, joined, pieces
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member


def header_comments(draft: Draft, root: Member) -> list[str]:
    return comments_in(draft.grammar, _header(draft, root)[1])


def set_header(draft: Draft, root: Member, comments: list[str]) -> None:
    container, old = _header(draft, root)
    header = ""
    if comments:
        # Above a braceless root, only a blank line keeps the header from the first member.
        sets_apart = container.is_braceless_root and draft.grammar.root == "braceless"
        least_line_ends = 2 if sets_apart else 1
        spacing = _spacing_below(draft, old)
        if len(draft.grammar.patterns.newline.findall(spacing)) < least_line_ends:
            spacing = draft.newline * least_line_ends
        header = draft.newline.join(comments) + spacing
    draft.set_head(container, header + container.head[len(old) :])


def _header(draft: Draft, root: Member) -> tuple[Container, str]:
    """The container whose head starts with the header, and that start."""
    container = root.value
    if isinstance(container, str) or container.has_brackets:
        return root.container, root.container.head
    if build(container).first is None:
        return container, container.head
    gap = gaps.read(draft, container, None)
    first_members = "".join((*gap.above, gap.margin, gap.before_member)).lstrip("\r\n")
    return container, container.head.removesuffix(first_members)


def _spacing_below(draft: Draft, header: str) -> str:
    """What follows a header's last comment."""
    parts = pieces(draft.grammar, header)
    comments_at = [position for position, piece in enumerate(parts) if piece.kind == "comment"]
    return joined(parts[comments_at[-1] + 1 :]) if comments_at else ""
