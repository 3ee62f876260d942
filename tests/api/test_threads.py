"""Threads that only read one document all get the same views."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier, BrokenBarrierError

import jsonkeep

PATIENCE = 0.1  # seconds


def test_a_container_has_one_view(monkeypatch):
    doc = jsonkeep.loads('{"a": [1]}')
    both_are_making_one = Barrier(2)
    make = jsonkeep.Array.__init__

    def make_with_the_other_thread(*arguments):
        with suppress(BrokenBarrierError):
            both_are_making_one.wait(PATIENCE)
        make(*arguments)

    monkeypatch.setattr(jsonkeep.Array, "__init__", make_with_the_other_thread)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(doc.__getitem__, "aa")
    assert first is second
