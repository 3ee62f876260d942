"""Values in the dialect of the file that they are for."""

import pytest


@pytest.mark.parametrize(
    ("dialect", "old", "value", "new"),
    [
        ("djon", "TRUE", "FALSE", "FALSE"),
        ("djon", "true", "FALSE", "false"),
        ("djon", "[ 1 2 ]", "[ 800 600 ]", "[ 800 600 ]"),
        ("djon", "{b=1}", "{b=2 c=NULL}", "{b=2 c=null}"),
        ("djon", "null", "0xZZ", '"0xZZ"'),
        ("djon", "null", "12:30", '"12:30"'),
        ("jamn", "%true", "%false", "%false"),
        ("jamn", "%true", "false", "%false"),
        ("jamn", "$f32 1.5", "$f64 2.50", "$f64 2.50"),
        ("jamn", "%null", "two words", '"two words"'),
        ("jamn", "%null", "k: v", '"k: v"'),
        ("jamn", "1.5", "%inf", "%inf"),
        ("jsonz", "12n", "13n", "13n"),
        ("jsonz", "12", "13n", "13n"),
        ("jsonz", "12n", "1_000", "1_000n"),
        ("jsonz", "0x10n", "255", "0xffn"),
        ("jsonz", "1.5m", "2.25", "2.25m"),
        ("jsonz", "1.5m", "0.12345678901234567890123", "0.12345678901234567890123m"),
        ("jsonz", "[1.5d]", "[3]", "[3d]"),
        ("jsonz", "_Date('2024-05-06')", "_Date('2025-01-02')", "_Date('2025-01-02')"),
        ("jaxn", "$beef", "$cafe", "$cafe"),
        ("jaxn", '"s"', "$cafe --string", '"$cafe"'),
        ("jaxn", "null", "12 # ab", '"12 # ab"'),
    ],
)
def test_value(run, dialect, old, value, new):
    value, flag, _ = value.partition(" --string")
    result = run(f'set a "{value}"{flag} --dialect {dialect}', f'{{"a": {old}}}')
    assert (result.stdout, result.stderr) == (f'{{"a": {new}}}', "")


@pytest.mark.parametrize(
    ("dialect", "old", "value", "new", "warning"),
    [
        ("jaxn", "$beef", "text", '"text"', "the old value was binary data"),
        ("jsonz", '_Date("2024-05-06")', "2025-01-02", '"2025-01-02"', "the old value was a date"),
        ("jsonz", "12n", "2.5", "2.5", "the old value was 12n"),
        ("jaxn", '"s"', "$cafe", '"$cafe"', "reads as binary data"),
        ("jamn", '"s"', "%true", '"%true"', "reads as a boolean"),
        ("djon", "null", "01234", "01234", "read as the number 1234"),
    ],
)
def test_a_doubtful_value_warns(run, dialect, old, value, new, warning):
    result = run(f"set a '{value}' --dialect {dialect}", f'{{"a": {old}}}')
    assert result.stdout == f'{{"a": {new}}}'
    assert warning in result.stderr


@pytest.mark.parametrize(
    ("command", "stdin"),
    [
        ("set --json a '[1 TRUE]'", ""),
        ("set --json --from-file a -", "[1 TRUE]"),
        ("merge '{a=[1 TRUE]}'", ""),
        ("merge -", "// new\n{a=[1 TRUE]}"),
        ("sync -", "{a=[1 TRUE]}"),
        ("patch -", "[{op=`add` path=`/a` value=[1 TRUE]}]"),
    ],
)
def test_each_command_takes_djon(run, write, command, stdin):
    write("a.djon", "{a=0}")
    run(f"{command} a.djon", stdin)
    assert run("get -c . a.djon").stdout == '{"a":[1,true]}\n'


@pytest.mark.parametrize("command", ["merge -", "sync -", "set --json --from-file . -"])
@pytest.mark.parametrize(("name", "text"), [("a.djon", "{a=0}"), ("a.jamn", "a: 0\n")])
def test_an_error_message_in_a_pipe_is_no_data(run, write, command, name, text):
    file = write(name, text)
    run(f"{command} {name}", "error: failed\n", status=2 if "set" in command else 1)
    assert file.read_text() == text


@pytest.mark.parametrize("command", ["sync", "merge"])
def test_a_date_that_comes_back_as_text_warns(run, write, command):
    write("a.jsonz", '{at: _Date("2024-05-06")}')
    result = run(f"{command} - a.jsonz", run("get . a.jsonz").stdout)
    assert "/at is written as a string, but was a date" in result.stderr


def test_a_default_and_a_selector(run):
    assert run("get -c --dialect djon --default '[1 NULL]' b", "{a=1}").stdout == "[1,null]\n"
    assert run("get --dialect djon [on=FALSE].n", "[{on=false n=1}]").stdout == "1\n"


@pytest.mark.parametrize("content", [b"\x89PNG\r\n\x00\xff`", b"text", b"\n"])
def test_binary_data_goes_in_and_out_unchanged(run, write, content):
    write("a.djon", "{}")
    run("set --from-file icon - a.djon", content)
    assert run("get --join-output icon a.djon").stdout_bytes == content
