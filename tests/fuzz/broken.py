"""Fuzz broken text: python -m tests.fuzz.broken recovery|repair FOLDER [-max_total_time=300].

It needs atheris. A crash is a bug: any exception but ours, valid text that is changed, repaired
text that does not load, or time that grows faster than the text. The first byte picks the dialect.
"""

import random
import sys
import time
import zlib
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["jsonkeep"]):
    import jsonkeep
    import jsonkeep.checking.repair
    import jsonkeep.checking.syntax_errors

    for name in jsonkeep.DIALECTS:
        jsonkeep.loads("0", name)

from tests.checking import promises
from tests.support.texts import mutated, random_text

PROMISE = {"recovery": promises.recovers, "repair": promises.repairs}[sys.argv[1]]
CORPUS = Path(sys.argv[2])
DIALECTS = [*jsonkeep.DIALECTS, None]
SLIPS = '{\'a\': True, b: “x”,, # c\n "p": "C:\\d\\"\n "q":\xa0"1\n\t2" "r": [1 2]},'
ONE_TIMED_IN = 200
SHORT, LONG = 1000, 8000  # characters
MOST_GROWTH = 3 * LONG / SHORT  # a third of what the square of the length would give
TOO_QUICK_TO_TELL = 0.1  # seconds


def seconds(text, dialect):
    start = time.process_time()
    PROMISE(text, dialect)
    return time.process_time() - start


def takes_linear_time(text, dialect, rng):
    """Repeat a stretch of the text, a little and then a lot."""
    start = rng.randrange(len(text))
    end = rng.randint(start + 1, min(len(text), start + 20))
    short, long = (
        text[:start] + text[start:end] * (size // (end - start)) + text[end:]
        for size in (SHORT, LONG)
    )
    if seconds(long, dialect) > TOO_QUICK_TO_TELL:
        best = min(seconds(long, dialect) for _ in range(2))
        assert best < max(TOO_QUICK_TO_TELL, MOST_GROWTH * seconds(short, dialect)), (start, end)


def check(data):
    if len(data) < 2:
        return
    dialect, text = DIALECTS[data[0] % len(DIALECTS)], data[1:].decode(errors="surrogateescape")
    PROMISE(text, dialect)
    if zlib.crc32(data) % ONE_TIMED_IN == 0:
        takes_linear_time(text, dialect, random.Random(data))


CORPUS.mkdir(exist_ok=True)
for number, dialect in enumerate(DIALECTS):
    rng = random.Random(number)
    texts = [mutated(rng, random_text(rng, dialect or "json")[0]) for _ in range(30)]
    for seed, text in enumerate([SLIPS, f"```json\n{SLIPS}\n```\n", "<<<<<<< \n=======\n", *texts]):
        data = bytes([number]) + text.encode(errors="replace")
        (CORPUS / f"seed-{number}-{seed}").write_bytes(data[:300])
options = ["-max_len=300", "-timeout=20", f"-artifact_prefix={CORPUS}/"]
atheris.Setup([sys.argv[0], *options, *sys.argv[2:]], check)
atheris.Fuzz()
