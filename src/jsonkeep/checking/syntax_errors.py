"""Every syntax error of the text that a `ParseError` came from."""

from __future__ import annotations

from itertools import islice

from jsonkeep import dialects
from jsonkeep.checking.problem import Problem, in_source_order
from jsonkeep.errors import LimitError, ParseError
from jsonkeep.syntax.diagnosis import diagnose, explain
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Lines
from jsonkeep.syntax.recovery import slips_in
from jsonkeep.syntax.slips import Kind, Slip
from jsonkeep.syntax.steps import Fault
from jsonkeep.values import MAX_SIZE

MOST_PROBLEMS = 100
# How the decoder's messages start or end. It gives up before there is a text to read.
_OF_ENCODINGS = ("this is not valid ", "must be UTF-8", "as the same bytes", "the encoding ")


def problems_of(error: ParseError) -> list[Problem]:
    """In source order. The error itself, or its cause, is always among them."""
    lines = Lines(error.doc)
    is_readable = len(error.doc) <= MAX_SIZE and not _is_of_encoding(error)
    names = (error._dialects or _dialects_that_raise(error)) if is_readable else ()
    problems = _in_likeliest(names, error, lines) if names else []
    starts = [problem.span.start for problem in problems]
    # A slip before the error is its cause, as a fence is in a dialect that has backquotes.
    is_explained = not isinstance(error, LimitError) and any(at < error.pos for at in starts)
    if error.pos not in starts and not is_explained:
        itself = Problem(_code(error).value, error.msg, lines.span(error.pos, error.pos))
        problems = [itself, *problems[: MOST_PROBLEMS - 1]]
    return in_source_order(problems)


def _is_of_encoding(error: ParseError) -> bool:
    return not error._dialects and any(words in error.msg for words in _OF_ENCODINGS)


def _code(error: ParseError) -> Kind:
    if isinstance(error, LimitError):
        return Kind.LIMIT
    return Kind.ENCODING if _is_of_encoding(error) else Kind.OTHER


def _dialects_that_raise(error: ParseError) -> tuple[str, ...]:
    """An error that was pickled by an earlier release does not know its dialect."""
    names = []
    for name in dict.fromkeys([dialects.COMMENTED, *dialects.NAMES]):
        grammar = dialects.named(name).grammar
        try:
            parse(grammar, error.doc)
        except Fault as fault:
            again = diagnose(grammar, error.doc, fault)
            if again.pos == error.pos and error.msg.startswith(again.msg.partition(";")[0]):
                names.append(name)
    return tuple(names)


def _in_likeliest(names: tuple[str, ...], error: ParseError, lines: Lines) -> list[Problem]:
    """The problems in the first of these dialects, unless another explains most of them away.

    One bare key in JSON is a slip. A bare key in every member is JSON5.
    """
    found = {name: _first_slips(name, error.doc) for name in names}
    fewest = min(names, key=lambda name: len(found[name]))
    name = fewest if 2 * len(found[fewest]) < len(found[names[0]]) else names[0]
    grammar = dialects.named(name).grammar
    problems: dict[tuple[int, str], Problem] = {}
    for slip in found[name]:
        told = explain(grammar, error.doc, slip.fault, codec=error._codec)
        span = lines.span(told.pos, max(told.pos, slip.end))
        problems.setdefault((told.pos, told.msg), Problem(slip.kind.value, told.msg, span))
    return list(problems.values())


def _first_slips(name: str, text: str) -> list[Slip]:
    return list(islice(slips_in(dialects.named(name).grammar, text), MOST_PROBLEMS))
