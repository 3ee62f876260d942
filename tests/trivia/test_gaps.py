"""Reading only a long gap's ends tells the same about its neighbours as reading it all."""

import pytest

from jsonkeep.dialects import named
from jsonkeep.trivia.gaps import split_ends
from jsonkeep.trivia.ownership import Setting, split_gap

SETTING = Setting(named("jsonc").grammar, member_follows=True, in_array=False)
FREE = '\n  // "old": 1,' * 100
BLOCK = "\n  /* a" + "\n  // b," * 300 + " */"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "text",
    [
        f", // left{FREE}{FREE}\n  // right\n  ",
        f"{FREE}{FREE}\n  , ",
        f"{FREE}\n  ,{FREE}\n  ",
        f"{FREE}{FREE}\n  , // stray\n  // right\n  ",
        f",{BLOCK}{FREE}\n  /* right */ ",
        f",{FREE}{BLOCK}\n\n  ",
    ],
    ids=["trailing", "leading", "in the middle", "stray", "block first", "block last"],
)
def test_the_ends_are_those_of_the_whole(text, newline):
    text = text.replace("\n", newline)
    ends, whole = split_ends(text, SETTING), split_gap(text, SETTING)
    assert ends.text == text
    assert ends._replace(free=()) == whole._replace(free=())


def test_the_middle_is_not_divided():
    assert len(split_ends(f",{FREE * 10}\n", SETTING).free) < 100
