"""What recovery and repair promise of any text. The property tests and the fuzzer share these."""

import pickle
import warnings

import jsonkeep
from jsonkeep.checking.repair import repair
from jsonkeep.checking.syntax_errors import is_repairable
from jsonkeep.files.choosing import candidates


def error_of(text, dialect):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", jsonkeep.GuessWarning)
        try:
            jsonkeep.loads(text, dialect)
        except jsonkeep.ParseError as error:
            return error
    return None


def recovers(text, dialect):
    error = error_of(text, dialect)
    if error is None:
        return
    problems = error.problems
    starts = [problem.span.start for problem in problems]
    assert starts[0] <= error.pos
    assert starts == sorted(starts)
    assert len(set(map(str, problems))) == len(problems) <= 100
    assert all(0 <= each.span.start <= each.span.end <= len(text) for each in problems)
    assert pickle.loads(pickle.dumps(error)).problems == problems


def repairs(text, dialect):
    names = candidates(dialect, None)
    is_valid = error_of(text, dialect or "jsonc") is None
    try:
        mended = repair(names, text)
    except jsonkeep.ParseError as error:
        assert not is_valid
        assert not is_repairable(error)
        return
    assert (mended.text == text) == is_valid == (not mended.repairs)
    assert error_of(mended.text, mended.dialect.name) is None
    assert all(each.span.end <= len(text) for each in mended.repairs)
