"""`lsp_edits`, applied as an editor would."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import jsonkeep

CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
words = st.lists(st.sampled_from(["a", "é", "😀", "😀 é", "a\u2028b"]), max_size=6)


def applied(text, edits, encoding):
    codec, size = CODECS[encoding]
    lines = [line.encode(codec) for line in re.findall(r"[^\r\n]*(?:\r\n?|\n|\Z)", text)]

    def offset(position):
        return sum(map(len, lines[: position["line"]])) + position["character"] * size

    data = text.encode(codec)
    for edit in reversed(edits):
        start, end = offset(edit["range"]["start"]), offset(edit["range"]["end"])
        data = data[:start] + edit["newText"].encode(codec) + data[end:]
    return data.decode(codec)


@pytest.mark.parametrize("encoding", CODECS)
@given(words, words, st.sampled_from(["", "\n", "\r\n", "\r"]), st.sampled_from(["", "\ufeff"]))
def test_edits_give_the_new_text(encoding, old, new, line_end, mark):
    text = "[" + f",{line_end}".join(f'"{word}"' for word in old) + f"{line_end}]"
    doc = jsonkeep.loads(mark + text)
    doc.sync(new)
    assert mark + applied(text, doc.lsp_edits(encoding), encoding) == doc.dumps()


def test_an_unknown_encoding():
    with pytest.raises(jsonkeep.ArgumentError, match="utf-16"):
        jsonkeep.loads("1").lsp_edits("latin-1")
