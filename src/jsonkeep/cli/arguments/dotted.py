"""Dotted paths: `server.port`, `hosts[0]`, `paths["a.b"]`, `hooks[run=a.sh].on`, `.deps."a.b"`.

A dot may part two keys or belong to one, as in `editor.fontSize`. The document decides: every
reading is followed as far as it exists, and a choice between two is never guessed.

A selector, such as `[*]` or `[key=text]`, divides a path into a branch for each member that it
picks.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

import jsonkeep
from jsonkeep import Array, Object, PathError
from jsonkeep.api.internal import has_no_value
from jsonkeep.cli.arguments.path_text import (
    APPEND,
    Selector,
    Step,
    Steps,
    bare_key,
    flat_key,
    has_foreign_syntax,
    integer,
    is_plain_name,
    leading_selector,
    literal,
    marked_step,
    parts_of,
    quoted,
    split,
)
from jsonkeep.core.messages import pointer
from jsonkeep.files.known_files import MAPS_AMONG_SETTINGS, FileKind

# The key of an editor's settings for some languages or a theme: `[xml]`, `[css][less]`.
_LANGUAGES = r"(?:\[[A-Za-z][^\[\]=]*\])+"


def ambiguous(path: str, choices: Sequence[Steps]) -> PathError:
    return PathError(f"{path} is ambiguous here; write {' or '.join(map(pointer, choices))}")


# Following a path


class _Reading(NamedTuple):
    """One way to follow some of a path."""

    steps: Steps  # which exist
    value: Any  # that they lead to
    rest: str  # the text left over


def branches(doc: jsonkeep.Document, path: str) -> list[Branch]:
    """A path, once for each member that its selectors pick.

    `[*]` on an empty container leaves no branch. Any other selector that picks nothing leaves one
    that does not exist.
    """
    return list(Branch(doc, path, _Reading((), doc.root, "" if path == "." else path)).divided())


class Branch:
    """A path that leads to one place in a document, which need not exist."""

    def __init__(self, doc: jsonkeep.Document, path: str, start: _Reading) -> None:
        self._doc = doc
        self._path = path  # all of it, for messages
        self._readings = _readings(start)
        self._best = _furthest(self._readings)

    @property
    def exists(self) -> bool:
        """Whether any reading leads to an entry."""
        return not self._best[0].rest

    def divided(self) -> Iterator[Branch]:
        """Split this branch into one for each member that its selectors pick."""
        if not any(leading_selector(each.rest) for each in self._best):
            yield self
            return
        steps, value, rest = _only_furthest(self._best, self._path)
        selector, rest = leading_selector(rest) or (Selector(), "")
        if not isinstance(value, Object | Array) or has_no_value(self._doc):
            yield self
            return
        members = value.items() if isinstance(value, Object) else enumerate(value)
        inner = (_Reading((*steps, at), each, rest) for at, each in members)
        picked = [each for each in inner if selector.picks(self._doc, each.steps, each.value)]
        if not picked and selector.text is not None:
            selector.require_one_condition()
            yield self
        elif not picked:
            parts_of(rest)  # for its error, as no branch is left to find that the rest is malformed
        for start in picked:
            yield from Branch(self._doc, self._path, start).divided()

    def entry(self) -> jsonkeep.Entry:
        """The entry that it leads to. If there is none, the error names the step that fails."""
        steps, value, rest = _only_furthest(self._best, self._path)
        if leading_selector(rest):
            raise self._picks_nothing()
        may_be_one_key = rest.startswith(".") and len(parts_of(rest)) > 1
        if may_be_one_key and _has_dotted_keys(value, literal(rest)[0]):
            return self._doc.at([*steps, rest[1:]])  # so that the key suggested is a dotted one
        return self._doc.at([*steps, *literal(rest)])

    def _picks_nothing(self) -> PathError:
        steps, value, _ = _only_furthest(self._best, self._path)
        if isinstance(value, Object | Array):
            return PathError(f"nothing matches {self._path}")
        where = pointer(steps) or "the root"
        return PathError(f"nothing matches {self._path}, as {where} is not an object or an array")

    def require_well_formed(self, kind: FileKind) -> None:
        """Raise an error if it is missing because of how it is written."""
        rest = self._best[0].rest
        if not rest:
            return
        flat = _flat_map(self._readings, kind, self._path) if rest.startswith(".") else None
        # A name in a flat map may be a pattern, with quotes and backslashes.
        if has_foreign_syntax(self._path) and (flat is None or " | " in rest):
            raise PathError(
                f"{self._path!r} is no key here, and seems to be written for another tool;"
                " to pick elements write [=text] or [key=text], and put an odd key in quotes"
            )
        if flat is not None:
            _, rest = flat_key(flat[1])
        elif rest == self._path and (block := _language_block(rest)):
            _, rest = block
        parts_of(rest)
        for part, text in split(rest):
            if isinstance(part, Selector):
                part.require_one_condition()
            elif text.startswith((".*.", ".*[")):
                raise _doubtful_name(self._path, rest, text)

    def vacancies(self) -> list[Steps]:
        """The ways to read the path as an existing object followed by one key, possibly new."""
        found: list[Steps] = []
        for steps, value, rest in self._readings:
            key, left = marked_step(rest) or (rest.removeprefix("."), "")
            if isinstance(value, Object) and rest and isinstance(key, str) and not left:
                found.append((*steps, key))
        return list(dict.fromkeys(found))

    # Creating what is missing

    @property
    def can_be_created(self) -> bool:
        """Whether it has no `[*]` left, which creates nothing."""
        return all(part != Selector() for part, _ in split(self._best[0].rest))

    def to_assign(self, kind: FileKind) -> Iterator[Steps]:
        """Yield the one place to assign to, first appending an element for each unmatched selector.

        The caller's value must leave those elements matching their selectors, or the same command
        would append again each time. For `[=text]` the place is the array's end.
        """
        steps, selector, rest = self.up_to_selector(kind)
        if selector is None:
            yield steps
            return
        selector.require_one_condition()
        if selector.text is None or (selector.is_by_value and rest):
            self._doc.at(steps)  # for its error, if the container is missing
            raise self._picks_nothing()
        holder = self._doc.find(steps)
        fellows = None if holder is None or has_no_value(self._doc) else holder.value
        if fellows is not None and not isinstance(fellows, Array):
            raise PathError(f"nothing matches {self._path}, and only an array can gain an element")
        if selector.is_by_value:
            selector.require_new_text(fellows or ())
            yield *steps, APPEND
            return
        record = selector.new_element(fellows or (), self._doc.dialect)
        element = self._doc.set([*steps, APPEND], record)
        start = _Reading(tuple(element.path), element.value, rest)
        yield from Branch(self._doc, self._path, start).to_assign(kind)
        if not selector.picks(self._doc, tuple(element.path), element.value):
            raise PathError(f"nothing matches {self._path}, nor would the element that VALUE makes")

    def up_to_selector(self, kind: FileKind) -> tuple[Steps, Selector | None, str]:
        """The steps to the container of its first selector, the selector, and the text after it.

        With no selector, they are the steps to its own place. Either place may be new.
        """
        for _, rest in split(self._best[0].rest):
            if found := leading_selector(rest):
                return self._place(kind, without=rest), *found
        return self._place(kind), None, ""

    def place(self, kind: FileKind) -> Steps:
        """The steps to its entry, or to where that would be created in a file of this kind."""
        steps, selector, _ = self.up_to_selector(kind)
        if selector is not None:
            raise self._picks_nothing()
        return steps

    def _place(self, kind: FileKind, *, without: str = "") -> Steps:
        """The steps to where it leads, if this text is left off its end."""
        path = self._path.removesuffix(without)
        readings = [each._replace(rest=each.rest.removesuffix(without)) for each in self._readings]
        steps, value, rest = _only_furthest(readings, self._path)
        if not rest:
            return steps
        if flat := _in_flat_map(readings, kind, path):
            return flat
        # Like null, a text with no value becomes an object or an array as the path has it.
        parent = None if has_no_value(self._doc) else value
        nested = (*steps, *_new_steps(parent, rest, self._path))
        _require_plain_names(self._path, rest + without)
        if flat := _among_dotted_keys(readings, self._path):
            raise ambiguous(self._path, [flat, nested])
        return nested


def _readings(start: _Reading) -> list[_Reading]:
    """Every way to follow some of a path, shallowest first."""
    text = start.rest
    if start.steps or not text:
        texts = [text]
    else:
        texts = [text, "." + text] if text.startswith((".", "[")) else ["." + text]
    found = [start._replace(rest=each) for each in texts]
    for steps, value, rest in found:
        found += [_Reading((*steps, at), value[at], left) for at, left in _next_steps(value, rest)]
    # With a dot put before it, a path that starts with a mark only finds keys such as `[python]`.
    return found[:1] + found[len(texts) :]


def _next_steps(value: Any, rest: str) -> Iterator[tuple[Step, str]]:
    """The keys or indexes of a value with which a text starts, and what follows each."""
    marked = marked_step(rest)
    if isinstance(value, Object):
        if marked and isinstance(marked[0], str) and marked[0] in value:
            yield marked[0], marked[1]
        for end in range(2, len(rest) + 1) if rest.startswith(".") else ():
            if rest[end : end + 1] in ("", ".", "[") and rest[1:end] in value:
                yield rest[1:end], rest[end:]
    elif isinstance(value, Array) and rest:
        step, left = marked or bare_key(rest)
        at = integer(step) if isinstance(step, str) and not marked else step
        if isinstance(at, int) and -len(value) <= at < len(value):
            yield at % len(value), left


def _furthest(readings: list[_Reading]) -> list[_Reading]:
    """The readings that leave the least text, one for each place that they lead to."""
    least = min(len(each.rest) for each in readings)
    return list({each.steps: each for each in readings if len(each.rest) == least}.values())


def _only_furthest(readings: list[_Reading], path: str) -> _Reading:
    """The reading that leaves the least text. If two do, the path is ambiguous."""
    best = _furthest(readings)
    if len(best) > 1:
        raise ambiguous(path, [(*steps, *literal(rest)) for steps, _, rest in best])
    return best[0]


# Whether a new name with dots is one key


def _new_steps(parent: Any, text: str, path: str) -> Iterator[Step]:
    """A text's steps as `doc.set` takes them, which starts an array for `-`.

    `parent` is None if it is new, or null.
    """
    for part in parts_of(text):
        if isinstance(part, Selector):
            raise PathError(f"nothing matches {path}")
        if not isinstance(part, str) and isinstance(parent, Object):
            raise PathError(f"{path} has an index where the document has an object")
        if isinstance(part, int) and parent is None and part != 0:
            raise PathError(f"{path} has the index {part} in an array that does not exist")
        yield APPEND if part is None or (part == 0 and parent is None) else part
        parent = None


def _require_plain_names(path: str, new: str) -> None:
    """Refuse to create several levels from the end of a path, if one has an odd name.

    In `map.src/*.pyc` a dot is likely part of a key, and in `o.*.on` a wildcard is likely meant.
    """
    parts = list(split(new))
    for part, text in parts if len(parts) > 1 else ():
        if isinstance(part, str) and not marked_step(text) and not is_plain_name(part):
            raise _doubtful_name(path, new, text)


def _doubtful_name(path: str, new: str, odd: str) -> PathError:
    """The error for an odd name, with each form that the path may have been meant as.

    `new` is the end of the path that does not exist, and `odd` the end that starts at the name.
    """

    def rewritten(end: str, replacement: str) -> str:
        start = path.removesuffix(end) if path.endswith(end) else ""
        return start + replacement if start else replacement.removeprefix(".")

    name, after = bare_key(odd)
    forms = [f"{rewritten(odd, '[*]' + after)} for every member"] if name == "*" else []
    # The key starts at the odd name, as `*.pyc` does, or else before it, as `ghcr.io/node` does.
    starts = [text for _, text in split(new) if len(text) >= len(odd)]
    start = odd if flat_key(odd)[0] != name else starts[-2:][0]
    key, tail = flat_key(start)
    if key != name and not marked_step(start) and not leading_selector(start):
        forms.append(f"{rewritten(start, f'.{quoted(key)}{tail}')} for one key")
    forms.append(f"{rewritten(odd, f'.{quoted(name)}{after}')} for the key {name!r}")
    return PathError(f"{name!r} in {path} is no plain name; write {', or '.join(forms)}")


def _among_dotted_keys(readings: list[_Reading], path: str) -> Steps | None:
    """The steps to a new key with dots in it, if existing keys there have dots too; else None."""
    furthest = _only_furthest(readings, path)
    for reading in reversed(readings):
        steps, holder, rest = reading
        key, tail = flat_key(rest)
        is_new = len(tail) < len(furthest.rest)
        if not (rest[0] == "." and "." in key and is_new and isinstance(holder, Object)):
            continue
        if steps != furthest.steps:
            is_on_the_way = furthest.steps[: len(steps)] == steps
            is_habit = is_on_the_way and _has_dotted_keys(holder, furthest.steps[len(steps)])
        elif holder:
            is_habit = _has_dotted_keys(holder)
        else:
            is_habit = any(_has_dotted_keys(each.value) for each in readings)
        if is_habit:
            return *steps, key, *_new_steps(None, tail, path)
    return None


def _has_dotted_keys(value: Any, first: object = None) -> bool:
    """Whether a value has keys with a dot inside, or with a dot after this first part."""
    keys = value if isinstance(value, Object) else ()
    texts = (key for key in keys if isinstance(key, str))
    if first is None:
        return any("." in text.strip(".") for text in texts)
    return any(text.startswith(f"{first}.") for text in texts)


# The flat maps of well-known files


def _in_flat_map(readings: list[_Reading], kind: FileKind, path: str) -> Steps | None:
    """The steps to a new name in one of a well-known file's flat maps. None if it leads elsewhere.

    dependencies.socket.io                   ->  "dependencies", "socket.io"
    peerDependenciesMeta.socket.io.optional  ->  "peerDependenciesMeta", "socket.io", "optional"
    [xml].editor.tabSize                     ->  "[xml]", "editor.tabSize"
    editor.rulers[-]                         ->  "editor.rulers", "-"
    """
    if (found := _flat_map(readings, kind, path)) is None:
        return None
    steps, rest = found
    name, _ = flat_key(rest)
    if not name:
        # What is left spells its key out in brackets or quotes. An index is the caller's to refuse.
        is_index = bool(rest) and not isinstance(parts_of(rest)[0], str)
        return None if is_index else (*steps, *_new_steps(None, rest, path))
    if pattern := kind.names_in_maps.get(tuple(map(str, steps))):
        if (match := re.match(pattern, name)) is None:
            return None
        name = match[0]
    elif _within_settings(steps, kind) == ():
        _require_settings_name(name, rest, path)
    return *steps, name, *_new_steps(None, rest[1 + len(name) :], path)


def _flat_map(readings: list[_Reading], kind: FileKind, path: str) -> tuple[Steps, str] | None:
    """The steps to the flat map in which a path goes missing, and the text that is left there.

    The map may be new too, and so may the objects around it.
    """
    # A name that holds a scalar may be the start of another.
    usable = [
        each
        for each in readings
        if isinstance(each.value, Object | Array) or not each.rest.startswith(".")
    ]
    if not usable or not (kind.flat_maps or kind.names_in_maps or kind.settings_at is not None):
        return None
    steps, value, rest = _only_furthest(usable, path)
    if not isinstance(value, Object):
        return None
    if _is_map_in_settings(steps, value, kind):
        return _into_block(steps, rest)
    while not _is_listed(steps, kind):
        if not rest:
            return None
        step, rest = marked_step(rest) or bare_key(rest)
        steps = (*steps, APPEND if step is None else step)
    if _within_settings(steps, kind) != ():
        return steps, rest
    steps, rest = _into_block(steps, rest)
    for name in MAPS_AMONG_SETTINGS:
        for start in (f".{name}", f".{quoted(name)}"):
            if rest.startswith(f"{start}."):
                return _into_block((*steps, name), rest.removeprefix(start))
    return steps, rest


def _is_listed(steps: Steps, kind: FileKind) -> bool:
    """Whether `known_files` lists this place as a flat map, or as an editor's settings."""
    is_map = steps in kind.flat_maps or steps in kind.names_in_maps
    return is_map or _within_settings(steps, kind) == ()


def _within_settings(steps: Steps, kind: FileKind) -> Steps | None:
    """The steps that lie inside an editor's settings, except those to blocks such as `[xml]`."""
    if kind.settings_at is None or steps[: len(kind.settings_at)] != kind.settings_at:
        return None
    return tuple(step for step in steps[len(kind.settings_at) :] if not _is_block(step))


def _is_map_in_settings(steps: Steps, value: Object, kind: FileKind) -> bool:
    """Whether an object is the value of a setting, as of `files.exclude`, and is flat.

    One that holds other objects, such as a terminal's profiles, may well nest.
    """
    inner = _within_settings(steps, kind) or ()
    if len(inner) != 1 or "." not in str(inner[0]):
        return False
    nests = any(isinstance(each, Object) and not _is_block(key) for key, each in value.items())
    return inner[0] in MAPS_AMONG_SETTINGS or not nests


def _require_settings_name(name: str, rest: str, path: str) -> None:
    """Refuse `my.exclude.**/*.pyc` as a new setting. Its end is likely a key in a new object."""
    words = name.split(".")
    setting = ".".join(takewhile(is_plain_name, words))
    if "." in setting and setting != name:
        start = path[: max(len(path) - len(rest) + 1, 0)]
        key, tail = name[len(setting) + 1 :], rest[1 + len(name) :]
        raise PathError(
            f"{key!r} in {path} is no plain name;"
            f" write {start}{quoted(setting)}.{quoted(key)}{tail} for a key in that setting,"
            f" or {start}{quoted(name)}{tail} for one setting"
        )


def _is_block(key: object) -> bool:
    return isinstance(key, str) and re.fullmatch(_LANGUAGES, key) is not None


def _into_block(steps: Steps, rest: str) -> tuple[Steps, str]:
    """A place and the text left there, one step further if that starts with `[xml]` or the like."""
    block = _language_block(rest)
    return (steps, rest) if block is None else ((*steps, block[0]), block[1])


def _language_block(text: str) -> tuple[str, str] | None:
    """A leading `[xml]`, `[css][less]` or `["[xml]"]`, and the rest."""
    if match := re.match(rf"\.?({_LANGUAGES})", text):
        return match[1], text[match.end() :]
    key, rest = marked_step(text) or (None, "")
    return (str(key), rest) if _is_block(key) else None
