"""Where an object's twins lie, so that a search for one reads only the gaps that have changed."""

from __future__ import annotations

from collections.abc import Callable

from attrs import Factory, define

from jsonkeep.syntax.nodes import Key, Member

_READ_AFRESH = 1000  # characters: so few are quicker to read than to keep as a part


@define(eq=False)
class Passage:
    """The whole lines that a gap once had, and the commented-out members in them.

    Restoring one of a long run leaves a part of the passage in each of two gaps. Those parts are
    not read again, or restoring the whole run would take quadratic time.
    """

    text: str
    twins: dict[Key, list[range]]
    inner_lines: set[int]  # the places of the lines that continue a member, where no part starts
    parts: dict[Member | None, range] = Factory(dict)  # by the left member of the gap with it

    def find(self, text: str) -> range | None:
        """The part of the passage that is these lines, if it cuts no member in two."""
        start = self.text.find(text)
        end = start + len(text)
        ends_a_line = end == len(self.text) or self.text.startswith(("\r", "\n"), end)
        if start < 0 or not ends_a_line or not self.inner_lines.isdisjoint((start, end)):
            return None
        return range(start, end)


@define
class TwinIndex:
    """One object's passages. A gap is named by its left member, or by None after the opener."""

    unread: set[Member | None] = Factory(set)  # the gaps that have changed, as `Draft` notes
    is_complete: bool = False  # those that have not changed were read too
    by_key: dict[Key, set[Passage]] = Factory(dict)
    by_gap: dict[Member | None, Passage] = Factory(dict)

    def replace(self, texts: dict[Member | None, str], read: Callable[[str], Passage]) -> None:
        """Take note of the whole lines that these gaps have now."""
        former = {self.by_gap[left] for left in texts if left in self.by_gap}
        for left in texts:
            if left in self.by_gap:
                del self.by_gap.pop(left).parts[left]
        longest = max(former, key=lambda passage: len(passage.text), default=None)
        for left, text in texts.items():
            if text:
                self._add(left, text, longest, read)
        for passage in former:
            if not passage.parts:
                for name in passage.twins:
                    self.by_key[name].discard(passage)

    def _add(
        self, left: Member | None, text: str, former: Passage | None, read: Callable[[str], Passage]
    ) -> None:
        part = former.find(text) if former and len(text) > _READ_AFRESH else None
        if former and part:
            passage = former
        else:
            passage, part = read(text), range(len(text))
            for name in passage.twins:
                self.by_key.setdefault(name, set()).add(passage)
        passage.parts[left] = part
        self.by_gap[left] = passage

    def places_of(self, name: Key) -> dict[Member | None, list[range]]:
        """The gaps that hold twins of a key, and where those lie in each one's whole lines."""
        places: dict[Member | None, list[range]] = {}
        for passage in self.by_key.get(name, ()):
            for twin in passage.twins[name]:
                for left, part in passage.parts.items():
                    if twin.start in part:
                        place = range(twin.start - part.start, twin.stop - part.start)
                        places.setdefault(left, []).append(place)
        return places
