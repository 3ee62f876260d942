"""Every comment of a document: where it is stored, whose it is, and where it lies in the text.

The tree has no node for a comment. It is part of a **site**: a gap, a colon, or another string of
a node. The index divides each site into **items**, which are a comment and the text before it. The
last item has no comment.

    ,⏎  // one⏎  /* two */ "b"          lead ",⏎  "     text "// one"
                                        lead "⏎  "      text "/* two */"
                                        lead " "

An edit of one comment updates the index, so that a loop over all of them takes linear time. After
any other edit the sites that changed are read again, and their comments are recognised by their
owners and their text.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import pairwise
from threading import RLock
from typing import Literal, NamedTuple

from attrs import Factory, define

from jsonkeep.core.problems import Span
from jsonkeep.editing.comments import header_of
from jsonkeep.model.draft import Draft, positions
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.grammar import end_of
from jsonkeep.syntax.nodes import Container, Member, Tag, chain, member_after, text_before_value
from jsonkeep.syntax.ruler import Ruler
from jsonkeep.syntax.steps import tag_end
from jsonkeep.trivia import gaps
from jsonkeep.trivia.lines import has_break
from jsonkeep.trivia.ownership import is_free, markers_in
from jsonkeep.trivia.pieces import comments_in, may_hold_comment, split_lines, text_of

_READING = RLock()  # reading a comment may update the index, and threads may read at once
_LONGEST_READ_AGAIN = 1000  # characters. A longer gap's owners are updated in place


class Place(NamedTuple):
    """The address of one string in the tree, such as a member's gap or colon."""

    container: Container
    member: Member | None  # None for the gap after the opener
    field: Literal["gap", "key", "colon", "opening", "value", "closing"]
    tag: int = 0  # whose opening or closing it is

    @property
    def right(self) -> Member | None:
        """The member after a gap."""
        return member_after(self.container, self.member) if self.field == "gap" else None

    def read(self) -> str | Container:
        if self.member is None:
            return self.container.head
        holder: Member | Tag = self.member
        if self.field in Tag._fields:
            if self.tag >= len(self.member.tags):
                return ""
            holder = self.member.tags[self.tag]
        text: str | Container = getattr(holder, self.field)
        return text


@define(eq=False)
class Item:
    """A comment, and the text between it and the comment before it in its site."""

    site: Site | None  # None once the comment is gone
    number: int  # in its site. Removing others does not change it
    lead: str
    text: str  # with its markers. It may have been assigned several comments
    prev: Item | None = None
    next: Item | None = None
    owner: Member | None = None  # when its site was last read


@define(eq=False)
class Site:
    """A string of the tree that has comments."""

    place: Place
    right: Member | None  # that followed it when it was read
    items: list[Item] = Factory(list)
    # In a gap, the items before the first number are the left member's, and those from the second
    # on are the right member's.
    bounds: tuple[int, int] | None = None
    has_several_in_one: bool = False  # an item's text is several comments
    # These two can be worked out from the items, and so an undo only forgets them.
    text: str | None = None
    ruler: Ruler | None = None

    def parts(self) -> list[str]:
        return [part for item in self.items for part in (item.lead, item.text)]

    def offset_of(self, item: Item) -> int:
        """Where an item's lead starts in this site."""
        if self.ruler is None:
            self.ruler = Ruler(self.parts())
        return self.ruler.offset(2 * item.number)

    def is_current(self, draft: Draft) -> bool:
        """Whether the document still has this text, between the same members."""
        if self.text is None:
            self.text = "".join(self.parts())
        container, member, *_ = place = self.place
        if member is not None and member.parent is not container:
            return False
        owner = container.owner
        is_held = owner is None or (owner.value is container and draft.holds(owner))
        return is_held and place.right is self.right and place.read() == self.text


def comment_index(draft: Draft) -> CommentIndex:
    with _READING:
        if draft.comment_index is None:
            draft.comment_index = CommentIndex(draft)
    index: CommentIndex = draft.comment_index
    return index


class CommentIndex:
    """The comments of one draft."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._sites: list[Site] = []
        # The whole text as one ruler, and the number there of each site's first part.
        self._ruler = Ruler([""])
        self._first_parts: dict[Site, int] = {}
        self._ruler_version: int | None = None  # of the draft

    def items(self) -> list[Item]:
        """One item for each comment, in source order."""
        with _READING:
            self._refresh(divides=True)
            return [item for site in self._sites for item in site.items if item.text]

    def site_of(self, item: Item) -> Site | None:
        """Where a comment is now, or None if it is gone."""
        with _READING:
            if item.site is not None and not item.site.is_current(self.draft):
                self._refresh()
            return item.site

    def span(self, item: Item) -> Span:
        with _READING:
            if self._ruler_version != self.draft.version:
                self._refresh()
                self._measure()
            assert item.site is not None
            return self._ruler.span(self._first_parts[item.site] + 2 * item.number + 1)

    def owner(self, site: Site, item: Item) -> Member | None:
        if len(site.text or "") <= _LONGEST_READ_AGAIN or site.bounds is None:
            site.bounds = _read_bounds(self.draft, site)
        return _owner_by_bounds(site, item)

    # Reading the tree

    def _refresh(self, *, divides: bool = False) -> None:
        """Read changed sites again. With `divides`, also split items with several comments."""
        draft = self.draft
        kept = {
            site.place: site
            for site in self._sites
            if site.is_current(draft) and not (divides and site.has_several_in_one)
        }
        places = (p for p in _places_in(draft, draft.document) if _may_have_comment(p))
        sites = [site for p in places if (site := kept.get(p) or _read_site(draft, p))]
        if sites == self._sites:
            return
        old = [site for site in self._sites if site.place not in kept]
        _reuse_items(draft, old, [site for site in sites if site.place not in kept])
        draft.record(self, "_sites", sites)
        self._ruler_version = None

    def _measure(self) -> None:
        text = positions(self.draft).lines.text
        parts: list[str] = []
        end = 0
        self._first_parts = {}
        for site in self._sites:
            start = _start_of(self.draft, site.place)
            parts.append(text[end:start])
            self._first_parts[site] = len(parts)
            parts += site.parts()
            end = start + len(site.text or "")
        self._ruler = Ruler(parts)
        self._ruler_version = self.draft.version

    # Writing

    def write(self, site: Site, item: Item, lead: str, text: str, following: str) -> None:
        """Replace a comment and the text on both sides. With no text, the comment is removed."""
        draft, below = self.draft, item.next
        assert below is not None
        is_measured = self._ruler_version == draft.version
        start = site.offset_of(item)
        end = start + len(item.lead) + len(item.text) + len(below.lead)
        _splice(draft, site.place, start, end, lead + text + following)

        draft.forget_on_undo(site, "text")
        draft.forget_on_undo(site, "ruler")
        draft.forget_on_undo(site, "bounds")
        site.text = str(site.place.read())
        draft.record(item, "lead", lead)
        draft.record(item, "text", text)
        draft.record(below, "lead", following)
        assert site.ruler is not None
        first = 2 * item.number
        for number, part in ((first, lead), (first + 1, text), (2 * below.number, following)):
            site.ruler.replace(number, part)
            if is_measured:
                self._ruler.replace(self._first_parts[site] + number, part)
        if is_measured:
            self._ruler_version = draft.version

        if not text:
            draft.record(item, "site", None)
            draft.record(below, "prev", item.prev)
            if item.prev is not None:
                draft.record(item.prev, "next", below)
        elif len(comments_in(draft.grammar, text)) > 1:
            draft.record(site, "has_several_in_one", True)
        _update_bounds(draft, site, item)


def _splice(draft: Draft, place: Place, start: int, end: int, text: str) -> None:
    container, member, field, tag = place
    if member is None:
        draft.splice(container, "head", start, end, text)
    elif field not in Tag._fields:
        draft.splice(member, field, start, end, text)
    else:
        old, tags = str(place.read()), list(member.tags)
        tags[tag] = tags[tag]._replace(**{field: old[:start] + text + old[end:]})
        draft.set_tags(member, tuple(tags))


# Finding the sites


def _places_in(draft: Draft, container: Container) -> Iterator[Place]:
    """The strings inside a container in which the dialect allows a comment, in source order."""
    has_parts = bool(draft.grammar.part)  # so comments may lie inside a key or a scalar
    yield Place(build(container), None, "gap")
    for member in chain(container):
        if has_parts or not container.is_object:  # an element's key is that of a hidden property
            yield Place(container, member, "key")
        yield Place(container, member, "colon")
        tags = range(len(member.tags))
        yield from (Place(container, member, "opening", tag) for tag in tags)
        if isinstance(member.value, Container):
            yield from _places_in(draft, member.value)
        elif has_parts:
            yield Place(container, member, "value")
        yield from (Place(container, member, "closing", tag) for tag in reversed(tags))
        yield Place(container, member, "gap")


def _may_have_comment(place: Place) -> bool:
    return may_hold_comment(str(place.read()))


def _read_site(draft: Draft, place: Place) -> Site | None:
    """The site at a place, or None if it has no comment."""
    grammar, text = draft.grammar, str(place.read())
    start, stop = 0, len(text)
    if place.field == "opening":
        start = tag_end(grammar, text)
    elif place.field == "key" and text and not place.container.is_object:
        stop = end_of(grammar.patterns.trivia, text, 1)  # between a `#` and its name
    site = Site(place, place.right, text=text)
    end = 0
    for piece in grammar.patterns.piece.finditer(text, start, stop):
        if piece.lastgroup == "comment":
            site.items.append(Item(site, len(site.items), text[end : piece.start()], piece[0]))
            end = piece.end()
    if not site.items:
        return None
    site.items.append(Item(site, len(site.items), text[end:], ""))
    site.bounds = _read_bounds(draft, site)
    for item in site.items:
        item.owner = _owner_by_bounds(site, item)
        draft.forget_on_undo(item, "site")  # as the index then forgets this site
    return site


def _start_of(draft: Draft, place: Place) -> int:
    """The offset of a place in the document's text."""
    container, member, field, tag = place
    measured = positions(draft)
    if member is None:
        owner = container.owner
        before = 0 if owner is None else measured.start(owner) + len(text_before_value(owner))
        return before + len(container.opener)
    if field == "key":
        return measured.start(member)
    start, end = measured.extent(member)
    if field == "colon":
        return start - len(member.colon)
    if field == "closing":
        return end - sum(len(each.closing) for each in member.tags[: tag + 1])
    if field == "gap":
        return end
    outer_tags = member.tags[:tag] if field == "opening" else member.tags
    return start + sum(len(each.opening) for each in outer_tags)


def _reuse_items(draft: Draft, old_sites: list[Site], new_sites: list[Site]) -> None:
    """Reuse each old item for the same comment in the new sites, so users' handles stay valid.

    A comment is the same if it has the same owner and text, or failing that the same text. Equal
    comments are paired in order, but only if there are as many as before.
    """
    old, new = (
        [item for site in sites for item in site.items if item.text]
        for sites in (old_sites, new_sites)
    )

    def words(item: Item) -> str | None:
        return text_of(comments_in(draft.grammar, item.text)[:1])

    keys: list[Callable[[Item], Hashable]] = [lambda item: (item.owner, words(item)), words]
    for key in keys if old else ():
        groups: dict[Hashable, tuple[list[Item], list[Item]]] = defaultdict(lambda: ([], []))
        for side, items in enumerate((old, new)):
            for item in items:
                groups[key(item)][side].append(item)
        pairs = {
            was: now
            for olds, news in groups.values()
            if len(olds) == len(news)
            for was, now in zip(olds, news, strict=True)
        }
        for was, now in pairs.items():
            assert now.site is not None
            now.site.items[now.number] = was
            for field in ("site", "number", "lead", "text", "owner"):
                draft.record(was, field, getattr(now, field))
        old = [item for item in old if item not in pairs]
        new = [item for item in new if item.site and item.site.items[item.number] is item]
    for item in old:
        draft.record(item, "site", None)
    for site in new_sites:
        draft.record(site.items[0], "prev", None)
        for above, below in pairwise(site.items):
            draft.record(above, "next", below)
            draft.record(below, "prev", above)


# Whose a comment is


def _owner_by_bounds(site: Site, item: Item) -> Member | None:
    assert site.bounds is not None
    container, member, *_ = site.place
    left_until, right_from = site.bounds
    if item.number < left_until:
        return member or container.owner  # only a header has no member on its left
    return site.right if item.number >= right_from else None


def _read_bounds(draft: Draft, site: Site) -> tuple[int, int]:
    """The item numbers at which the left member's comments end and the right member's begin."""
    grammar, count = draft.grammar, len(site.items)
    container, left, field, _ = site.place
    if field != "gap":
        return count, count
    if container.is_document and left is None:
        return 0, 0  # the header
    gap = gaps.read(draft, container, left)
    of_left = comments_in(grammar, gap.first_line, *gap.continued) if left else []
    if left is None and container.is_braceless_root:
        of_left = comments_in(grammar, header_of(draft, container.holder)[1])
    of_right = comments_in(grammar, *gap.above, gap.before_member)
    # The number of the item that has each comment, and then that of the last item.
    numbers = [item.number for item in site.items for _ in comments_in(grammar, item.text)]
    numbers.append(count - 1)
    return numbers[len(of_left)], numbers[-1 - len(of_right)]


def _update_bounds(draft: Draft, site: Site, edited: Item) -> None:
    """Keep a long gap's `bounds` true after an edit, without reading all of the gap again.

    A member owns the comments above it, up to the first blank line or free comment.
    """
    if site.bounds is None or not site.right or site.place.container.is_document:
        return
    left_until, right_from = site.bounds
    below = edited.next
    assert below is not None

    def is_set_apart(item: Item) -> bool:
        assert item.next is not None
        lines_below = len(split_lines(item.next.lead)) - 1
        if not lines_below and not item.next.text:
            return False  # it is on the member's line
        in_array = not site.place.container.is_object
        comments = comments_in(draft.grammar, item.text)
        is_apart = lines_below > 1 or bool(markers_in(draft.baseline, item.text))
        return is_apart or any(is_free(draft.grammar, c, in_array=in_array) for c in comments)

    if edited.number >= right_from and edited.text and is_set_apart(edited):
        right_from = below.number
    elif edited.number < right_from <= below.number:  # it was the lowest that is not the member's
        item = edited if edited.text else edited.prev
        while item and item.number >= left_until and not is_set_apart(item):
            if item.prev is None and not has_break(item.lead) and site.place.container.has_brackets:
                break  # it follows the opener
            right_from, item = item.number, item.prev
    site.bounds = left_until, right_from
