"""Dotted paths: `server.port`, `hosts[0]`, `paths["a.b"]`, and `.server.port` as in jq.

A dot may part two keys or belong to one, as in `editor.fontSize`. The document decides: every
reading is followed as far as it exists, and a choice between two is never guessed.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import jsonkeep
from jsonkeep.cli.arguments.blank import is_blank

APPEND = "-"

_LONGEST_INDEX = 18  # characters; a longer number can only be a key
# The key of an editor's settings for some languages: `[xml]`, `[css][less]`.
_LANGUAGES = r"(?:\[[A-Za-z][^\[\]]*\])+"

Step = str | int
Steps = tuple[Step, ...]
# Steps that exist, the value that they lead to, and the text left over, from its `.` or `[`.
Reading = tuple[Steps, Any, str]


def existing(doc: jsonkeep.Document, path: str) -> Steps:
    """The steps to an entry. If there is none, steps at which `doc.at` gives the best message."""
    steps, value, rest = _furthest(_readings(doc, path), path)
    if not rest:
        return steps
    parts = _parts(rest)
    if rest[0] == "." and len(parts) > 1 and _dotted_keys(value, parts[0]):
        return *steps, rest[1:]  # so that the near key suggested is a dotted one
    return *steps, *(APPEND if part is None else part for part in parts)


def exists(doc: jsonkeep.Document, path: str) -> bool:
    """Whether any reading of a path leads to an entry."""
    return any(not rest for _, _, rest in _readings(doc, path))


def vacancies(doc: jsonkeep.Document, path: str) -> list[Steps]:
    """Each reading of a path as an object that exists, and then one key, which need not."""
    found: list[Steps] = []
    for steps, value, rest in _readings(doc, path):
        key, left = _bracket(rest) or (rest.removeprefix("."), "")
        if isinstance(value, jsonkeep.Object) and rest and isinstance(key, str) and not left:
            found.append((*steps, key))
    return found


def creatable(doc: jsonkeep.Document, path: str, settings_at: Steps | None) -> Steps:
    """The steps to an entry, or to where it would be created.

    `settings_at` leads to an editor's settings, if the file has any.
    """
    readings = _readings(doc, path)
    steps, value, rest = _furthest(readings, path)
    if not rest:
        return steps
    if settings_at is not None and (setting := _new_setting(readings, settings_at, path)):
        return setting
    if not steps and is_blank(doc):
        value = None  # like null, it becomes an object or an array as the path has it
    nested = (*steps, *_new_steps(value, _parts(rest), path))
    # Where dotted keys are the habit, a new one is as likely to be meant as nested objects.
    habit = any(_dotted_keys(holder) for _, holder, _ in readings)
    for start, holder, text in reversed(readings):
        key, bracket, tail = text[1:].partition("[")
        is_new = len(bracket + tail) < len(rest)
        if not (text[0] == "." and "." in key and is_new and isinstance(holder, jsonkeep.Object)):
            continue
        if holder is value:
            likely = _dotted_keys(holder) or (habit and not holder)
        else:
            likely = steps[: len(start)] == start and _dotted_keys(holder, steps[len(start)])
        if likely:
            flat = (*start, key, *_new_steps(None, _parts(bracket + tail), path))
            raise ambiguous(path, [flat, nested])
    return nested


def _new_setting(readings: list[Reading], settings_at: Steps, path: str) -> Steps | None:
    """The steps to a new setting, whose name is one key. None if the path leads elsewhere.

    editor.tabSize        ->  "editor.tabSize"
    [xml].editor.tabSize  ->  "[xml]", "editor.tabSize"
    editor.rulers[-]      ->  "editor.rulers", "-"
    """
    # The name of a setting that holds a scalar may be the start of another's.
    usable = [
        (steps, value, rest)
        for steps, value, rest in readings
        if isinstance(value, jsonkeep.Object | jsonkeep.Array) or not rest.startswith(".")
    ]
    if not usable:
        return None
    steps, value, rest = _furthest(usable, path)
    if not isinstance(value, jsonkeep.Object):
        return None
    while len(steps) < len(settings_at) and rest:  # the objects around the settings are new too
        step, rest = _bracket(rest) or _key(rest)
        steps = (*steps, APPEND if step is None else step)
    if steps == settings_at and (block := _language_block(rest)):
        steps = (*steps, block[0])
        rest = block[1]
    if not _holds_settings(steps, settings_at):
        return None
    if rest.startswith(".") and not rest.startswith(".[") and rest != ".":
        name, bracket, tail = rest[1:].partition("[")
        return *steps, name, *_new_steps(None, _parts(bracket + tail), path)
    # What is left spells its key out in brackets. An index there is for the caller to refuse.
    parts = _parts(rest)
    is_index = bool(parts) and not isinstance(parts[0], str)
    return None if is_index else (*steps, *_new_steps(None, parts, path))


def _holds_settings(steps: Steps, settings_at: Steps) -> bool:
    if steps == settings_at:
        return True
    return bool(steps and steps[:-1] == settings_at and re.fullmatch(_LANGUAGES, str(steps[-1])))


def _language_block(text: str) -> tuple[str, str] | None:
    """A leading `[xml]`, `[css][less]` or `["[xml]"]`, and the rest."""
    if match := re.match(rf"\.?({_LANGUAGES})", text):
        return match[1], text[match.end() :]
    key, rest = _bracket(text) or (None, "")
    return (key, rest) if isinstance(key, str) and re.fullmatch(_LANGUAGES, key) else None


def literal(text: str) -> Steps:
    """The steps of a text in which every dot parts two keys."""
    return tuple(APPEND if part is None else part for part in _parts(text))


def _readings(doc: jsonkeep.Document, path: str) -> list[Reading]:
    """Every way to follow some of a path, shallowest first."""
    root = doc.root
    if path == ".":
        return [((), root, "")]
    texts = [path, "." + path] if path.startswith((".", "[")) else ["." + path]
    found: list[Reading] = [((), root, text) for text in texts]
    for steps, value, rest in found:
        found += [((*steps, step), value[step], left) for step, left in _next_steps(value, rest)]
    # With a dot put before it, a path that starts with a mark only finds keys such as `[python]`.
    return found[:1] + found[len(texts) :]


def _next_steps(value: Any, rest: str) -> Iterator[tuple[Step, str]]:
    """The keys or indexes of a value with which a text starts, and what follows each."""
    bracket = _bracket(rest)
    if isinstance(value, jsonkeep.Object):
        if bracket and isinstance(bracket[0], str) and bracket[0] in value:
            yield bracket[0], bracket[1]
        for end in range(2, len(rest) + 1) if rest.startswith(".") else ():
            if rest[end : end + 1] in ("", ".", "[") and rest[1:end] in value:
                yield rest[1:end], rest[end:]
    elif isinstance(value, jsonkeep.Array) and rest:
        step, left = bracket or _key(rest)
        at = _integer(step) if isinstance(step, str) and not bracket else step
        if isinstance(at, int) and -len(value) <= at < len(value):
            yield at % len(value), left


def _furthest(readings: list[Reading], path: str) -> Reading:
    least = min(len(rest) for _, _, rest in readings)
    best = {reading[0]: reading for reading in readings if len(reading[2]) == least}
    if len(best) > 1:
        raise ambiguous(path, [(*steps, *literal(rest)) for steps, _, rest in best.values()])
    return next(iter(best.values()))


def _parts(text: str) -> list[str | int | None]:
    """Keys, indexes, and None for the end of an array."""
    parts = []
    rest = text
    while rest:
        part = _bracket(rest)
        if part is None:
            part = _key(rest)
            if rest[0] != "." or not part[0]:
                raise jsonkeep.PathError(
                    f"{text.removeprefix('.')!r} is neither a key here nor a dotted path;"
                    " a JSON Pointer starts with '/', and a JSONPath with '$.'"
                )
        parts.append(part[0])
        rest = part[1]
    return parts


def _key(text: str) -> tuple[str, str]:
    """What lies between a leading dot and the next mark, and the rest."""
    key = text[1:].partition(".")[0].partition("[")[0]
    return key, text[1 + len(key) :]


def _bracket(text: str) -> tuple[str | int | None, str] | None:
    """A leading `[0]`, `["key"]`, `['key']` or `[-]`, and the rest."""
    text = text[1:] if text.startswith(".[") else text
    if text.startswith('["'):
        try:
            key, end = json.JSONDecoder().raw_decode(text, 1)
        except ValueError:
            return None
        return (key, text[end + 1 :]) if text[end : end + 1] == "]" else None
    if text.startswith("['"):
        key, closed, rest = text[2:].partition("']")
        return (key, rest) if closed else None
    inside, closed, rest = text[1:].partition("]")
    if text.startswith("[") and closed and (inside == APPEND or _integer(inside) is not None):
        return _integer(inside), rest
    return None


def _integer(text: str) -> int | None:
    is_number = text.isascii() and text.removeprefix("-").isdigit() and len(text) <= _LONGEST_INDEX
    return int(text) if is_number else None


def _new_steps(holder: Any, parts: list[str | int | None], path: str) -> Iterator[Step]:
    """Parts as `doc.set` takes them, which starts an array for `-`. None is new, or null."""
    for part in parts:
        if not isinstance(part, str) and isinstance(holder, jsonkeep.Object):
            raise jsonkeep.PathError(f"{path} has an index where the document has an object")
        if isinstance(part, int) and holder is None and part != 0:
            raise jsonkeep.PathError(f"{path} has the index {part} in an array that does not exist")
        yield APPEND if part is None or (part == 0 and holder is None) else part
        holder = None


def _dotted_keys(value: Any, first: object = None) -> bool:
    """Whether a value has keys with a dot inside, or with a dot after this first part."""
    keys = value if isinstance(value, jsonkeep.Object) else ()
    texts = (key for key in keys if isinstance(key, str))
    if first is None:
        return any("." in text.strip(".") for text in texts)
    return any(text.startswith(f"{first}.") for text in texts)


def ambiguous(path: str, choices: Sequence[Steps]) -> jsonkeep.PathError:
    pointers = (
        "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in steps)
        for steps in choices
    )
    return jsonkeep.PathError(f"{path} is ambiguous here; write {' or '.join(pointers)}")
