"""The tree. Every character of a text lies in exactly one string field of one node."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from attrs import Factory, define

from jsonkeep.syntax.grammar import Grammar

if TYPE_CHECKING:
    from jsonkeep.syntax.folds import Folds

Key = str | bytes  # bytes only in DJON, for a key that is not UTF-8
Step = Key | int  # of a path


class _Placeholder(str):
    """A marker string. Compare it with `is`, so that no text in a file can be taken for it."""


# The value of a member that is being inserted, until its text is known.
PENDING = _Placeholder("\0")


@define(eq=False, repr=False)
class Source:
    """A valid text, with the extent of each bracketed container, in order of opening."""

    grammar: Grammar
    text: str
    starts: array[int] = Factory(lambda: array("I"))
    ends: array[int] = Factory(lambda: array("I"))


class Tag(NamedTuple):
    """The text on either side of a tagged value: `_Date( ` and ` )`, or `$f32 ` and nothing."""

    opening: str
    closing: str


@define(eq=False, repr=False, weakref_slot=False)
class Member:
    """A key, a colon, a value inside its tags, and the gap after them.

    An array's element and the root have no key. A removed member has no parent.
    """

    parent: Container | None
    prev: Member | None
    name: Key | None  # the key's value
    key: str
    colon: str  # with the trivia on both sides
    value: str | Container  # a scalar is its text; a hole's is empty
    gap: str  # up to the next member or the closer, with the separator
    tags: tuple[Tag, ...] = ()  # outermost first
    next: Member | None = None
    rank: int = 0  # increases along an array, so that an element can find its position

    @property
    def container(self) -> Container:
        """The parent of a member that is known to have one."""
        assert self.parent is not None
        return self.parent

    @property
    def is_hole(self) -> bool:
        """Whether it is JSON-Z's empty array slot, as in `[1, , 3]`."""
        return self.value == "" and not self.tags

    @property
    def is_pending(self) -> bool:
        """Whether it is being inserted, and has no value yet."""
        return self.value is PENDING


@define(eq=False, repr=False, weakref_slot=False)
class KeyIndex:
    """An object's members by key. See `index.py`."""

    members: dict[Any, Member]
    shadowed: dict[Any, list[Member]]  # the earlier members with each repeated key
    in_order: bool = True  # whether `members` is in the object's order


@define(eq=False, repr=False, weakref_slot=False)
class Container:
    """An opener, the gap after it, a chain of members, and a closer.

    Until it is built, only its extent in the source is known. Until it is dirty, that slice
    is its text. A braceless root has no brackets. Nor has the document, which is a container
    of one member, the root; its opener is the byte order mark, if there is one.
    """

    owner: Member | None  # None for the document
    source: Source
    start: int
    end: int
    opener: str
    closer: str
    is_object: bool
    built: bool = False
    dirty: bool = False
    head: str = ""
    first: Member | None = None
    last: Member | None = None
    index: KeyIndex | list[Member] | None = None  # made when needed, so None forgets it
    folds: Folds | None = None  # if it is so wide that its members are built a run at a time
    view: Any = None  # the layer above's handle on this container

    @property
    def is_document(self) -> bool:
        """Whether it is the outermost node, whose one member is the root."""
        return self.owner is None

    @property
    def has_brackets(self) -> bool:
        """Whether it has brackets, which the document and a braceless root lack."""
        return bool(self.closer)

    @property
    def is_braceless_root(self) -> bool:
        return not self.has_brackets and not self.is_document

    @property
    def holder(self) -> Member:
        """The owner of a container that is known not to be the document."""
        assert self.owner is not None
        return self.owner


def lone(value: str | Container, tags: tuple[Tag, ...] = ()) -> Member:
    """A member that has no key and is in no container yet."""
    return Member(None, None, None, "", "", value, "", tags)


def chain(container: Container) -> Iterator[Member]:
    """A built container's members in source order, the hidden and the shadowed too."""
    member = container.first
    while member is not None:
        yield member
        member = member.next


def lineage(member: Member) -> Iterator[Member]:
    """A member and those that hold it, innermost first."""
    current: Member | None = member
    while current is not None:
        yield current
        current = current.parent.owner if current.parent else None


def gap_after(container: Container, left: Member | None) -> str:
    """The gap after a member, or for None, after the opener."""
    return container.head if left is None else left.gap


def member_after(container: Container, left: Member | None) -> Member | None:
    """The member after another, or for None, the first."""
    return container.first if left is None else left.next


def text_before_value(member: Member) -> str:
    if not member.tags:
        return member.key + member.colon
    return member.key + member.colon + "".join(tag.opening for tag in member.tags)


def text_after_value(member: Member) -> str:
    """The closing brackets of a member's tags."""
    return "".join(tag.closing for tag in reversed(member.tags)) if member.tags else ""
