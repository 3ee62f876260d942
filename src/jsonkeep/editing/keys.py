"""A member's key and colon, in line with its siblings'."""

from __future__ import annotations

from collections import Counter
from itertools import islice
from typing import Any

from jsonkeep.editing import evidence, gaps, precedent
from jsonkeep.editing.comments import adopt
from jsonkeep.editing.draft import Draft
from jsonkeep.editing.ownership import comments_in
from jsonkeep.editing.render import Renderer
from jsonkeep.editing.style import Style
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Member


def colon_for(style: Style, member: Member) -> str:
    """The colon for a member that has its key."""
    models = _models(member)
    if aligned := _aligned_colon(member.key, models):
        return aligned
    if not models:
        return style.colon(evidence.starts_line(member))
    colon = models[0].colon
    return colon if all(m.colon == colon for m in models) else evidence.single_spaced(colon)


def rename(draft: Draft, member: Member, name: Any) -> None:
    """Give a member, and those that it shadows, a name that its object does not have yet."""
    container, namesakes = member.parent, index.shadowed_by(member)
    assert container is not None
    for each in (*namesakes, member):
        comments = comments_in(draft.grammar, each.key) if draft.grammar.part else []
        with gaps.keeping_columns(draft, each):
            key = Renderer(Style(draft, each), each).key(name, each.key)
            models = _models(each)
            if each.colon == _aligned_colon(each.key, [each, *models]) and models:
                draft.set(each, "colon", _aligned_colon(key, [each, *models]))
            draft.set(each, "key", draft.encodable(key, each))
            draft.rename(each, name)
        adopt(draft, each, comments)
    if namesakes:
        container.index = None


def _models(member: Member) -> list[Member]:
    """The nearest siblings whose colons can be followed."""
    nearby = islice(precedent.siblings(member), 32)
    return list(islice((other for other in nearby if evidence.is_plain(other.colon)), 6))


def _aligned_colon(key: str, models: list[Member]) -> str | None:
    """The colon that puts a value in the column that these members keep, if they keep one."""
    if not any("  " in model.colon for model in models):
        return None
    models = [model for model in models if evidence.starts_line(model) and "\t" not in model.colon]
    if not models:
        return None
    ((column, count),) = Counter(len(m.key + m.colon) for m in models).most_common(1)
    group = [model.colon for model in models if len(model.key + model.colon) == column]
    if count < len(models) and (len(set(group)) == 1 or 2 * count < len(models)):
        return None
    widest = max(group, key=len)
    before, mark, after = widest.partition(widest.strip())
    missing = column - len(key) - 1
    if len(before) > len(after):
        least = min(1, *(len(colon) - len(colon.lstrip()) for colon in group))
        return " " * max(missing - len(after), least) + mark + after
    return before + mark + " " * max(missing - len(before), 1)
