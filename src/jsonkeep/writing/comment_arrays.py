"""DJON's form of comments as data: `[value, "comment", ...]`, with every array wrapped."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from jsonkeep.core.messages import describe_path
from jsonkeep.dialects.base import Dialect
from jsonkeep.editing.comments import set_above
from jsonkeep.errors import EditError
from jsonkeep.model.draft import Draft
from jsonkeep.query import paths
from jsonkeep.syntax import data, index
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.nodes import Container, Member, Step, chain, lone
from jsonkeep.trivia import gaps
from jsonkeep.trivia.insides import comments_inside, own_trivia
from jsonkeep.trivia.pieces import comments_in, is_block, lines_of
from jsonkeep.values import MAX_DEPTH, split_tags, with_tags
from jsonkeep.writing.new_text import new_text

_CommentsByPath = list[tuple[tuple[Step, ...], list[str]]]


def to_arrays(draft: Draft) -> Any:
    return _wrapped(draft, draft.root, _comments_by_member(draft, draft.document)[draft.root])


def _wrapped(draft: Draft, member: Member, comments: list[str]) -> Any:
    names, value = split_tags(data.tagged_value(draft.grammar, member))
    if isinstance(value, Container):
        container = value
        members = index.members_of(container)
        inner = _comments_by_member(draft, container)
        items = [_wrapped(draft, each, inner[each]) for each in members]
        keys = (each.name for each in members)
        value = dict(zip(keys, items, strict=True)) if container.is_object else items
        if not members:
            comments = comments + comments_inside(draft.grammar, lone(container))
    elif isinstance(member.value, Container):
        comments = comments + comments_inside(draft.grammar, lone(member.value))
    texts = [line.strip() for comment in comments for line in _lines(comment)]
    if texts or type(value) is list:
        return [with_tags(names, value), *texts]
    return with_tags(names, value)


def _lines(comment: str) -> list[str]:
    """A comment's lines. As in DJON's own library, a block's blank lines and stars stay."""
    return re.split(r"\r\n?|\n", comment[2:-2]) if is_block(comment) else lines_of(comment)


def _comments_by_member(draft: Draft, container: Container) -> dict[Member, list[str]]:
    """Each member's own comments. A free one goes to the next member, or else to the last."""
    grammar = draft.grammar
    found = {}
    waiting = [build(container).head]
    last: list[str] = []
    for member in chain(container):
        gap = gaps.read(draft, container, member)
        waiting += [*own_trivia(grammar, member), gap.first_line, *gap.continued]
        if container.is_object or member.name is None:
            last = found[member] = comments_in(grammar, *waiting)
            waiting = []
        waiting.append(gap.rest)
    last += comments_in(grammar, *waiting)
    return found


def from_arrays(dialect: Dialect, arrays: Any) -> Draft:
    comments: _CommentsByPath = []
    value = _unwrapped(arrays, (), comments)
    text = new_text(dialect, value)
    draft = Draft.of_text(dialect, text)
    for path, texts in comments:
        set_above(draft, paths.find(draft, path), "\n".join(texts))
    return Draft.of_text(dialect, draft.text())


def _unwrapped(value: Any, path: tuple[Step, ...], comments: _CommentsByPath) -> Any:
    if len(path) > MAX_DEPTH:
        raise EditError(f"nested more than {MAX_DEPTH} levels deep, at {describe_path(path)}")
    if isinstance(value, list | tuple):
        if not value or not all(isinstance(text, str) for text in value[1:]):
            raise EditError(
                f'expected [value, "comment", ...] at {describe_path(path)}; an array is [[...]]'
            )
        value, *texts = value
        if texts:
            comments.append((path, texts))
    names, value = split_tags(value)
    if isinstance(value, Mapping):
        value = {key: _unwrapped(item, (*path, key), comments) for key, item in value.items()}
    elif isinstance(value, list | tuple):
        value = [_unwrapped(item, (*path, at), comments) for at, item in enumerate(value)]
    return with_tags(names, value)
