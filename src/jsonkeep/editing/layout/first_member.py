"""The two gaps around the first member of an empty container."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.indentation import closer_indent
from jsonkeep.editing.layout.position import position_of, put_below_key
from jsonkeep.editing.layout.prepared import Members
from jsonkeep.editing.layout.render import Renderer
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import Gap
from jsonkeep.editing.trivia.pieces import comments_in, is_blank
from jsonkeep.syntax.nodes import Container


def first_gaps(
    draft: Draft, container: Container, contents: Members, *, own_line: bool
) -> tuple[Gap, Gap]:
    """The container takes the layout that a new one with these contents would get there."""
    owner = container.holder
    style = Style(draft, owner)
    old = _inside(style, container)
    has_comment_lines = not all(map(is_blank, old.free))
    comments = Gap(
        after_separator=old.after_separator if old.has_trailing_comment else "",
        free=old.free if has_comment_lines else (),
    )
    if not container.has_brackets:
        return comments.with_line_break(style.newline()), Gap().with_line_break(style.newline())

    comments_need_lines = has_comment_lines or (old.has_trailing_comment and old.breaks_line)
    if not own_line and not comments_need_lines:
        position = position_of(draft, owner, gaps.peek(draft, owner.container, owner), contents)
        renderer = Renderer(style, owner)
        is_root_object = container.is_object and owner.container.is_document
        if position.inline or (not is_root_object and renderer.one_line_text(contents, position)):
            return _on_one_line(style, container, old)
        if not old.breaks_line and renderer.starts_below_key(contents, position):
            put_below_key(draft, owner, position.indent)
    return _opened(style, container, old, comments)


def _inside(style: Style, container: Container) -> Gap:
    """An empty container's gap. Comments on the closer's line become a line of their own."""
    gap = gaps.read(style.draft, container, None)
    if not gap.before_member:
        return gap
    return gap._replace(
        free=(*gap.free, gap.margin + gap.before_member.rstrip()),
        before_member="",
        margin=style.newline() + closer_indent(container),
    )


def _on_one_line(style: Style, container: Container, old: Gap) -> tuple[Gap, Gap]:
    """[/* none */]   ->   [/* none */ 1]"""
    padding = style.padding(is_object=container.is_object)
    last_separator = style.trailing_separator(opened=False)
    comments = "".join(c + " " for c in comments_in(style.draft.grammar, old.after_separator))
    if not comments:
        return Gap(margin=padding), Gap(separator=last_separator, margin=padding)
    margin = " " if old.after_separator.startswith(" ") else padding
    before = Gap(margin=margin, before_member=comments)
    return before, Gap(separator=last_separator, margin=old.margin)


def _opened(style: Style, container: Container, old: Gap, comments: Gap) -> tuple[Gap, Gap]:
    """The member goes below the comments, and is indented as the last of them is."""
    newline, outer = style.newline(), closer_indent(container)
    indent = outer + style.unit()
    if comment_lines := [line for line in comments.free if not is_blank(line)]:
        shown = lines.indent_of(comment_lines[-1].lstrip("\r\n"))
        indent = shown if len(shown) > len(outer) else indent
    takes_separators = bool(style.line_separator().trailing)
    after = Gap(separator=style.trailing_separator(opened=True) if takes_separators else "")
    closing_margin = old.margin if old.breaks_line else newline + outer
    return comments.with_line_break(newline + indent), after.with_line_break(closing_margin)
