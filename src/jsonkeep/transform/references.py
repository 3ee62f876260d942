"""References from one value to another, and keeping them true while members move."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.refusal import place
from jsonkeep.editing.replace import replace
from jsonkeep.errors import EditError, PathError
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.transform import paths
from jsonkeep.values import Tagged


def reference_in(draft: Draft, member: Member) -> str | None:
    """A member's path, if it is a reference."""
    if not member.tags or not isinstance(member.value, str):
        return None
    value = data.tagged_value(draft.grammar, member)
    is_reference = type(value) is Tagged and value.name == draft.dialect.reference_tag
    return value.value if is_reference and type(value.value) is str else None


def _steps(reference: str) -> list[str]:
    path = reference.removeprefix("/")
    return path.split("/") if path else []


class Resolver:
    """Follows references in one state of a document, each only once."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._targets: dict[Member, Member | PathError] = {}

    def target(self, member: Member) -> Member:
        """Where a member leads, through every reference. Any other member leads to itself."""
        waiting = {member: None} if reference_in(self._draft, member) is not None else {}
        while waiting:
            current = next(reversed(waiting))
            needed = None if current in self._targets else self._try(current)
            if needed is None:
                del waiting[current]
            elif needed not in waiting:
                waiting[needed] = None
            else:
                where = place(index.path_of(needed))
                self._targets[current] = PathError(f"the reference at {where} is circular")
        target = self._targets.get(member, member)
        if isinstance(target, PathError):
            raise PathError(*target.args)
        return target

    def _try(self, member: Member) -> Member | None:
        """Note a reference's target, or give another reference that must be followed first."""
        draft, reference = self._draft, reference_in(self._draft, member) or ""
        at: Member | PathError = draft.root
        for step in [*_steps(reference), None]:
            if isinstance(at, Member) and reference_in(draft, at) is not None:
                if at not in self._targets:
                    return at
                at = self._targets[at]
            if step is None or isinstance(at, PathError):
                break
            container = data.container_of(draft.grammar, at)
            found = container and paths.child(container, step)
            at = found or PathError(
                f"the reference {reference!r} is dangling: {paths.missing(draft, at, step)}"
            )
        self._targets[member] = at
        return None

    def trail(self, reference: str) -> list[Member]:
        """The member that each step of a reference names, as far as they exist."""
        found: list[Member] = []
        for step in _steps(reference):
            try:
                holder = self.target(found[-1] if found else self._draft.root)
            except PathError:
                break
            container = data.container_of(self._draft.grammar, holder)
            if container is None or (member := paths.child(container, step)) is None:
                break
            found.append(member)
        return found


@contextmanager
def keeping_references(draft: Draft) -> Iterator[None]:
    """Rewrite the references that the block's renames and moves would lead astray."""
    tag = draft.dialect.reference_tag
    if tag is None or tag not in draft.text():
        yield
        return
    resolver = Resolver(draft)
    found = ((m, reference_in(draft, m)) for m in data.descendants(draft.grammar, draft.root))
    trails = [(m, text, resolver.trail(text)) for m, text in found if text is not None]
    parents = {step: step.parent for _, _, trail in trails for step in trail}
    yield
    for member, text, trail in trails:
        if trail and draft.holds(member) and draft.holds(trail[-1]):
            steps = _steps_to(draft, trail, parents) + _steps(text)[len(trail) :]
            if steps != _steps(text):
                if any("/" in step for step in steps) or not steps[0]:
                    where = place(index.path_of(member))
                    raise EditError(f"the reference at {where} could not spell the path {steps}")
                replace(draft, member, "/" * text.startswith("/") + "/".join(steps))


def _steps_to(
    draft: Draft, trail: list[Member], parents: dict[Member, Container | None]
) -> list[str]:
    """A path to a trail's end that keeps as much of its way through references as still holds."""
    start = len(trail) - 1
    while start and trail[start].parent is parents[trail[start]] and draft.holds(trail[start - 1]):
        start -= 1
    keys = (*index.path_of(trail[start]), *map(index.key_of, trail[start + 1 :]))
    return list(map(str, keys))
