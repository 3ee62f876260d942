"""A dialect is a description: the parser and the editor never ask which one they have."""

import ast
from pathlib import Path

import pytest

import jsonkeep

PACKAGE = Path(jsonkeep.__file__).parent
# These guess a file's dialect among JSON, JSONC and JSON5, or report on that guess.
MAY_NAME_DIALECTS = {"dialects", "files", "checking", "api", "cli"}
CONSTANTS = {"STRICTEST", "COMMENTED", "MOST_RELAXED", "MULTILINE"}


def comparisons_with_a_dialect(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Compare):
            for side in (node.left, *node.comparators):
                for part in side.elts if isinstance(side, ast.Tuple | ast.Set) else [side]:
                    name = ast.unparse(part).rpartition(".")[2]
                    if name in CONSTANTS or name.strip("'") in jsonkeep.DIALECTS:
                        yield ast.unparse(node)


@pytest.mark.parametrize("source", ["d.name == 'djon'", "name in (dialects.COMMENTED, x)"])
def test_such_a_comparison_is_seen(source):
    assert list(comparisons_with_a_dialect(source))


def test_no_other_package_has_one():
    found = [
        (str(path), comparison)
        for path in PACKAGE.rglob("*.py")
        if path.relative_to(PACKAGE).parts[0] not in MAY_NAME_DIALECTS
        for comparison in comparisons_with_a_dialect(path.read_text("utf-8"))
    ]
    assert found == []
