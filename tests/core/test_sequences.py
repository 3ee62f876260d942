"""The differences of long sequences, which are cut at their anchors first."""

import random

import pytest

from jsonkeep.core.sequences import differences


@pytest.mark.parametrize("seed", range(5))
def test_a_long_sequence_has_few_differences_and_they_lead_to_the_other(seed):
    rng = random.Random(seed)
    old = [rng.choice([n, "}", "}"]) for n in range(9000)]
    new = list(old)
    for _ in range(20):
        at = rng.randrange(len(new))
        new[at : at + rng.randrange(3)] = rng.choices(["new", "}"], k=rng.randrange(3))
    found = differences(old, new)
    assert sum(len(was) + len(now) for was, now in found) <= 20 * 4
    for was, now in reversed(found):
        old[was.start : was.stop] = new[now.start : now.stop]
    assert old == new
