"""The two gaps around the first member of an empty container."""

from __future__ import annotations

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.below_key import put_below_key
from jsonkeep.editing.layout.frames import Frame
from jsonkeep.editing.layout.indentation import closer_indent
from jsonkeep.editing.layout.position import position_of
from jsonkeep.editing.layout.prepared import Members
from jsonkeep.editing.layout.render import Renderer
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import Gap, Setting, split_gap
from jsonkeep.editing.trivia.pieces import is_blank
from jsonkeep.syntax.nodes import Container


def first_gaps(draft: Draft, slot: Slot, contents: Members, *, own_line: bool) -> tuple[Gap, Gap]:
    """The container takes the layout that a new one with these contents would get there."""
    container = slot.container
    owner = container.holder
    style = Style(draft, owner)
    old = _inside(style, container)
    comments = _comments_to_stay_free(style, slot, old)
    if not container.has_brackets:
        return comments.with_line_break(style.newline()), Gap().with_line_break(style.newline())
    if own_line or old.breaks_line or not is_blank(comments.text):
        return _opened(style, container, old, comments, closer_indent(style, container))

    position = position_of(style, owner, gaps.peek(draft, owner.container, owner), contents)
    renderer = Renderer(style, owner)
    is_root_object = container.is_object and owner.container.is_document
    if position.inline or not (is_root_object or renderer.opens(contents, position)):
        return _on_openers_line(renderer.frame(contents, position._replace(inline=True)))
    frame = renderer.frame(contents, position)
    if not frame.is_opened and not container.is_object:
        return _on_openers_line(frame)
    if renderer.starts_below_key(contents, position):
        put_below_key(style, owner)
        return _opened(style, container, old, comments, closer_indent(style, container))
    return _opened(
        style, container, old, comments, style.closer_indent(position.indent, position.column)
    )


def _inside(style: Style, container: Container) -> Gap:
    """An empty container's gap. Comments on the closer's line become a line of their own."""
    gap = gaps.read(style.draft, container, None)
    if not gap.before_member:
        return gap
    return gap._replace(
        free=(*gap.free, gap.margin + gap.before_member.rstrip()),
        before_member="",
        margin=style.newline() + closer_indent(style, container),
    )


def _comments_to_stay_free(style: Style, slot: Slot, old: Gap) -> Gap:
    """The container's comments, with a blank line after them if the member would own them.

    {                     {
      // yours here  ->     // yours here
    }
                            "a": 1
                          }
    """
    on_openers_line = old.after_separator if old.has_trailing_comment else ""
    if all(map(is_blank, old.free)):
        return Gap(after_separator=on_openers_line)
    setting = Setting(
        style.draft.grammar, member_follows=True, in_array=not slot.container.is_object
    )
    would_be_owned = bool(split_gap(old.free[-1] + style.newline(), setting).above)
    sets_apart = would_be_owned and slot.lines_above is None
    free = (*old.free, style.newline()) if sets_apart else old.free
    return Gap(after_separator=on_openers_line, free=free)


def _on_openers_line(frame: Frame) -> tuple[Gap, Gap]:
    after = Gap(separator=frame.last_separator, margin=frame.tail)
    return Gap(margin=frame.head), after._replace(breaks_line=lines.has_break(frame.tail))


def _opened(
    style: Style, container: Container, old: Gap, comments: Gap, outer: str
) -> tuple[Gap, Gap]:
    """The member goes below the comments, and is indented as the last of them is."""
    newline = style.newline()
    indent = outer + style.unit()
    if comment_lines := [line for line in comments.free if not is_blank(line)]:
        shown = lines.indent_of(comment_lines[-1].lstrip("\r\n"))
        indent = shown if len(shown) > len(outer) else indent
    after = Gap()
    if style.line_separator().trailing:
        after = Gap(separator=style.trailing_separator(opened=True, is_object=container.is_object))
    closing_margin = old.margin if old.breaks_line else newline + outer
    return comments.with_line_break(newline + indent), after.with_line_break(closing_margin)
