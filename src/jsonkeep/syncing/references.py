"""Keeping references true while the members that they lead to are renamed or moved."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from jsonkeep.core.messages import describe_path
from jsonkeep.editing.replace import replace
from jsonkeep.errors import EditError, PathError
from jsonkeep.model.draft import Draft
from jsonkeep.model.equality import is_surely_same
from jsonkeep.query import paths
from jsonkeep.query.references import Resolver, reference_in, reference_steps
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member, lineage


@contextmanager
def keeping_references(draft: Draft) -> Iterator[None]:
    """After the block's renames and moves, rewrite references so that they keep their targets."""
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
            steps = _steps_to(draft, trail, parents) + reference_steps(text)[len(trail) :]
            if steps != reference_steps(text):
                _rewrite(draft, member, text, steps)


def _rewrite(draft: Draft, reference: Member, old: str, steps: list[str]) -> None:
    if any("/" in step for step in steps) or not steps[0]:
        raise EditError(f"the reference at {_place(reference)} could not spell the path {steps}")
    start = "/" if old.startswith("/") else ""
    replace(draft, reference, start + "/".join(steps))


def _steps_to(
    draft: Draft, trail: list[Member], parents: dict[Member, Container | None]
) -> list[str]:
    """The new path to a reference's target. It still goes through other references where it can."""
    start = len(trail) - 1
    while start and trail[start].parent is parents[trail[start]] and draft.holds(trail[start - 1]):
        start -= 1
    keys = (*index.path_of(trail[start]), *map(index.key_of, trail[start + 1 :]))
    return list(map(str, keys))


# Between two documents. A reference cannot lead from one to the other.


def check_unreferenced(draft: Draft, member: Member) -> None:
    """Refuse to move a member out of a document in which a reference would then dangle."""
    if draft.dialect.reference_tag is None:
        return
    resolver = Resolver(draft)
    for each in data.descendants(draft.grammar, draft.root):
        text = reference_in(draft, each)
        if text is not None and member not in lineage(each) and member in resolver.trail(text):
            raise EditError(
                f"the reference at {_place(each)} leads to {_place(member)}, which therefore cannot"
                " move to another document; change the reference first, or copy the member"
            )


def carry_references(draft: Draft, new: Member, source: Draft, original: Member) -> None:
    """Make the references in a copy from another document mean what they did there.

    One that led inside the member gets the new path. Any other must find an equal value here.
    """
    if draft.dialect.reference_tag is None or source.dialect is not draft.dialect:
        return
    copies = {
        old: paths.find(draft, index.path_of(old)[len(index.path_of(original)) :], new)
        for old in data.descendants(source.grammar, original)
    }
    there = Resolver(source)
    for old, copy in copies.items():
        text = reference_in(source, old)
        if text is None or (target := _target(there, old)) is None:
            continue
        if target in copies:
            _rewrite(draft, copy, text, list(map(str, index.path_of(copies[target]))))
            continue
        found = _target(Resolver(draft), copy)
        value = data.unwrap(source.grammar, target, tags=True)
        if found is None or not is_surely_same(data.unwrap(draft.grammar, found, tags=True), value):
            raise EditError(
                f"the reference {text!r} at {_place(copy)} would not lead to the value that it has"
                " now; copy that value first"
            )


def _target(resolver: Resolver, reference: Member) -> Member | None:
    with suppress(PathError):
        return resolver.target(reference)
    return None


def _place(member: Member) -> str:
    return describe_path(index.path_of(member))
