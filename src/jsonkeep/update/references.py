"""Keeping references true while the members that they lead to are renamed or moved."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from jsonkeep.editing.draft import Draft
from jsonkeep.editing.operations.replace import replace
from jsonkeep.errors import EditError
from jsonkeep.query.references import Resolver, reference_in, reference_steps
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Member
from jsonkeep.syntax.pointer import describe_path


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
            steps = _steps_to(draft, trail, parents) + reference_steps(text)[len(trail) :]
            if steps != reference_steps(text):
                if any("/" in step for step in steps) or not steps[0]:
                    where = describe_path(index.path_of(member))
                    raise EditError(f"the reference at {where} could not spell the path {steps}")
                start = "/" if text.startswith("/") else ""
                replace(draft, member, start + "/".join(steps))


def _steps_to(
    draft: Draft, trail: list[Member], parents: dict[Member, Container | None]
) -> list[str]:
    """A path to a trail's end that keeps as much of its way through references as still holds."""
    start = len(trail) - 1
    while start and trail[start].parent is parents[trail[start]] and draft.holds(trail[start - 1]):
        start -= 1
    keys = (*index.path_of(trail[start]), *map(index.key_of, trail[start + 1 :]))
    return list(map(str, keys))
