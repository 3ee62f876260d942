"""`jsonkeep convert`."""

from __future__ import annotations

import os
from typing import Any

import click

import jsonkeep
from jsonkeep.api import internal
from jsonkeep.cli import sources
from jsonkeep.cli.arguments.options import DIALECT, FILE, Command, at_most_one, reads_files
from jsonkeep.cli.running import Outcome, run
from jsonkeep.cli.terminal.output import describe

_JSON = "json"
_QUOTES = ('"', "'", "`")


@click.command("convert", cls=Command)
@click.option(
    "--to",
    type=DIALECT,
    metavar="DIALECT",
    help="The dialect to write. Without it, --output's extension decides.",
)
@click.option(
    "-o", "--output", type=FILE, metavar="FILE", help="Write here, not to standard output."
)
@click.option("--lossy", is_flag=True, help="Drop or approximate what DIALECT cannot hold.")
@click.option(
    "--restyle", is_flag=True, help="Lay it out afresh, without the quotes that DIALECT omits."
)
@click.option("--compact", is_flag=True, help="Leave out all the whitespace that can go.")
@click.option("--strict", is_flag=True, help="Put DJON's naked strings in quotes.")
@click.option("--canonical", is_flag=True, help="Only the data, as compact JSON with sorted keys.")
@click.option(
    "--comment-arrays",
    is_flag=True,
    help='To json, write comments as [value, "comment"]. To another dialect, read them back.',
)
@reads_files
def convert_command(
    to: str | None,
    output: str | None,
    lossy: bool,
    restyle: bool,
    compact: bool,
    strict: bool,
    canonical: bool,
    comment_arrays: bool,
    **inputs: Any,
) -> None:
    """Write a file in another dialect, keeping layout and comments.

    A comment, tag or value that the dialect cannot hold is an error, unless --lossy is given.

    \b
    Examples:
      jsonkeep convert --to json5 app.jsonc
      jsonkeep convert --restyle --output app.djon app.json
      jsonkeep convert --to json --lossy --output app.json app.djon
      jsonkeep convert --canonical app.jsonc | sha256sum
    """
    at_most_one(restyle=restyle, canonical=canonical)
    output = None if output == "-" else output
    target = _target(to, output, canonical=canonical)
    files = sources.named(**inputs)
    if output is not None and len(files) > 1:
        raise click.UsageError("--output takes the text of one FILE, and several were given.")

    def work(source: sources.InputSource) -> Outcome:
        doc = source.load()
        if comment_arrays:
            doc = _to_arrays(doc) if target == _JSON else _from_arrays(doc, target, lossy=lossy)
        doc = _canonical(doc, lossy=lossy) if canonical else doc.convert(target, lossy=lossy)
        if restyle:
            internal.lay_out(doc, unquote=True)
        if strict:
            _quote_strings(doc)
        if compact and not canonical:
            doc.format(compact=True)
        if output is not None:
            return _saved(doc, output)
        data = bytes(doc)
        # A text must not run into the next, nor one laid out here into the prompt.
        needs_end = (compact or len(files) > 1) and not data.endswith(b"\n")
        return Outcome(data + b"\n" if needs_end else data)

    run(work, files)


def _target(to: str | None, output: str | None, *, canonical: bool) -> str:
    if canonical and to not in (None, _JSON):
        raise click.UsageError(f"--canonical writes JSON, so it cannot be used with --to {to}.")
    target = to or (_JSON if canonical else os.path.splitext(output or "")[1][1:].lower())
    if target not in jsonkeep.DIALECTS:
        raise click.UsageError(
            f"Missing option '--to'. Choose from {', '.join(jsonkeep.DIALECTS)}."
        )
    return target


def _to_arrays(doc: jsonkeep.Document) -> jsonkeep.Document:
    """A document's comment arrays, in JSON if that holds them.

    Otherwise they are in its own dialect, so that `convert` refuses or maps what JSON lacks.
    """
    arrays = jsonkeep.to_comment_arrays(doc)
    try:
        return jsonkeep.loads(jsonkeep.dumps(arrays), _JSON)
    except jsonkeep.EditError:
        return jsonkeep.loads(jsonkeep.dumps(arrays, doc.dialect), doc.dialect)


def _from_arrays(doc: jsonkeep.Document, target: str, *, lossy: bool) -> jsonkeep.Document:
    if not lossy and any(token.kind is jsonkeep.TokenKind.COMMENT for token in doc.tokens()):
        raise jsonkeep.EditError(
            "its comments would be lost, as it is read as comment arrays; --to json writes them"
        )
    try:
        return jsonkeep.from_comment_arrays(doc.unwrap(tags=True), target)
    except jsonkeep.EditError:
        if not lossy:
            raise
        return jsonkeep.from_comment_arrays(doc.convert(target, lossy=True), target)


def _canonical(doc: jsonkeep.Document, *, lossy: bool) -> jsonkeep.Document:
    try:
        text = jsonkeep.canonical(doc.unwrap(tags=not lossy))
    except jsonkeep.EditError as error:
        if not lossy:
            raise jsonkeep.EditError(f"{error}; or convert with --lossy") from None
        text = jsonkeep.canonical(doc.convert(_JSON, lossy=True))
    return jsonkeep.loads(text + "\n", _JSON)


def _quote_strings(doc: jsonkeep.Document) -> None:
    for entry in doc.walk():
        value = entry.value
        if isinstance(value, str | bytes) and not entry.tag and not entry.raw.startswith(_QUOTES):
            quoted = jsonkeep.dumps(value, doc.dialect, compact=True, strict=True)
            if quoted.startswith(_QUOTES):
                entry.raw = quoted


def _saved(doc: jsonkeep.Document, output: str) -> Outcome:
    try:
        jsonkeep.dump(doc, output)
    except OSError as error:
        return Outcome(messages=[describe(error, output)], status=1)
    return Outcome()
