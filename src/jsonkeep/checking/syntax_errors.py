"""What a second reading of a `ParseError`'s text tells: its other errors, and if repair helps."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import islice

from jsonkeep import dialects
from jsonkeep.checking.recovery import Code, Mistake, mistakes_in
from jsonkeep.core.messages import Advice
from jsonkeep.core.problems import Problem, in_source_order
from jsonkeep.errors import LimitError, ParseError
from jsonkeep.syntax.diagnosis import diagnose, explain
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Lines
from jsonkeep.syntax.steps import Fault
from jsonkeep.values import MAX_SIZE

MOST_PROBLEMS = 100
# To try the repair of more would hold up an error message for many seconds.
_MOST_CHARACTERS_TRIED = 2**24
_MOST_MISTAKES_TRIED = 20_000
# The decoder's messages in 0.1 and 0.2, whose pickles have no field to tell them by.
_OLD_ENCODING_MESSAGE = re.compile(
    r"this is not valid [\w-]+: |\w+ must be UTF-8, |the encoding \S+ cannot hold "
    r"|\S+ would not save this text as the same bytes"
)


def is_repairable(error: ParseError) -> bool:
    """Whether `repair=True` would fix the error's text. False if that is slow to find out."""
    if not error._repair_among or len(error.doc) > _MOST_CHARACTERS_TRIED:
        return False
    from jsonkeep.checking.repair import repair

    try:
        repair(error._repair_among, error.doc, error.file, most_mistakes=_MOST_MISTAKES_TRIED)
    except ParseError:
        return False
    return True


def problems_of(error: ParseError, words: Mapping[Advice, str]) -> list[Problem]:
    """Every syntax error, in source order. The error itself, or its cause, is among them."""
    lines = Lines(error.doc)
    is_readable = len(error.doc) <= MAX_SIZE and not _is_of_encoding(error)
    names = (error._dialects or _dialects_that_raise(error)) if is_readable else ()
    problems = _in_likeliest(names, error, lines, words) if names else []
    starts = [problem.span.start for problem in problems]
    # A mistake before the error is its cause, as a fence is in a dialect that has backquotes.
    is_explained = not isinstance(error, LimitError) and any(at < error.pos for at in starts)
    if error.pos not in starts and not is_explained:
        message = error._message.worded(words)
        itself = Problem(_code(error).value, message, lines.span(error.pos, error.pos))
        problems = [itself, *problems[: MOST_PROBLEMS - 1]]
    return in_source_order(problems)


def _code(error: ParseError) -> Code:
    if isinstance(error, LimitError):
        return Code.LIMIT
    return Code.ENCODING if _is_of_encoding(error) else Code.OTHER


def _is_of_encoding(error: ParseError) -> bool:
    may_be_old = not error._dialects
    return error._is_of_encoding or (may_be_old and bool(_OLD_ENCODING_MESSAGE.match(error.msg)))


def _dialects_that_raise(error: ParseError) -> tuple[str, ...]:
    """The dialects that give this same error. An error pickled by 0.1 does not name its own."""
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


def _in_likeliest(
    names: tuple[str, ...], error: ParseError, lines: Lines, words: Mapping[Advice, str]
) -> list[Problem]:
    """The problems in the first dialect, or in another if that finds under half as many.

    One bare key in JSON is a mistake. A bare key in every member is JSON5.
    """
    found = {name: _first_mistakes(name, error.doc) for name in names}
    fewest = min(names, key=lambda name: len(found[name]))
    name = fewest if 2 * len(found[fewest]) < len(found[names[0]]) else names[0]
    grammar = dialects.named(name).grammar
    problems: dict[tuple[int, str], Problem] = {}
    for mistake in found[name]:
        told = explain(grammar, error.doc, mistake.fault, codec=error._codec)
        span = lines.span(told.pos, max(told.pos, mistake.end))
        problem = Problem(mistake.code.value, told._message.worded(words), span)
        problems.setdefault((told.pos, told.msg), problem)
    return list(problems.values())


def _first_mistakes(name: str, text: str) -> list[Mistake]:
    return list(islice(mistakes_in(dialects.named(name).grammar, text), MOST_PROBLEMS))
