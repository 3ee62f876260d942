"""Validating a whole text without building it. Python runs only at brackets."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

from jsonkeep.syntax.grammar import Grammar, end_of
from jsonkeep.syntax.nodes import Source
from jsonkeep.syntax.steps import (
    END_OF_TEXT,
    OPENERS,
    Fault,
    read_closings,
    read_gap,
    read_key,
    read_openings,
    read_scalar,
    repeated_key,
    too_deep,
)
from jsonkeep.values import MAX_DEPTH

Braceless = Literal["object", "array"]  # what a root without brackets is

# What a step ended at. The first three are the groups of `ContainerPatterns.run`.
_OBJECT, _ARRAY, _CLOSER, _VALUE, _END = range(1, 6)
_CONTAINERS_A_BATCH = 200  # whose keys are listed at once, in the search for a repeated one


def scan_value(source: Source, pos: int, room: int = MAX_DEPTH) -> int:
    """Check one value with its tags, nested at most `room` deep, and give its end."""
    grammar, text = source.grammar, source.text
    openings, pos = read_openings(grammar, text, pos)
    room -= _levels(grammar, openings)
    is_container = text.startswith(OPENERS, pos)
    if room < (1 if is_container else 0):
        raise too_deep(pos)
    if is_container:
        pos = _scan(source, pos + 1, _opened_by(text[pos]), room, braceless=None)
    else:
        pos = read_scalar(grammar, text, pos, openings, in_object=False, element=False)[1]
    return read_closings(grammar, text, pos, openings)[1]


def scan_braceless(source: Source, pos: int, kind: Braceless) -> None:
    """Check the members of a braceless root, from the start of one to the end of the text."""
    _scan(source, pos, None, MAX_DEPTH - 1, braceless=kind)


def _scan(
    source: Source, pos: int, step: int | None, room: int, *, braceless: Braceless | None
) -> int:
    """Check up to the end of the outermost container, noting each one's extent in the source.

    Each turn acts on `step`, which says what lies just before `pos`:

    _OBJECT, _ARRAY  an opener: push the container, and take its kind's `run`
    _CLOSER          a closer: pop the container, and close its tags
    _VALUE           an uncommon scalar, which leaves nothing to do
    None             a gap, after which `run` got no further: `_step` reads on token by token,
                     and gives one of the above, or `_END` at the end of a braceless root

    Then `run` passes over all the common members that follow, and gives the next step. Which of
    the two patterns it is also tells whether the open container is an object. A slot is a
    container's place in `starts` and `ends`.
    """
    grammar, text, starts, ends = source.grammar, source.text, source.starts, source.ends
    object_run, array_run = grammar.patterns.object.run.match, grammar.patterns.array.run.match
    run = object_run if braceless == "object" else array_run
    stack: list[tuple[int, Any]] = []  # each open container's slot, and the run outside it
    tagged: dict[int, Sequence[str]] = {}  # the open tags, by their container's slot
    try:
        while True:
            if step is None:
                in_object = run is object_run
                closer = _closer(in_object=in_object) if stack else ""
                step, pos, openings = _step(source, pos, closer, in_object=in_object)
                if step == _END:
                    return pos
                if len(stack) + _levels(grammar, openings) > room:
                    raise too_deep(pos)
                if openings and step != _VALUE:
                    tagged[len(starts)] = openings
                    room -= _levels(grammar, openings)
            if step < _CLOSER:
                if len(stack) >= room:
                    raise too_deep(pos - 1)
                stack.append((len(starts), run))
                starts.append(pos - 1)
                ends.append(0)
                run = object_run if step == _OBJECT else array_run
            elif step == _CLOSER:
                if not stack:
                    raise Fault(pos - 1, "a key" if braceless == "object" else "a value")
                slot, run = stack.pop()
                ends[slot] = pos
                if tagged and slot in tagged:
                    room += _levels(grammar, tagged[slot])
                    pos = read_closings(grammar, text, pos, tagged.pop(slot))[1]
                if not stack and braceless is None:
                    return pos
            if match := run(text, pos):
                pos, step = match.end(), match.lastindex
            else:
                in_object = run is object_run
                closer = _closer(in_object=in_object) if stack else ""
                pos = read_gap(grammar, text, pos, closer, in_object=in_object)
                step = None
    except Fault as fault:
        fault.opened = starts[stack[-1][0]] if stack else None
        raise


def _opened_by(opener: str) -> int:
    return _OBJECT if opener == "{" else _ARRAY


def _closer(*, in_object: bool) -> str:
    return "}" if in_object else "]"


def _step(source: Source, pos: int, closer: str, *, in_object: bool) -> tuple[int, int, list[str]]:
    """Take a closer, a scalar member, or a member up to its opener."""
    grammar, text = source.grammar, source.text
    while True:
        if closer and text.startswith(closer, pos):
            return _CLOSER, pos + 1, []
        if closer and (pos == len(text) or text[pos] in "]}"):
            raise Fault(pos, repr(closer))
        if pos == len(text):
            return _END, pos, []
        name, _, pos = read_key(grammar, text, pos, in_object=in_object)
        openings, pos = read_openings(grammar, text, pos)
        if text.startswith(OPENERS, pos):
            return _opened_by(text[pos]), pos + 1, openings
        _, pos = read_scalar(
            grammar, text, pos, openings, in_object=in_object, element=name is None
        )
        pos = read_closings(grammar, text, pos, openings)[1]
        if not text.endswith(OPENERS, 0, pos):
            return _VALUE, pos, openings
        # A run would take this value's last character for the container's opener.
        pos = read_gap(grammar, text, pos, closer, in_object=in_object)


def _levels(grammar: Grammar, openings: Sequence[str]) -> int:
    """How many levels of nesting these tags count as. Only those that enclose a value do."""
    return len(openings) if grammar.tag_brackets else 0


def check_unique_keys(source: Source, pos: int) -> None:
    """Refuse a key that is repeated in one object of a scanned text."""
    text, read_name = source.text, source.grammar.read_key
    pattern = source.grammar.patterns.keys_and_braces
    seen: set[str] = set()
    outer = []
    # Batches that end where a container opens keep the lists short.
    ends = [*source.starts[_CONTAINERS_A_BATCH::_CONTAINERS_A_BATCH], len(text)]
    for start, end in zip([pos, *ends], ends, strict=False):
        tokens = iter(pattern.findall(text, start, end))
        for token in tokens:
            if token == "{":
                outer.append(seen)
                seen = set()
            elif token == "}":
                seen = outer.pop()
            elif token:
                name = token if token.isidentifier() else read_name(token)
                if name in seen:
                    match = list(pattern.finditer(text, start, end))[-1 - len(list(tokens))]
                    raise repeated_key(match.start(1), name)
                seen.add(name)


def check_end(source: Source, pos: int) -> None:
    """Only trivia may follow the root."""
    pos = end_of(source.grammar.patterns.trivia, source.text, pos)
    if pos < len(source.text):
        raise Fault(pos, END_OF_TEXT)
