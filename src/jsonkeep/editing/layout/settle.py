"""Making a gap fit its neighbours: the one place that knows when commas and line ends are due."""

from __future__ import annotations

from itertools import islice

from jsonkeep.dialects.base import Ending, SpellingContext
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.style import evidence, precedent
from jsonkeep.editing.style.local import Style
from jsonkeep.editing.trivia import gaps, lines
from jsonkeep.editing.trivia.ownership import Gap, ends_in_line_comment, is_blank
from jsonkeep.syntax import data, steps
from jsonkeep.syntax.nodes import Container, Member, member_after


def settle(draft: Draft, container: Container, left: Member | None, gap: Gap) -> None:
    """Store a gap, changed just enough to be valid and to keep each comment with its owner."""
    grammar, right = draft.grammar, member_after(container, left)
    at_end_of_text = right is None and not container.closer
    if not gap.broken and not at_end_of_text:
        free_comment = left is None and right is not None and gap.trails
        if gap.free or gap.above or free_comment or ends_in_line_comment(grammar, gap.post):
            gap = gap.on_line(new_line(draft, container, left))
        elif right is not None and not is_blank(gap.post):
            pre = gap.pre * (not is_blank(gap.pre)) + gap.post.rstrip()
            gap = gap._replace(pre=pre, separator=grammar.separator, post="", lead=gap.lead or " ")
    if left is None or (right is None and not grammar.trailing_separator):
        gap = without_separator(draft, gap)
    if left is not None:
        gap = _after_value(draft, container, left, gap, gap.broken or at_end_of_text)
    gaps.write(draft, container, left, gap)


def _after_value(
    draft: Draft, container: Container, left: Member, gap: Gap, ends_line: bool
) -> Gap:
    grammar, ending = draft.grammar, evidence.ending(draft, left)
    if ending is Ending.LINE_END:
        if gap.trails or not ends_line:
            _respell(draft, left)
        elif gap.separator:
            gap = without_separator(draft, gap)
    elif ending is Ending.SEPARATOR:
        if left.value and not container.is_object:
            _respell(draft, left)
        elif not gap.separator:
            gap = without_separator(draft, gaps.tidied(grammar, gap))
            gap = gap._replace(separator=grammar.separator)
    if gap.separator and not is_blank(gap.lead):
        gap = gap._replace(lead=_blank_lead(draft, gap.lead))
    patterns = steps.inside(grammar, container.is_object)
    if left.next is not None and not gap.separated:
        shared_comments = gap.trails and not gap.broken
        match = patterns.gap.match(gap.text + "x")
        if shared_comments or match is None:
            gap = gap._replace(separator=grammar.separator)
    value, start = left.value, (gap.pre + gap.separator + gap.post)[:1]
    if start == "#" and isinstance(value, str) and not grammar.tag_brackets:
        match = patterns.scalar.match(value + start)
        if match is None or match.end() != len(value):  # the value would run into the comment
            gap = gap._replace(post=" " + gap.post)
    return gap


def _respell(draft: Draft, member: Member) -> None:
    """Write a scalar so that anything may follow it."""
    assert isinstance(member.value, str)
    context = SpellingContext(draft.grammar, Style(draft, member), member.value)
    draft.set(member, "value", draft.dialect.spell(data.value_of(draft.grammar, member), context))


def without_separator(draft: Draft, gap: Gap) -> Gap:
    if not gap.separated:
        return gap
    post = gap.pre.rstrip() + gap.post if gap.trails else ""
    return gap._replace(pre="", separator="", post=post, lead=_blank_lead(draft, gap.lead))


def with_separator(draft: Draft, gap: Gap, wanted: bool) -> Gap:
    if not wanted:
        return without_separator(draft, gap)
    return gap if gap.separated else gap._replace(separator=draft.grammar.separator)


def _blank_lead(draft: Draft, lead: str) -> str:
    """A lead without its separator, and without the line that only the separator stood on."""
    separator = draft.grammar.separator
    if separator not in lead or separator in lines.last_line(lead):
        return lead.replace(separator, " ")
    return lead.partition(separator)[2].lstrip(" \t")


def habitual(draft: Draft, container: Container, left: Member | None) -> Gap:
    """A gap as it would be if the value before it, such as a hole, left a choice of separator."""
    gap = gaps.read_tidy(draft, container, left)
    if left is None or evidence.ending(draft, left) is Ending.ANYTHING:
        return gap
    style = Style(draft, left)
    if left.next is None:
        return with_separator(draft, gap, bool(style.trailing_separator(gap.broken)))
    return with_separator(draft, gap, gap.separated or bool(style.line_separator().trailing))


def outer_indent(container: Container) -> str:
    """The indentation of the line that a container opens on."""
    owner = container.owner
    return lines.indent_of(lines.before_value(owner)) if owner and container.closer else ""


def new_line(draft: Draft, container: Container, left: Member | None) -> str:
    """The line end and indentation for what follows a member, or the opener."""
    right = member_after(container, left)
    style = Style(draft, right or left or container.owner)
    if right is None:
        return style.newline() + outer_indent(container)
    return style.newline() + member_indent(style, container, right)


def member_indent(style: Style, container: Container, near: Member | None) -> str:
    """The indentation of a member on a line of its own, near this one."""
    if near is not None:
        for member in (near, *islice(precedent.siblings(near), 64)):
            gap = gaps.peek(style.draft, container, member.prev)
            if gap.broken:
                return lines.indent_of(lines.last_line(gap.lead))
    return outer_indent(container) + style.unit() if container.closer else ""


def shares_one_line(draft: Draft, container: Container) -> bool:
    """Whether no member of a bracketed container starts a line."""
    members = lines.at_both_ends(container)
    lefts = (member.prev for member in members)
    return bool(container.closer) and not any(gaps.peek(draft, container, m).broken for m in lefts)
