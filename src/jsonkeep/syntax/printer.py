"""From the tree back to text, by concatenation."""

from __future__ import annotations

from jsonkeep.syntax.nodes import Container, Member, chain, text_after_value, text_before_value


def print_container(container: Container, widths: dict[Container, int] | None = None) -> str:
    """A container's text. `widths` receives the length of each dirty container in it."""
    parts: list[str] = []
    _emit(container, parts, widths)
    return "".join(parts)


def print_value(member: Member) -> str:
    """A member's value with its tags."""
    value = member.value
    text = value if isinstance(value, str) else print_container(value)
    if member.tags:
        return "".join(tag.opening for tag in member.tags) + text + text_after_value(member)
    return text


def _emit(container: Container, parts: list[str], widths: dict[Container, int] | None) -> None:
    if not container.dirty:
        parts.append(container.source.text[container.start : container.end])
        return
    first = len(parts)
    parts += container.opener, container.head
    folds = container.folds
    for member in chain(container) if folds is None else folds.members_and_folded_text():
        if isinstance(member, str):
            parts.append(member)
            continue
        value = member.value
        if not isinstance(value, str) and not value.dirty:
            value = value.source.text[value.start : value.end]
        if isinstance(value, str) and not member.tags:
            parts += member.key, member.colon, value, member.gap
            continue
        parts.append(text_before_value(member))
        if isinstance(value, str):
            parts.append(value)
        else:
            _emit(value, parts, widths)
        parts += text_after_value(member), member.gap
    parts.append(container.closer)
    if widths is not None:
        widths[container] = sum(map(len, parts[first:]))
