"""`format`'s options and its report."""

import pytest


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ("", "{\n  a: [1, 2]\n}\n"),
        ("--indent 4", "{\n    a: [1, 2]\n}\n"),
        ("--indent tab", "{\n\ta: [1, 2]\n}\n"),
        ("--width 5", "{\n  a: [\n    1,\n    2\n  ]\n}\n"),
        ("--compact", "{a:[1,2]}"),
    ],
)
def test_a_pipe_carries_only_the_text(run, options, wanted):
    assert run(f"format {options}", "{a:[1,\n2]}").output == wanted


def test_report(run, write, snapshot):
    write("bad.json", "[1 2]")
    write("neat.json", "[]\n")
    untidy = write("untidy.jsonc", "[1,2] // c\n")
    previews = [
        run("format --check .", status=1),
        run("format --check untidy.jsonc", status=1),
        run("format --diff untidy.jsonc neat.json"),
    ]
    assert untidy.read_text() == "[1,2] // c\n"
    edits = [run("format .", status=1), run("format --check untidy.jsonc neat.json")]
    assert untidy.read_text() == "[1, 2] // c\n"
    assert "\n".join(result.output for result in previews + edits) == snapshot


def test_an_empty_folder(run):
    assert run("format .").output == "0 files found\n"
