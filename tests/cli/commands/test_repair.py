"""`repair`: what it writes, and where it lists the fixes."""

import pytest

BROKEN = '{\r\n  "a": 1 // one\r\n  b: None\r\n}'
MENDED = '{\r\n  "a": 1, // one\r\n  "b": null\r\n}'


def test_a_folder(run, write, snapshot):
    broken = write("a.jsonc", BROKEN)
    refused = write("b.json", '{"a": 1 "b": }')
    write("c.json", "[1]")
    assert run("repair .", status=1).output == snapshot
    assert broken.read_bytes() == MENDED.encode()
    assert refused.read_text() == '{"a": 1 "b": }'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_encoding_stays(run, write, encoding):
    file = write("a.json", '["é" 1]'.encode(encoding))
    run(f"repair --encoding {encoding} a.json")
    assert file.read_bytes() == '["é", 1]'.encode(encoding)


def test_check_and_diff_write_nothing(run, write):
    file = write("a.jsonc", BROKEN)
    assert run("repair --check a.jsonc", status=1).stdout.count("a.jsonc:3:") == 3
    shown = run("repair --diff a.jsonc")
    assert shown.stdout.startswith("--- a.jsonc\n")
    assert shown.stderr.count("a.jsonc:3:") == 3
    assert file.read_bytes() == BROKEN.encode()
    assert run("repair --check --diff", MENDED).output == ""


def test_a_pipe_carries_only_the_text(run):
    result = run("repair", BROKEN)
    assert result.stdout_bytes == MENDED.encode()
    assert result.stderr.count("<stdin>:3:") == 3
    assert run("repair", MENDED).stdout_bytes == MENDED.encode()
    assert run("repair", "[1, 2", status=1).stdout == ""


def test_other_commands_point_to_it(run, write):
    write("patch.json", "[1 2]")
    assert "(jsonkeep repair would mend the text)" in run("get .", "[1 2]", status=1).stderr
    assert "(jsonkeep repair would" in run("sync patch.json", "[]", status=1).stderr
    assert "repair" not in run("get .", "[1, 2", status=1).stderr
