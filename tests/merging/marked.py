"""Resolving a text with markers, as a person would."""

import re

_HUNK = r"(?ms)^<{7} ours\r?\n(?P<ours>.*?)^={7}\r?\n(?P<theirs>.*?)^>{7} theirs\r?\n"


def taking(side, marked):
    text, hunks = re.subn(_HUNK, lambda hunk: hunk[side], marked)
    assert hunks, marked
    return text
