"""Rewriting or removing any one comment, whether a member owns it or not."""

from __future__ import annotations

import re

from jsonkeep.editing.comment_index import CommentIndex, Item, Site
from jsonkeep.editing.comments import form_of, written
from jsonkeep.model.draft import Draft
from jsonkeep.trivia import lines
from jsonkeep.trivia.pieces import comments_in, is_block, lines_of, split_lines, text_of

_SPACES = " \t"
_LINE_END = r"(?:\r\n?|[\n\u2028\u2029])"
_BLANK_LINE = rf"[ \t]*+{_LINE_END}"
_rest_of_line = re.compile(_BLANK_LINE).match
_blank_lines = re.compile(rf"(?:{_BLANK_LINE})*+").match


def rewrite(index: CommentIndex, site: Site, item: Item, text: str) -> None:
    """Give a comment a new text. Where its form cannot hold that, it becomes line comments."""
    draft = index.draft
    assert item.next is not None
    lead, following = item.lead, item.next.lead
    line = _line_before(site, item)
    indent = line[: len(line) - len(line.lstrip(_SPACES))]
    old = comments_in(draft.grammar, item.text)
    form = form_of(old[0], indent).on_several_lines()
    member = site.place.member or site.right or site.place.container.holder
    newline = _newline_near(draft, item)
    comments = written(draft, member, text, form, newline + indent)
    below = newline + lines.padded_to(lines.width(line), indent)
    if same_shape := _with_lines_replaced(draft, old, text_of(comments) or ""):
        comments = same_shape
    if not is_block(comments[-1]) and not _ends_line(site, item):
        if line != indent and site.right and index.owner(site, item) is site.right:
            below = newline + indent  # or the member before it would own it
            lead = lead.rstrip(_SPACES) + below
        following = newline + indent + following.lstrip(_SPACES)
    new = draft.dialect.with_safe_line_ends(below.join(comments))
    index.write(site, item, lead, new, following)


def _with_lines_replaced(draft: Draft, old: list[str], text: str) -> list[str] | None:
    """A comment with only the text of its lines replaced, if it then reads as the new text.

    That keeps all of its spacing: `/* Old.      */` becomes `/* New.      */`.
    """
    old_lines, new_lines = lines_of(old[0]), split_lines(text)
    if len(old) > 1 or len(old_lines) != len(new_lines):
        return None
    done, rest = old[0][:1], old[0][1:]
    for old_line, new_line in zip(old_lines, new_lines, strict=True):
        if old_line:
            before, _, rest = rest.partition(old_line)
            done += before + new_line
    comment = done + rest
    is_one_comment = draft.grammar.patterns.comment.match(comment)
    if not is_one_comment or is_one_comment[0] != comment or text_of([comment]) != text:
        return None
    return [comment] if is_block(comment) == is_block(old[0]) else None


def remove(index: CommentIndex, site: Site, item: Item) -> None:
    """Remove a comment with its padding, or with its line if it is alone there."""
    assert item.next is not None
    before, after = item.lead.rstrip(_SPACES), item.next.lead.lstrip(_SPACES)
    starts_text = not before and _is_at_start(site, item) and not site.place.container.has_brackets
    starts_line = starts_text or index.draft.grammar.patterns.newline.match(before[-1:]) is not None
    if not _ends_line(site, item):
        left = _on_shared_line(index.draft, site, item, starts_line=starts_line)
    elif starts_line:
        left = _without_its_line(site, item)
    elif _is_continued(index, site, item):
        left = item.lead  # the next line moves up, or it would pass to another member
    else:
        left = before + after
    index.write(site, item, "", "", left)


def _without_its_line(site: Site, item: Item) -> str:
    """The text that remains when a comment's line is removed.

    Blank lines are dropped if they would be doubled, or would come next to a bracket.
    """
    assert item.next is not None
    above, below = item.lead.rstrip(_SPACES), item.next.lead
    if not (line_end := _rest_of_line(below)):
        return above  # at the end of the text
    below = below[line_end.end() :]
    blanks_below = _blank_lines(below)
    assert blanks_below is not None
    rest = below[blanks_below.end() :]
    # The text above, up to the end of its last line that is not blank.
    first_line_end = _rest_of_line(above, len(above.rstrip()))
    upper = above[: first_line_end.end()] if first_line_end else above
    has_blank_above = upper != above
    if has_blank_above and _is_at_end(site, item) and not rest.strip():
        return upper + below
    if has_blank_above or (_is_at_start(site, item) and not above.strip()):
        return above + rest
    return above + below


def _on_shared_line(draft: Draft, site: Site, item: Item, *, starts_line: bool) -> str:
    """The text that remains when a block comment is removed from the middle of a line.

    [1 /* a */, /* b */ 2 /* c */]   ->   [1, 2]
    """
    assert item.next is not None
    lead, following = item.lead, item.next.lead
    precedes_mark = bool(following.strip()) and not following[0].isspace()
    if not starts_line and (precedes_mark or _is_at_end(site, item)):
        return lead.rstrip(_SPACES) + following
    left = lead + following.lstrip(_SPACES)
    is_between_members = site.place.member is not None and site.right is not None
    if not left and is_between_members and draft.grammar.element_break:
        return " "  # the comment was all that kept them apart
    return left


def _is_continued(index: CommentIndex, site: Site, item: Item) -> bool:
    """Whether the comment below a trailing one belongs to the same member."""
    below, left = item.next, site.place.member
    if below is None or not below.text or left is None or site.place.field != "gap":
        return False
    return not below.lead.strip() and index.owner(site, below) is left


# The surroundings of a comment


def _line_before(site: Site, item: Item) -> str:
    """The text before a comment on its line. Inside a member, it is only the indentation."""
    end = site.offset_of(item) + len(item.lead)
    text = (site.text or "")[max(end - lines.REACH, 0) : end]
    container, member, field, _ = site.place
    if lines.has_break(text) or end > lines.REACH:
        return lines.last_line(text)
    if member is not None:
        return (lines.before_gap(member) if field == "gap" else lines.before_member(member)) + text
    if container.has_brackets:
        return lines.before_value(container.holder) + container.opener + text
    return text


def _newline_near(draft: Draft, item: Item) -> str:
    assert item.next is not None
    nearest = re.search(r"\r?\n", item.next.lead + item.lead)
    return nearest[0] if nearest else draft.newline


def _ends_line(site: Site, item: Item) -> bool:
    assert item.next is not None
    line_end = site.place.container.source.grammar.patterns.newline
    after = item.next.lead.lstrip(_SPACES)
    ends_text = not after and _is_at_end(site, item) and not site.place.container.has_brackets
    return ends_text or line_end.match(after) is not None


def _is_at_start(site: Site, item: Item) -> bool:
    """Whether a comment is the first after an opener, or in the text."""
    return site.place.member is None and item.prev is None


def _is_at_end(site: Site, item: Item) -> bool:
    """Whether a comment is the last before a closer, or in the text."""
    is_last = item.next is site.items[-1]
    return is_last and site.place.field == "gap" and site.right is None
