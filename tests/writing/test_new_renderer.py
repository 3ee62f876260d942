import random

import pytest

import jsonkeep
from jsonkeep import dialects
from jsonkeep.layout.position import Position
from jsonkeep.layout.render import Renderer
from jsonkeep.model.draft import Draft
from jsonkeep.style.local import NewStyle
from jsonkeep.writing.inputs import prepare
from tests.support.values import random_value


@pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)
@pytest.mark.parametrize("indent", ["", "\t"])
def test_its_shortcuts_write_what_the_editor_would(dialect, indent):
    rng = random.Random(0)
    scratch = Draft.of_text(dialects.named(dialect), "0")
    for _ in range(100):
        value = {"a": [random_value(rng, dialect, element=True) for _ in range(3)], "b": 2**53}
        prepared = prepare(scratch, value, copies=False)
        slowly = Renderer(NewStyle(scratch, indent)).value(prepared, Position(ends_line=True))
        assert jsonkeep.dumps(value, dialect, indent=indent) == slowly + "\n"
