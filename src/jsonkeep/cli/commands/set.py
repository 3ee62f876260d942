"""`jsonkeep set`."""

from __future__ import annotations

import codecs
import json
import os
import re
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import click

import jsonkeep
from jsonkeep.api.internal import equal_as_json, has_no_value, set_as_typed
from jsonkeep.cli import sources
from jsonkeep.cli.arguments import dotted, letter_case, path_forms, path_text, typed_value
from jsonkeep.cli.arguments.options import (
    FILE,
    TEXT,
    Command,
    as_utf8,
    at_most_one,
    edits_files,
    may_create,
    takes_neighbour,
)
from jsonkeep.cli.arguments.path_text import APPEND, Selector, Steps
from jsonkeep.cli.running import caution, edit_files
from jsonkeep.core.messages import visible
from jsonkeep.files import known_files

_STARTS_ARRAY = r"\.?\[(?:[-0]|[^\]]*=.*)\]|/-(?:/|$)"  # a path, from the root
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


@click.command("set", cls=Command)
@path_forms.argument()
@click.argument("value", type=TEXT)
@click.option("--string", "as_string", is_flag=True, help="VALUE is text, whatever it replaces.")
@click.option("--json", "as_json", is_flag=True, help="VALUE is data, whatever it replaces.")
@click.option("--from-file", is_flag=True, help="VALUE names a file to read, or - for a pipe.")
@click.option("--from-env", is_flag=True, help="VALUE names an environment variable to read.")
@click.option("--comment", type=TEXT, help="Put this comment above it.")
@takes_neighbour
@click.option("--sort", is_flag=True, help="Put a new key or element in its sorted place.")
@click.option("--if-missing", is_flag=True, help="Leave a value that is there already.")
@click.option("--if-present", is_flag=True, help="Change only what is there already.")
@click.option("--unique", is_flag=True, help="Append only if the array has no equal element.")
@may_create
@edits_files
def set_command(
    path: str,
    value: str,
    as_string: bool,
    as_json: bool,
    from_file: bool,
    from_env: bool,
    comment: str | None,
    before: str | None,
    after: str | None,
    sort: bool,
    if_missing: bool,
    if_present: bool,
    unique: bool,
    **files: Any,
) -> None:
    """Set the value at PATH, creating missing parent objects.

    VALUE is text if it replaces a string. Otherwise it is read as JSON5, or else in the file's own
    dialect, and as text if both fail and it opens with no bracket. Write -- before a VALUE that
    looks like a long option. Numbers keep their digits. A reading that may not be what was meant
    gets a warning. What a file or a variable holds is text, including its final newline, unless
    --json is given. No message shows it.

    A PATH that ends in [-] or /- appends to an array. [*] is every element or member. [key=text] is
    the elements that have it, and [=text] those that equal it; if none does, one is appended. A
    JSONPath sets every match.

    \b
    Examples:
      jsonkeep set server.port 8080 app.jsonc
      jsonkeep set 'hosts[-]' '{name: "b", weight: -2}' app.jsonc
      jsonkeep set 'hosts[name=b].weight' 5 app.jsonc
      jsonkeep set 'hosts[*].enabled' true app.jsonc
      jsonkeep set --after clock 'modules[=cpu]' cpu bar.jsonc
      jsonkeep set '.dependencies."@m/a"' ^2 package.json
      jsonkeep set --from-file tls.key key.pem app.jsonc
      jsonkeep set --from-env token API_TOKEN app.jsonc
      jsonkeep set --if-present --check engines.node '>=22' */package.json
      jsonkeep set --create --unique 'plugins[-]' auth app.jsonc
      jsonkeep set --diff '$..image' web:1.10 deploy/*.json
    """
    at_most_one(string=as_string, json=as_json)
    at_most_one(from_file=from_file, from_env=from_env)
    at_most_one(before=before, after=after, sort=sort)
    at_most_one(if_missing=if_missing, unique=unique)
    at_most_one(if_missing=if_missing, if_present=if_present)
    is_typed = not (from_file or from_env)
    misuse = _as_in_npm(path, value) if is_typed else None
    if misuse and (as_json or not files["files"]):  # or the error would be about something else
        raise misuse
    text = value
    if not is_typed:
        text = _file_text(value, files["files"]) if from_file else _variable_text(value)
    assignment = _Assignment(
        path,
        text,
        holder=None if is_typed else value,
        as_json=as_json,
        is_decided=as_string or as_json,
        unique=unique,
        if_missing=if_missing,
        neighbours={"before": before, "after": after},
        options={"comment": comment, "sort": sort},
    )

    def change(doc: jsonkeep.Document, source: sources.InputSource) -> None:
        if misuse and path_forms.matches(doc, path) is None:
            raise misuse
        if files["create"] and source.is_new and not if_present and re.match(_STARTS_ARRAY, path):
            doc.root = []  # a new file starts as an object, whatever the path
        if path.endswith("[]") and path_forms.is_dotted(path):
            _doubt_empty_brackets(doc, path)
        if as_json:
            assignment.as_data(doc.dialect)  # a malformed VALUE is an error even if nothing is set
        kind = known_files.kind_of(source.name)
        if not if_present:
            _doubt_new_arrays(doc, path, kind)
        for steps in path_forms.places_to_set(
            doc, path, kind, present=not if_missing, missing=not if_present
        ):
            assignment.make(doc, steps, kind)

    edit_files(change, writes_secret=not is_typed, **files)


def _as_in_npm(path: str, value: str) -> click.UsageError | None:
    """The usage error for npm's form, `set KEY=VALUE`, or None if the arguments do not look so."""
    if not path_forms.is_dotted(path) or "=" not in path_text.bare_text(path):
        return None
    if sources.is_file_like(value):
        role = "names a file"
    elif re.match(r"[^\s=]+=[^=]", value):
        role = "is another"
    else:
        return None
    return click.UsageError(
        f"PATH {path!r} looks like an assignment, and VALUE {value!r} {role};"
        " give PATH and VALUE as two arguments. A key with = in it goes in quotes: '\"a=b\"'"
    )


def _doubt_empty_brackets(doc: jsonkeep.Document, path: str) -> None:
    """Warn of a final `[]`, which appends in npm. Refuse it if it would overwrite strings."""
    found = path_forms.matches(doc, path) or []
    is_as_in_jq = path.startswith(".")
    if is_as_in_jq or any(str(entry.key).endswith("[]") for entry in found):
        return
    doubt = "a final [] would append in npm; write [-] to append, or [*] for every element"
    if any(isinstance(entry.value, str) for entry in found):
        raise click.UsageError(doubt)
    caution(f"every element is set, but {doubt}")


def _doubt_new_arrays(doc: jsonkeep.Document, path: str, kind: known_files.FileKind) -> None:
    """Warn if `[key=text]` is about to start an array whose key is there in another letter case."""
    for branch in dotted.branches(doc, path) if "=" in path and path_forms.is_dotted(path) else ():
        if not branch.exists and branch.can_be_created:
            for warning in letter_case.of_place(doc, branch.up_to_selector(kind)[0]):
                caution(warning)


# Where VALUE comes from


def _variable_text(name: str) -> str:
    if name in os.environ:
        return as_utf8(os.environ[name])
    # `--from-env key "$TOKEN"` gives the secret in place of its name.
    if not name.isidentifier() or name in os.environ.values():
        raise click.UsageError("VALUE names no environment variable. Give the name, without a $.")
    raise click.UsageError(f"The environment variable {name!r} is not set.")


def _file_text(name: str, files_to_edit: list[str]) -> str:
    """All of a file. It is UTF-8, or what its byte order mark says; other bytes are kept."""
    sources.require_other_input(name, files_to_edit)
    try:
        if name == sources.STDIN and sys.stdin is not None:
            data = sys.stdin.buffer.read()
        else:
            with open(FILE.convert(name, None, None), "rb") as file:
                data = file.read()
        encoding = json.detect_encoding(data) if data.startswith(_BYTE_ORDER_MARKS) else "utf-8"
        return data.decode(encoding, "surrogateescape")
    except OSError as error:
        shown = "VALUE, as a file's name" if "\n" in name else name  # it may be the content
        raise click.ClickException(visible(f"{shown}: {error.strerror}")) from None
    except UnicodeDecodeError as error:
        raise click.ClickException(visible(f"{name}: it is not valid {error.encoding}")) from None


# Writing it


class _Assignment(NamedTuple):
    """VALUE, and all that was asked about how to write it."""

    path: str
    text: str
    holder: str | None  # the file or variable that the text came from, so that it may be secret
    as_json: bool
    is_decided: bool  # by --string or --json, so that no type is a surprise
    unique: bool
    if_missing: bool
    neighbours: dict[str, str | None]  # as typed
    options: dict[str, Any]  # for `doc.set`

    @property
    def is_typed(self) -> bool:
        """Whether VALUE itself stands on the command line."""
        return self.holder is None

    def make(self, doc: jsonkeep.Document, steps: Steps, kind: known_files.FileKind) -> None:
        """Write VALUE at one place, and warn of whatever may not have been meant."""
        _, selector = path_forms.last_selector(self.path)
        if not selector.is_by_value:
            self._require_fitting_options(doc, steps)
        replaced = doc.find(steps)
        old = None if replaced is None else replaced.value
        parent = _value_at(doc, steps[:-1]) if steps else None
        # Where `[=text]` picks nothing, VALUE takes the place of the element that it describes.
        adds_element = selector.is_by_value and _appends(doc, steps)
        adds_string = adds_element and selector.means_string(parent or ())
        data = self._data(doc.dialect, is_for_string=isinstance(old, str) or adds_string)
        new = typed_value.as_text(self.text) if data is None else data.unwrap(tags=True)
        if (self.unique or adds_element) and _has_element(parent, new):
            return
        new = self._still_selected(doc, steps, selector, new, old)

        # These look at the place as it was.
        in_flat_map = steps[:-1] in kind.flat_maps
        other_type = typed_value.unexpected_type(new, old, parent, in_flat_map=in_flat_map)
        doubts = list(letter_case.of_place(doc, steps))
        old_text = "" if replaced is None else replaced.raw

        entry = self._set(doc, steps, new, data)

        if data is None:
            surprise = other_type or self._warning_for_text(old, doc.dialect)
        else:
            surprise = other_type or typed_value.data_unlike_its_text(data, entry)
            surprise = surprise or typed_value.lost_exactness(old, old_text, entry)
        if surprise and not self.is_decided:
            doubts.append(surprise)
        if data is not None and (huge := typed_value.overflow(data, is_secret=not self.is_typed)):
            doubts.append(huge)
        if adds_element and not selector.picks(doc, entry.path, entry.value):
            doubts.append(f"no element is {selector.text!r}, so VALUE is appended")
        if replaced is None and path_forms.is_dotted(self.path):
            doubts += _doubts_of_new_key(self.path, entry, is_flat=in_flat_map)
        for doubt in doubts:
            caution(doubt)

    def _require_fitting_options(self, doc: jsonkeep.Document, steps: Steps) -> None:
        if self.unique and not _appends(doc, steps):
            raise click.UsageError("--unique is for a PATH that appends, as in 'tags[-]'")
        if self.if_missing and any(_appends(doc, steps[: end + 1]) for end in range(len(steps))):
            raise click.UsageError("the end of an array is always missing; give --unique instead")

    def _set(
        self, doc: jsonkeep.Document, steps: Steps, new: Any, data: jsonkeep.Document | None
    ) -> jsonkeep.Entry:
        options = self.options | path_forms.neighbours(doc, steps, self.neighbours)
        try:
            if data is None:
                return doc.set(steps, new, **options)
            return set_as_typed(doc, steps, new, data, **options)
        except jsonkeep.EditError as error:
            if isinstance(new, bytes) and data is None:
                raise jsonkeep.EditError(f"VALUE is not UTF-8, and {error}") from None
            # An error about the value may name a key in it. One about the options does not.
            if not self.is_typed and not _can_take(doc, steps, new):
                raise jsonkeep.EditError(
                    f"{doc.dialect} cannot hold VALUE there; it is not shown, as it may be secret"
                ) from None
            raise

    def _data(self, dialect: str, *, is_for_string: bool) -> jsonkeep.Document | None:
        """VALUE as data, or None where it is text."""
        if self.as_json:
            return self.as_data(dialect)
        if self.is_decided or not self.is_typed or is_for_string:
            return None
        if typed_value.opens_with_bracket(self.text):  # it is surely meant as data, so must parse
            return self.as_data(dialect)
        return typed_value.as_data_if_possible(self.text, dialect)

    def as_data(self, dialect: str) -> jsonkeep.Document:
        """VALUE as data, for a file of this dialect. If it may be secret, no error shows it."""
        if self.holder is None:
            return typed_value.as_data(self.text, dialect, "VALUE", "; for text, use --string")
        try:
            return typed_value.read(self.text, dialect)
        except jsonkeep.ParseError as error:
            raise click.UsageError(
                f"what {self.holder} holds is not {typed_value.languages(dialect)}, at line"
                f" {error.line}, column {error.column}; for text, leave out --json"
            ) from None

    def _still_selected(
        self, doc: jsonkeep.Document, steps: Steps, selector: Selector, new: Any, old: Any
    ) -> Any:
        """An element's new value, with the member that `[key=text]` matched added if missing.

        Without it, the same command would append another element each time.
        """
        if selector.key is None or not selector.picks(doc, steps, old):
            return new
        if not isinstance(new, dict):
            raise click.UsageError(f"{self.path} is a whole element, so VALUE must be an object")
        return new if selector.key in new else {selector.key: old[selector.key], **new}

    def _warning_for_text(self, old: Any, dialect: str) -> str | None:
        if not self.is_typed:
            return None
        # With `$V` empty, `set version $V a.json b.json` has the VALUE `a.json`.
        is_our_file = sources.has_our_extension(self.text) and os.path.isfile(self.text)
        if is_our_file and isinstance(old, str) and old and not sources.has_our_extension(old):
            return "VALUE names a file, so is an argument missing? Give --string if it is meant"
        return typed_value.text_that_reads_as_data(self.text, old, dialect)


def _doubts_of_new_key(path: str, entry: jsonkeep.Entry, *, is_flat: bool) -> Iterator[str]:
    """A warning for a new key that may have been meant as something else."""
    if path_text.has_foreign_syntax(path):
        yield (
            "PATH makes a new key of what may be another tool's syntax;"
            " put a key in quotes if it is meant, or if it has a dot: 'a.\"b.c\"'"
        )
    elif entry.key == "*" and path.endswith("*") and not is_flat:
        yield 'PATH makes a new key "*"; write [*] for every member, or "*" if that is meant'


def _can_take(doc: jsonkeep.Document, steps: Steps, value: Any) -> bool:
    try:
        doc.copy().set(steps, value)
    except jsonkeep.EditError:
        return False
    return True


def _has_element(array: Any, value: Any) -> bool:
    elements = array.unwrap() if isinstance(array, jsonkeep.Array) else []
    return any(equal_as_json(each, value) for each in elements)


def _value_at(doc: jsonkeep.Document, steps: Steps) -> Any:
    entry = doc.find(steps)
    return None if entry is None else entry.value


def _appends(doc: jsonkeep.Document, steps: Steps) -> bool:
    """Whether the last step is to the end of an array, which need not exist yet."""
    if not steps or steps[-1] != APPEND:
        return False
    return not isinstance(_value_at(doc, steps[:-1]), jsonkeep.Object) or has_no_value(doc)
