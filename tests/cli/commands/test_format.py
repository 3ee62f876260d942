"""`format`'s options and its report."""

import gc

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


@pytest.mark.parametrize(
    ("settings", "options", "text"),
    [
        ("", "", '{\n  /* x\n     y */\n  "a": [1, 2]\n}\n'),
        (
            "end_of_line = crlf",
            "--fit-arrays",
            '{\r\n  /* x\r\n     y */\r\n  "a": [1, 2]\r\n}\r\n',
        ),
        ("indent_style = tab", "", '{\n\t/* x\n\t   y */\n\t"a": [1, 2]\n}\n'),
        ("indent_style = tab", "--indent 1", '{\n /* x\n    y */\n "a": [1, 2]\n}\n'),
        ("insert_final_newline = false", "", '{\n  /* x\n     y */\n  "a": [1, 2]\n}'),
        ("max_line_length = 9", "", '{\n  /* x\n     y */\n  "a": [\n    1,\n    2\n  ]\n}\n'),
        ("max_line_length = 9", "--width 80", '{\n  /* x\n     y */\n  "a": [1, 2]\n}\n'),
    ],
)
def test_editorconfig(run, write, settings, options, text):
    write(".editorconfig", f"root = true\n[*.jsonc]\n{settings}\n")
    file = write("a.jsonc", '{\n/* x\n   y */\n"a":[1,2]}')
    run(f"format --editorconfig {options} a.jsonc")
    assert file.read_bytes() == text.encode()
    run(f"format --editorconfig --check {options} --stdin-filename b.jsonc", text)


@pytest.mark.parametrize("options", ["", "--compact"])
def test_the_line_ends_of_editorconfig_reach_every_comment(run, write, options):
    write(".editorconfig", "root = true\n[*]\nend_of_line = crlf\n")
    file = write("a.jsonc", '{"a" @ : @ 1 @, @ "b": [@], "c": [@ 1 @]} @'.replace("@", "/*\n*/"))
    run(f"format --editorconfig {options} a.jsonc")
    assert file.read_bytes().count(b"/*\r\n") == 8
    assert b"\n" not in file.read_bytes().replace(b"\r\n", b"")


@pytest.mark.filterwarnings("ignore:unclosed file")
def test_a_malformed_editorconfig(run, write):
    write(".editorconfig", "[*]\nindent_size 4\n")
    file = write("a.json", '{"a":1}')
    assert ".editorconfig:2: " in run("format --editorconfig .", status=1).stderr
    assert file.read_text() == '{"a":1}'
    gc.collect()  # the library leaves its file open when it raises
