"""Where its author would put a new key: below its commented-out twin, in sorted place, or last."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate, islice, pairwise, takewhile
from typing import Any

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.layout.slot import Slot
from jsonkeep.editing.style import key_order, precedent
from jsonkeep.editing.style.key_order import SortKey
from jsonkeep.editing.trivia.free_comments import is_commented_out
from jsonkeep.editing.trivia.twins import twins_of
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Container, Key, Member, chain

# Fewer keys may be in order by chance, in an object where order has a meaning.
_FEWEST_SORTED_KEYS = 5
_LONGEST_WALK = 16  # members, before the landmarks are taken afresh
_MOST_WEIGHED = 500  # members, for the best place among keys that may be out of order
# Where keys are in several orders at once, people and npm are likelier than a program's sort.
_LIKELIEST_FIRST = (key_order.dictionary, key_order.codepoint, key_order.natural)


def slot_for_key(draft: Draft, container: Container, name: Key, *, sort: bool = False) -> Slot:
    """The slot for a key that an object lacks. With `sort`, its sorted place in any case."""
    if not isinstance(name, str | bytes):
        return Slot.last(container)  # where it is refused
    if sort:
        return _sorted_on_request(draft, container, name)
    return (
        _below_twin(draft, container, name)
        or _in_sorted_place(draft, container, name)
        or Slot.last(container)
    )


def _name_of(member: Member) -> Key:
    assert member.name is not None
    return member.name


# Below a twin


def _below_twin(draft: Draft, container: Container, name: Key) -> Slot | None:
    """A twin that passes for prose is no guide: the new member would come to own it."""
    for twin in reversed(twins_of(draft, container, name)):
        if is_commented_out(draft.grammar, twin.comment_lines[-1].comment, in_array=False):
            lines_above = twin.lines_above + len(twin.comment_lines)
            return Slot(container, twin.left, lines_above=lines_above)
    return None


# In an object that is sorted


def is_kept_sorted(draft: Draft, container: Container) -> bool:
    return bool(_orders_kept_on_purpose(draft, container))


def _in_sorted_place(draft: Draft, container: Container, name: Key) -> Slot | None:
    orders = _orders_kept_on_purpose(draft, container)
    if not orders:
        return None
    lefts = [_last_not_after(draft, container, name, order) for order in orders]
    if container.last in lefts:  # `item10` follows `item9`, though not in every order
        return None
    return _between(container, lefts[0], name, _name_of)


def _orders_kept_on_purpose(draft: Draft, container: Container) -> list[SortKey]:
    has_enough_keys = len(index.by_key(container)) >= _FEWEST_SORTED_KEYS
    return _orders_kept(draft, container) if has_enough_keys else []


def _orders_kept(draft: Draft, container: Container) -> list[SortKey]:
    return [
        order
        for order in _LIKELIEST_FIRST
        if not precedent.any_member(draft, container, _is_out_of_order, order=order)
    ]


def _is_out_of_order(draft: Draft, member: Member, order: SortKey) -> bool | None:
    pairs = pairwise(each for each in (member.prev, member, member.next) if each is not None)
    return any(order(_name_of(a)) > order(_name_of(b)) for a, b in pairs) or None


def _last_not_after(draft: Draft, container: Container, name: Key, order: SortKey) -> Member | None:
    """The member that a key follows in a sorted object.

    A chain cannot be bisected, so the search starts from a landmark in a list of the members as
    they once were. It walks on from there, so a stale list only costs time.
    """

    def rank(member: Member) -> Any:
        return order(member.name or "")

    wanted = order(name)
    landmarks = draft.landmarks.get(container, [])
    at = bisect_right(landmarks, wanted, key=rank)
    left = landmarks[at - 1] if at and landmarks[at - 1].parent is container else None
    for _ in range(_LONGEST_WALK):
        right = container.first if left is None else left.next
        if left is not None and rank(left) > wanted:
            left = left.prev
        elif right is not None and rank(right) <= wanted:
            left = right
        else:
            return left
    landmarks = draft.landmarks[container] = list(chain(container))
    at = bisect_right(landmarks, wanted, key=rank)
    return landmarks[at - 1] if at else None


def _between(
    container: Container, left: Member | None, name: Key, name_of: Callable[[Member], Key]
) -> Slot:
    """Where blank lines or a heading lie in the gap, a key joins the liker neighbour."""
    right = container.first if left is None else left.next
    if right is None:
        return Slot.last(container)

    def likeness(member: Member) -> int:
        """How many characters they start with in common."""
        pairs = zip(key_order.codepoint(name), key_order.codepoint(name_of(member)), strict=False)
        return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))

    if left is None or likeness(right) > likeness(left):
        return Slot.before(right)
    return Slot.after(left)


# On request


def _sorted_on_request(draft: Draft, container: Container, name: Key) -> Slot:
    """An object that is too large to weigh every place is searched as if it were in order."""
    if len(index.by_key(container)) <= _MOST_WEIGHED:
        return sorted_slot(container, name, _name_of)
    orders = _orders_kept(draft, container)
    if not orders:
        sample = [_name_of(member) for member in islice(chain(container), _MOST_WEIGHED)]
        orders = [_best_fitting(_LIKELIEST_FIRST, sample)]
    return _between(container, _last_not_after(draft, container, name, orders[0]), name, _name_of)


def _best_fitting(orders: tuple[SortKey, ...], names: list[Any]) -> SortKey:
    return min(orders, key=lambda order: sum(a > b for a, b in pairwise(map(order, names))))


def sorted_slot(
    container: Container,
    name: Any,
    name_of: Callable[[Member], Any],
    orders: tuple[SortKey, ...] = _LIKELIEST_FIRST,
) -> Slot:
    """The place that leaves the fewest members on the wrong side, in the order that fits best."""
    members = index.members_of(container)
    names = [name_of(member) for member in members]
    order = _best_fitting(orders, names)
    wanted = order(name)
    # Passing a smaller member mends one fault, and passing a greater one makes one.
    faults = [0, *accumulate(-1 if order(each) <= wanted else 1 for each in names)]
    at = faults.index(min(faults))
    return _between(container, members[at - 1] if at else None, name, name_of)
