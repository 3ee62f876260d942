"""Edits as text before and text after, from `cases/`. The format is in docs/architecture.md."""

import math
import re
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pytest

import jsonkeep
from tests.support.values import exactly

CASE = re.compile(
    r"(\S+) (\S+)( lf-only)?\n(.*?)^--- do\n(.*?)^--- (\w+) ?(\w*)\n(.*)", re.S | re.M
)
NAMES = {"inf": math.inf, "nan": math.nan, "Decimal": Decimal, "datetime": datetime, "UTC": UTC}


def cases():
    for path in sorted(Path(__file__).with_name("cases").glob("*.txt")):
        for block in re.split(r"^=== ", path.read_text("utf-8"), flags=re.M)[1:]:
            name, dialect, lf_only, *parts = CASE.fullmatch(block).groups()
            yield pytest.param(dialect, parts, "\n", id=f"{path.stem}/{name}")
            if not lf_only:
                yield pytest.param(dialect, parts, "\r\n", id=f"{path.stem}/{name}/crlf")


@pytest.mark.parametrize(("dialect", "parts", "newline"), list(cases()))
def test_case(dialect, parts, newline):
    before, code, outcome, error, after = parts
    before, after = before.replace("\n", newline), after.replace("\n", newline)
    scope = {
        **vars(jsonkeep),
        **NAMES,
        "jsonkeep": jsonkeep,
        "doc": jsonkeep.loads(before, None if dialect == "guess" else dialect),
    }
    if outcome == "raises":
        with pytest.raises(eval(error, scope)):
            exec(code, scope)
    else:
        exec(code, scope)
    doc = scope["doc"]
    if outcome == "gives" and error:
        with pytest.warns(eval(error, scope)):
            assert doc.dumps() == after
    elif outcome != "any":
        assert doc.dumps() == (after if outcome == "gives" else before)
    again = jsonkeep.loads(bytes(doc), doc.dialect)
    assert exactly(again.unwrap(tags=True)) == exactly(doc.unwrap(tags=True))
