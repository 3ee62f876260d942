"""What replacing a scalar imports. Imports take most of a short program's time."""

import subprocess
import sys

import pytest

import jsonkeep

CONFIG = """{
  // where to listen
  "server": {
    "host": "a",
    "port": 80
  },
  "retries": 3,   // at most
  "hosts": [
    "a",
    "b"
  ]
}
"""

# Folders and modules, by the last part of their names.
RENDERING = {"render", "counterparts", "frames", "copies", "spacing", "replace"}
LAYOUT = {"layout", "local", "width"}
GAPS = {"gaps", "ownership"}


def by_script(pointer, value):
    return f"with jsonkeep.edit('a.jsonc') as doc: doc.at({pointer!r}).value = {value!r}"


def by_command(pointer, value):
    arguments = ["set", pointer, str(value), "a.jsonc"]
    return f"from jsonkeep.cli import main; main({arguments}, standalone_mode=False)"


@pytest.fixture(params=[by_script, by_command])
def imported_to_set(request, tmp_path):
    """A function that sets a value in a new process, and gives the names that it imported."""

    def run(pointer, value, text=CONFIG):
        file = tmp_path / "a.jsonc"
        file.write_text(text)
        script = f"import sys, jsonkeep\n{request.param(pointer, value)}\nprint(*sys.modules)"
        printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
        assert jsonkeep.load(file).at(pointer).value == value
        ours = [name for name in printed.split() if name.startswith("jsonkeep.")]
        return {name.rpartition(".")[2] for name in ours}

    return run


@pytest.mark.parametrize(
    ("pointer", "value", "not_needed"),
    [
        ("/server/port", 8080, RENDERING | LAYOUT | GAPS),
        ("/server/host", "b", RENDERING | LAYOUT | GAPS),
        ("/retries", 10, RENDERING | LAYOUT),  # its comment keeps its column
    ],
)
def test_replacing_a_scalar_imports_no_layout(imported_to_set, pointer, value, not_needed):
    assert imported_to_set(pointer, value) & not_needed == set()


def test_replacing_an_element_imports_no_layout(imported_to_set):
    """Layout is needed if the file is laid out by width, or has comments that could follow."""
    imported = imported_to_set("/0", 3, text="[\n  1,\n  2\n]\n")
    assert imported & (RENDERING | {"layout"}) == set()


def test_adding_a_container_imports_what_a_scalar_does_not(imported_to_set):
    """So the names above are those of real modules."""
    imported = imported_to_set("/hosts", ["a", "b", ["c"]])
    assert imported >= RENDERING | LAYOUT | GAPS
