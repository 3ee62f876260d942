"""Fuzz one dialect: python -m tests.fuzz DIALECT CORPUS_FOLDER [-max_total_time=300].

It needs atheris. A crash is a bug: any exception but ours, a round trip that differs, a broken
promise after an edit, or a disagreement with `json` on strict JSON.
"""

import random
import sys
import zlib
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["jsonkeep"]):
    import jsonkeep
    import jsonkeep.writing.converter
    import jsonkeep.writing.formatting

    for name in jsonkeep.DIALECTS:
        jsonkeep.loads("0", name)

from tests.support import promises
from tests.support.random_edits import RandomEditor
from tests.support.texts import random_text

DIALECT, CORPUS = sys.argv[1], Path(sys.argv[2])


def check(data):
    if DIALECT == "json" and (text := data.decode(errors="ignore"))[:1] != "\ufeff":
        promises.agrees_with_json(text)
    try:
        doc = jsonkeep.loads(data, DIALECT)
    except jsonkeep.ParseError as error:
        assert error.msg in str(error)
        return
    assert bytes(doc) == data
    text, rng = doc.dumps(), random.Random(zlib.crc32(data))
    promises.reading_is_lossless(doc, text)
    if text.count("[") + text.count("{") + text.count("(") > 100:
        return  # edits would meet the nesting limit, and rightly be refused
    promises.formats_faithfully(text, DIALECT, compact=rng.random() < 0.3, with_owners=False)
    promises.converts_faithfully(text, DIALECT, rng.choice(jsonkeep.DIALECTS))
    editor = RandomEditor(rng, DIALECT, text)
    for _ in range(3):
        editor.step(rng.choice(RandomEditor.EDITS))


CORPUS.mkdir(exist_ok=True)
for seed in range(200):
    seed_text = random_text(random.Random(seed), DIALECT)[0]
    if len(seed_text) < 300:
        (CORPUS / f"seed-{seed}").write_bytes(seed_text.encode())
atheris.Setup([sys.argv[0], "-max_len=300", f"-artifact_prefix={CORPUS}/", *sys.argv[2:]], check)
atheris.Fuzz()
