import pytest

import jsonkeep
from jsonkeep import PathError


@pytest.mark.parametrize(
    ("target", "cause"), [("/b", "circular"), ("/a/x", "circular"), ("/c", "dangling")]
)
def test_a_bad_reference_fails_only_on_resolving(target, cause):
    doc = jsonkeep.loads(f'a: $ref "{target}"; b: $ref "/a"', "jamn")
    with pytest.raises(PathError, match=cause):
        doc.at("/b").resolve()


def test_a_long_chain_of_references():
    doc = jsonkeep.loads("".join(f'$ref "/{n + 1}"\n' for n in range(3000)) + "end", "jamn")
    assert doc.at("/0").resolve().value == "end"
