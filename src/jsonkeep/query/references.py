"""References from one value to another, and following them."""

from __future__ import annotations

from jsonkeep.core.messages import describe_path
from jsonkeep.errors import PathError
from jsonkeep.model.draft import Draft
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Member
from jsonkeep.values import Tagged


def reference_in(draft: Draft, member: Member) -> str | None:
    """A member's path, if it is a reference."""
    if not member.tags or not isinstance(member.value, str):
        return None
    value = data.tagged_value(draft.grammar, member)
    is_reference = type(value) is Tagged and value.name == draft.dialect.reference_tag
    return value.value if is_reference and type(value.value) is str else None


def reference_steps(reference: str) -> list[str]:
    path = reference.removeprefix("/")
    return path.split("/") if path else []


class Resolver:
    """Follows references in one state of a document, each only once.

    Threads may share one: it stores only finished answers, and never takes one back.
    """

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
                where = describe_path(index.path_of(needed))
                self._targets[current] = PathError(f"the reference at {where} is circular")
        target = self._targets.get(member, member)
        if isinstance(target, PathError):
            raise PathError(*target.args)
        return target

    def _try(self, member: Member) -> Member | None:
        """Note a reference's target, or give another reference that must be followed first."""
        draft, reference = self._draft, reference_in(self._draft, member) or ""
        at: Member | PathError = draft.root
        for step in [*reference_steps(reference), None]:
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
        for step in reference_steps(reference):
            try:
                holder = self.target(found[-1] if found else self._draft.root)
            except PathError:
                break
            container = data.container_of(self._draft.grammar, holder)
            if container is None or (member := paths.child(container, step)) is None:
                break
            found.append(member)
        return found
