"""Dotted paths: `server.port`, `hosts[0]`, `paths["a.b"]`, `hooks[run=a.sh].on`, `.deps."a.b"`.

A dot may part two keys or belong to one, as in `editor.fontSize`. The document decides: every
reading is followed as far as it exists, and a choice between two is never guessed.

A selector, `[*]` or `[key=text]`, divides a path into a branch for each member that it picks.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import jsonkeep
from jsonkeep import Array, Object, PathError
from jsonkeep.internal import has_no_value, pointer
from jsonkeep.known_files import FileKind

APPEND = "-"

Step = str | int
Steps = tuple[Step, ...]


# The text of a path. What is left of one always starts at a `.` or a `[`.

_QUOTED = r"""(?:"(?:[^"\\]|\\.)*"|'[^']*')"""
_INDEX = "[0-9]{1,18}|-[0-9]{1,17}"  # a longer number can only be a key
_KEY_IN_BRACKETS = r"""\.?\[("(?:[^"\\]|\\.)*"|'.*?')\]"""
_KEY_IN_QUOTES = rf"\.({_QUOTED})(?=[.\[]|\Z)"
# So that `[a!=1]`, `[a==1]` and `[a>=1]` are errors, and do not make an element with an odd key.
_BARE_MEMBER = r"[\w@$][\w@$:/ .-]*?"
_BARE_TEXT = r"""(?![="' ])[^\]]*?"""
_MATCHING = rf"\.?\[ *({_QUOTED}|{_BARE_MEMBER}) *= *({_QUOTED}|{_BARE_TEXT}) *\]"
# The key of an editor's settings for some languages: `[xml]`, `[css][less]`.
_LANGUAGES = r"(?:\[[A-Za-z][^\[\]=]*\])+"


class Selector(NamedTuple):
    """`[key=text]`, which picks the members whose `key` is that text; or with no key, `[*]`."""

    key: str | None = None
    text: str = ""
    is_quoted: bool = False  # its text, which is then a string in a new element

    def picks(self, doc: jsonkeep.Document, steps: Steps, member: Any) -> bool:
        """Whether it picks the member at these steps. A number may be as written, or as in JSON."""
        if self.key is None:
            return True
        if not isinstance(member, Object) or self.key not in member:
            return False
        value = member[self.key]
        if isinstance(value, str | Object | Array):
            return value == self.text
        return self.text in (doc.at([*steps, self.key]).raw, _json_text(value))

    def new_element(self, fellows: Sequence[Any]) -> dict[str, Any]:
        """An element that it picks. Its text is data if it reads so, and no fellow has a string."""
        assert self.key is not None
        others = [
            each[self.key] for each in fellows if isinstance(each, Object) and self.key in each
        ]
        if "." in self.key and not others:
            raise PathError(
                f"no element has the member {self.key!r}; a selector looks at one key, not a path"
            )
        composed = unicodedata.normalize("NFC", self.text)
        texts = (each for each in others if isinstance(each, str))
        if any(unicodedata.normalize("NFC", each) == composed for each in texts):
            raise PathError(f"an element has {self.text!r} already, but in another Unicode form")
        may_be_data = not self.is_quoted and not any(isinstance(each, str) for each in others)
        if may_be_data and re.fullmatch(
            r"true|false|null|-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?", self.text
        ):
            value = json.loads(self.text)
            if _json_text(value) == self.text:
                return {self.key: value}
        return {self.key: self.text}


_Part = Step | Selector | None  # None is `[-]`, the end of an array


def _json_text(value: Any) -> str | None:
    return json.dumps(value) if value is None or isinstance(value, int | float) else None


def _selector(text: str) -> tuple[Selector, str] | None:
    """A leading `[*]`, `[]` or `[key=text]`, and the rest."""
    if not text.startswith(("[", ".[")):
        return None
    if match := re.match(r"\.?\[\*?\]", text):
        return Selector(), text[match.end() :]
    match = re.match(_MATCHING, text)
    if match is None or (key := _unquoted(match[1])) is None:
        return None
    if (wanted := _unquoted(match[2])) is None:
        return None
    return Selector(key, wanted, is_quoted=wanted != match[2]), text[match.end() :]


def _unquoted(text: str) -> str | None:
    """A key or a text without the quotes that it may have. None if it has a bad escape."""
    if not text.startswith('"'):
        return text[1:-1] if text.startswith("'") else text
    try:
        return str(json.loads(text, strict=False))
    except ValueError:
        return None


def _marked_step(text: str) -> tuple[Step | None, str] | None:
    """A leading `[0]`, `["key"]`, `."key"` or `[-]`, which gives None, and the rest."""
    if not text.startswith(("[", ".[", '."', ".'")):
        return None
    if match := re.match(rf"\.?\[({_INDEX}|-)\]", text):
        return _integer(match[1]), text[match.end() :]
    match = re.match(_KEY_IN_BRACKETS, text, re.DOTALL) or re.match(_KEY_IN_QUOTES, text)
    if match is None or (key := _unquoted(match[1])) is None:
        return None
    return key, text[match.end() :]


def _bare_key(text: str) -> tuple[str, str]:
    """What lies between a leading dot and the next dot or bracket, and the rest."""
    key = text[1:].partition(".")[0].partition("[")[0]
    return key, text[1 + len(key) :]


def _flat_key(text: str) -> tuple[str, str]:
    """What lies between a leading dot and the next bracket or quoted key, and the rest."""
    ends = (at for at, char in enumerate(text) if char == "[" or _marked_step(text[at:]))
    end = next(ends, len(text))
    return text[1:end], text[end:]


def _integer(text: str) -> int | None:
    return int(text) if re.fullmatch(_INDEX, text) else None


def _split(text: str) -> Iterator[tuple[_Part, str]]:
    """A text's parts, if every dot parts two keys, each with the text that starts at it."""
    while text:
        part, rest = _marked_step(text) or _selector(text) or _bare_key(text)
        yield part, text
        text = rest


def _parts(text: str) -> list[_Part]:
    """A text's parts. It is an error if one is empty, or is in brackets that mean nothing."""
    parts = []
    for part, rest in _split(text):
        is_bare = not (_marked_step(rest) or _selector(rest))
        if is_bare and (rest[0] != "." or not part):
            raise PathError(
                f"{text.removeprefix('.') or text!r} is neither a key here nor a dotted path;"
                ' brackets hold an index, *, key=text or a "quoted key",'
                " a JSON Pointer starts with '/', and a JSONPath with '$.'"
            )
        parts.append(part)
    return parts


def literal(text: str) -> Steps:
    """The steps of a text in which every dot parts two keys, as far as its first selector."""
    steps: list[Step] = []
    for part in _parts(text):
        if isinstance(part, Selector):
            break
        steps.append(APPEND if part is None else part)
    return tuple(steps)


def bare_text(path: str) -> str:
    """A path without its brackets and quoted keys."""
    return re.sub(rf"(?:\.|\A){_QUOTED}|\[(?:{_QUOTED}|[^\]])*+\]", "", path)


def last_selector(path: str) -> Selector | None:
    """The selector that a path ends in."""
    for start in (at for at, char in enumerate(path) if char == "["):
        if (found := _selector(path[start:])) and not found[1]:
            return found[0]
    return None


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
        """The branches that its next selector makes of it, each divided in turn."""
        if not any(_selector(each.rest) for each in self._best):
            yield self
            return
        steps, value, rest = _only_furthest(self._best, self._path)
        selector, rest = _selector(rest) or (Selector(), "")
        if not isinstance(value, Object | Array) or has_no_value(self._doc):
            yield self
            return
        members = value.items() if isinstance(value, Object) else enumerate(value)
        inner = (_Reading((*steps, at), each, rest) for at, each in members)
        picked = [each for each in inner if selector.picks(self._doc, each.steps, each.value)]
        if not picked and selector.key is not None:
            yield self
        for start in picked:
            yield from Branch(self._doc, self._path, start).divided()

    def entry(self) -> jsonkeep.Entry:
        """The entry that it leads to. If there is none, the error names the step that fails."""
        steps, value, rest = _only_furthest(self._best, self._path)
        if _selector(rest):
            raise self._picks_nothing()
        may_be_one_key = rest.startswith(".") and len(_parts(rest)) > 1
        if may_be_one_key and _has_dotted_keys(value, literal(rest)[0]):
            return self._doc.at([*steps, rest[1:]])  # so that the key suggested is a dotted one
        return self._doc.at([*steps, *literal(rest)])

    def _picks_nothing(self) -> PathError:
        steps, value, _ = _only_furthest(self._best, self._path)
        if isinstance(value, Object | Array):
            return PathError(f"nothing matches {self._path}")
        where = pointer(steps) or "the root"
        return PathError(f"nothing matches {self._path}, as {where} is not an object or an array")

    def vacancies(self) -> list[Steps]:
        """Each reading as an object that exists, and then one key, which need not."""
        found: list[Steps] = []
        for steps, value, rest in self._readings:
            key, left = _marked_step(rest) or (rest.removeprefix("."), "")
            if isinstance(value, Object) and rest and isinstance(key, str) and not left:
                found.append((*steps, key))
        return list(dict.fromkeys(found))

    # Creating what is missing

    @property
    def can_be_created(self) -> bool:
        """Whether it has no `[*]` left, which creates nothing."""
        return all(part != Selector() for part, _ in _split(self._best[0].rest))

    def to_assign(self, kind: FileKind) -> Iterator[Steps]:
        """Its place, yielded once, after appending an element for each selector that picks none.

        The caller assigns to it, and must leave those elements as their selectors want them. Else
        the same command would append again each time.
        """
        steps, selector, rest = self._up_to_selector(kind)
        if selector is None:
            yield self._place(self._readings, kind)
            return
        if selector.key is None:
            self._doc.at(steps)  # for its error, if the container is missing
            raise self._picks_nothing()
        holder = self._doc.find(steps)
        fellows = None if holder is None or has_no_value(self._doc) else holder.value
        if fellows is not None and not isinstance(fellows, Array):
            raise PathError(f"nothing matches {self._path}, and only an array can gain an element")
        element = self._doc.set([*steps, APPEND], selector.new_element(fellows or ()))
        start = _Reading(tuple(element.path), element.value, rest)
        yield from Branch(self._doc, self._path, start).to_assign(kind)
        if not selector.picks(self._doc, tuple(element.path), element.value):
            raise PathError(f"nothing matches {self._path}, nor would the element that VALUE makes")

    def _up_to_selector(self, kind: FileKind) -> tuple[Steps, Selector | None, str]:
        """The steps to the container of its first selector, the selector, and the text after it."""
        for _, rest in _split(self._best[0].rest):
            if found := _selector(rest):
                cut = [each._replace(rest=each.rest.removesuffix(rest)) for each in self._readings]
                return self._place(cut, kind), *found
        return (), None, ""

    def place(self, kind: FileKind) -> Steps:
        """The steps to its entry, or to where that would be created in a file of this kind."""
        if self._up_to_selector(kind)[1] is not None:
            raise self._picks_nothing()
        return self._place(self._readings, kind)

    def _place(self, readings: list[_Reading], kind: FileKind) -> Steps:
        steps, value, rest = _only_furthest(readings, self._path)
        if not rest:
            return steps
        if flat := _in_flat_map(readings, kind, self._path):
            return flat
        # Like null, a text with no value becomes an object or an array as the path has it.
        parent = None if has_no_value(self._doc) else value
        nested = (*steps, *_new_steps(parent, rest, self._path))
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
    marked = _marked_step(rest)
    if isinstance(value, Object):
        if marked and isinstance(marked[0], str) and marked[0] in value:
            yield marked[0], marked[1]
        for end in range(2, len(rest) + 1) if rest.startswith(".") else ():
            if rest[end : end + 1] in ("", ".", "[") and rest[1:end] in value:
                yield rest[1:end], rest[end:]
    elif isinstance(value, Array) and rest:
        step, left = marked or _bare_key(rest)
        at = _integer(step) if isinstance(step, str) and not marked else step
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
    for part in _parts(text):
        if isinstance(part, Selector):
            raise PathError(f"nothing matches {path}")
        if not isinstance(part, str) and isinstance(parent, Object):
            raise PathError(f"{path} has an index where the document has an object")
        if isinstance(part, int) and parent is None and part != 0:
            raise PathError(f"{path} has the index {part} in an array that does not exist")
        yield APPEND if part is None or (part == 0 and parent is None) else part
        parent = None


def _among_dotted_keys(readings: list[_Reading], path: str) -> Steps | None:
    """The steps to a new dotted key, if such keys are the habit there. They may then be meant."""
    furthest = _only_furthest(readings, path)
    for reading in reversed(readings):
        steps, holder, rest = reading
        key, tail = _flat_key(rest)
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


def _in_flat_map(readings: list[_Reading], kind: FileKind, path: str) -> Steps | None:
    """The steps to a new name in one of a well-known file's flat maps. None if it leads elsewhere.

    dependencies.socket.io  ->  "dependencies", "socket.io"
    [xml].editor.tabSize    ->  "[xml]", "editor.tabSize"
    editor.rulers[-]        ->  "editor.rulers", "-"
    """
    # A name that holds a scalar may be the start of another.
    usable = [
        each
        for each in readings
        if isinstance(each.value, Object | Array) or not each.rest.startswith(".")
    ]
    if not usable or not (kind.flat_maps or kind.settings_at is not None):
        return None
    steps, value, rest = _only_furthest(usable, path)
    if not isinstance(value, Object):
        return None
    while rest and not _is_flat(steps, kind):  # the objects around the map may be new too
        step, rest = _marked_step(rest) or _bare_key(rest)
        steps = (*steps, APPEND if step is None else step)
    if not _is_flat(steps, kind):
        return None
    if steps == kind.settings_at and (block := _language_block(rest)):
        steps = (*steps, block[0])
        rest = block[1]
    name, tail = _flat_key(rest)
    if name:
        return *steps, name, *_new_steps(None, tail, path)
    # What is left spells its key out in brackets or quotes. An index is for the caller to refuse.
    is_index = bool(rest) and not isinstance(_parts(rest)[0], str)
    return None if is_index else (*steps, *_new_steps(None, rest, path))


def _is_flat(steps: Steps, kind: FileKind) -> bool:
    if steps == kind.settings_at or steps in kind.flat_maps:
        return True
    is_in_settings = bool(steps) and steps[:-1] == kind.settings_at
    return is_in_settings and re.fullmatch(_LANGUAGES, str(steps[-1])) is not None


def _language_block(text: str) -> tuple[str, str] | None:
    """A leading `[xml]`, `[css][less]` or `["[xml]"]`, and the rest."""
    if match := re.match(rf"\.?({_LANGUAGES})", text):
        return match[1], text[match.end() :]
    key, rest = _marked_step(text) or (None, "")
    return (key, rest) if isinstance(key, str) and re.fullmatch(_LANGUAGES, key) else None
