"""Where its author would put a new key: below its commented-out twin, in sorted place, or last."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import accumulate, compress, islice, pairwise, starmap, takewhile
from operator import gt
from typing import Any

from jsonkeep.layout.position import Slot
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Prepared
from jsonkeep.style import key_order, precedent
from jsonkeep.style.key_order import SortKey
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Key, Member, chain, member_after
from jsonkeep.trivia import gaps
from jsonkeep.trivia.twins import twins_of

# Fewer keys may be in order by chance, in an object where order has a meaning.
_FEWEST_SORTED_KEYS = 5
_MEMBERS_WITH_A_MARK = 3  # in a row, to show that a string marks their section
_LONGEST_WALK = 16  # members, before the landmarks are taken afresh
_MOST_WEIGHED = 500  # members, for the best place among keys that may be out of order
# Where keys are in several orders at once, people and npm are likelier than a program's sort.
_LIKELIEST_FIRST: tuple[SortKey, ...] = (
    key_order.dictionary,
    key_order.codepoint,
    key_order.natural,
)


def slot_for_key(draft: Draft, container: Container, name: Key, *, sort: bool = False) -> Slot:
    """The slot for a key that an object lacks. With `sort`, its sorted place in any case."""
    if not isinstance(name, str | bytes):
        return Slot.last(container)  # where it is refused
    if sort:
        return _sorted_on_request(draft, container, name)
    if _is_condition(draft, container, name):
        return last_slot(draft, container, name)
    return (
        _below_twin(draft, container, name)
        or _in_sorted_place(draft, container, name)
        or Slot.last(container)
    )


def last_slot(draft: Draft, container: Container, name: Key) -> Slot:
    """The last slot. In a package's conditions it is before `default`, which must stay last."""
    if _is_condition(draft, container, name):
        default = index.by_key(container).get("default")
        if default is not None:
            return Slot.before(default)
    return Slot.last(container)


def _is_condition(draft: Draft, container: Container, name: Key) -> bool:
    """Whether a key is one of a package's conditions, such as `import`, and not a subpath."""
    is_subpath = isinstance(name, str) and name.startswith((".", "#"))
    return not is_subpath and key_order.is_data(draft, container)


def _name_of(member: Member) -> Key:
    assert member.name is not None
    return member.name


# Below a twin


def _below_twin(draft: Draft, container: Container, name: Key) -> Slot | None:
    """The slot below a key's last twin, if it has one.

    A twin that looks like an ordinary comment is skipped, since the new member would then own it.
    """
    for twin in reversed(twins_of(draft, container, name)):
        if twin.has_room_below:
            lines_above = twin.lines_above + len(twin.comment_lines)
            return Slot(container, twin.left, lines_above=lines_above)
    return None


# In an object that is sorted


def is_kept_sorted(draft: Draft, container: Container) -> bool:
    if not _has_enough_keys_to_show_order(container):
        return False
    keys = _ObjectKeys(draft, container)
    return keys.order() is not None and not keys.have_a_pattern()


def _in_sorted_place(draft: Draft, container: Container, name: Key) -> Slot | None:
    if _is_pattern(name) or not _has_enough_keys_to_show_order(container) or container.last is None:
        return None
    keys, last = _ObjectKeys(draft, container), _name_of(container.last)
    # `item10` follows `item9`, though not in every order.
    if any(order(name) >= order(last) and keys.are_in(order) for order in _LIKELIEST_FIRST):
        return None
    order = keys.order()
    if order is None or keys.have_a_pattern():
        return None
    return _between(container, keys.last_not_after(name, order), name, _name_of)


def _is_pattern(name: Key | None) -> bool:
    """Whether a key has a `*`. Among such keys the first or the last match often wins."""
    return isinstance(name, str) and "*" in name


def _has_enough_keys_to_show_order(container: Container) -> bool:
    return len(list(islice(chain(build(container)), _FEWEST_SORTED_KEYS))) == _FEWEST_SORTED_KEYS


class _ObjectKeys:
    """An object's keys, and their order. All are read once; later edits read only what changed."""

    def __init__(self, draft: Draft, container: Container) -> None:
        self._draft = draft
        self._container = container

    @cached_property
    def names(self) -> list[Key]:
        """The keys in order. Reading a wide object's data is quicker than building its members."""
        container = self._container
        if container.folds is not None and not container.dirty and not container.holder.tags:
            return list(data.unwrap(self._draft.grammar, container.holder, tags=False))
        return [_name_of(member) for member in chain(container)]

    def order(self) -> SortKey | None:
        """The likeliest of the orders that they are in."""
        return next(filter(self.are_in, _LIKELIEST_FIRST), None)

    def are_in(self, order: SortKey) -> bool:
        def before_a_smaller_key() -> Iterator[Member]:
            is_greater = starmap(gt, pairwise(map(order, self.names)))
            for name in compress(self.names, is_greater):
                member = index.by_key(self._container)[name]
                yield from (member, *index.shadowed_by(member))

        question = precedent.Question(_is_out_of_order, (("order", order),))
        return not precedent.any_member(
            self._draft, self._container, question, before_a_smaller_key
        )

    def have_a_pattern(self) -> bool:
        def patterns() -> Iterator[Member]:
            return (index.by_key(self._container)[name] for name in filter(_is_pattern, self.names))

        question = precedent.Question(_shows_a_pattern, ())
        return precedent.any_member(self._draft, self._container, question, patterns)

    def last_not_after(self, name: Key, order: SortKey) -> Member | None:
        """The member that a new key follows, if the keys are in this order.

        A chain cannot be bisected, so the search starts from a landmark in a list of the keys as
        they once were. It walks on from there, so a stale list only costs time.
        """
        container, wanted = self._container, order(name)

        def landmark() -> Member | None:
            names = self._draft.landmarks.get(container, [])
            at = bisect_right(names, wanted, key=order)
            return index.by_key(container).get(names[at - 1]) if at else None

        left = landmark()
        for _ in range(_LONGEST_WALK):
            right = member_after(container, left)
            if left is not None and order(_name_of(left)) > wanted:
                left = left.prev
            elif right is not None and order(_name_of(right)) <= wanted:
                left = right
            else:
                return left
        self._draft.landmarks[container] = self.names
        return landmark()


def _shows_a_pattern(draft: Draft, member: Member) -> bool | None:
    return _is_pattern(member.name) or None


def _is_out_of_order(draft: Draft, member: Member, order: SortKey) -> bool | None:
    pairs = pairwise(each for each in (member.prev, member, member.next) if each is not None)
    return any(order(_name_of(a)) > order(_name_of(b)) for a, b in pairs) or None


def _between(
    container: Container, left: Member | None, name: Key, name_of: Callable[[Member], Key]
) -> Slot:
    """The slot after `left`. At a blank line or heading, it is next to the more similar name."""
    right = container.first if left is None else left.next
    if right is None:
        return Slot.last(container)

    def likeness(member: Member) -> int:
        """The length of the prefix that the member's name shares with the new name."""
        pairs = zip(key_order.codepoint(name), key_order.codepoint(name_of(member)), strict=False)
        return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))

    if left is None or likeness(right) > likeness(left):
        return Slot.before(right)
    return Slot.after(left)


# On request


def _sorted_on_request(draft: Draft, container: Container, name: Key) -> Slot:
    """The slot for a key when the caller asked for `sort`, though the object may be unsorted.

    In a very large object, trying every place is too slow, so it is searched as if it were sorted.
    """
    if len(index.by_key(container)) <= _MOST_WEIGHED:
        return sorted_slot(container, name, _name_of)
    keys = _ObjectKeys(draft, container)
    order = keys.order() or _best_fitting(_LIKELIEST_FIRST, keys.names[:_MOST_WEIGHED])
    return _between(container, keys.last_not_after(name, order), name, _name_of)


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
    # Passing a smaller member removes one fault, and passing a greater one adds one.
    faults = [0, *accumulate(-1 if order(each) <= wanted else 1 for each in names)]
    at = faults.index(min(faults))
    return _between(container, members[at - 1] if at else None, name, name_of)


# In a gap that the order of the data has chosen


def slot_within_gap(draft: Draft, slot: Slot, name: Key | None, value: Prepared) -> Slot:
    """Choose where a new member goes among the comments and blank lines of its gap.

    It goes below its twin, if one is there. Otherwise it ends the upper section, unless it has a
    string that is typical of the lower section and none typical of the upper. Weaker signs, such as
    a word in common with the member below, pick the wrong section more often than the right one.
    """
    left = slot.left
    if not gaps.peek(draft, slot.container, left).free:
        return slot
    twin = _below_twin(draft, slot.container, name) if isinstance(name, str | bytes) else None
    if twin is not None and twin.left is left:
        return twin
    if left is None or left.next is None:
        return slot
    upper = _strings_of_members(draft, left, lambda member: member.prev)
    lower = _strings_of_members(draft, left.next, lambda member: member.next)
    own = _strings_in([name, value])
    marks_of_upper = own.intersection(*upper).difference(*lower)
    marks_of_lower = own.intersection(*lower).difference(*upper)
    is_lower = len(lower) == _MEMBERS_WITH_A_MARK and marks_of_lower and not marks_of_upper
    return Slot.before(left.next) if is_lower else slot


def _strings_of_members(
    draft: Draft, member: Member | None, following: Callable[[Member], Member | None]
) -> list[set[str]]:
    """The keys and strings in each of a few members in a row."""
    found: list[set[str]] = []
    while member is not None and len(found) < _MEMBERS_WITH_A_MARK:
        found.append(_strings_in([member.name, data.unwrap(draft.grammar, member, tags=False)]))
        member = following(member)
    return found


def _strings_in(value: Prepared) -> set[str]:
    found = set()
    pending = [value]
    while pending:
        item = pending.pop()
        if isinstance(item, dict | list):
            pending += [*item, *item.values()] if isinstance(item, dict) else item
        elif isinstance(item, str):
            found.add(item)
    return found
