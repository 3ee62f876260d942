"""`patch`, `merge` and `sync`."""

import pytest

BEFORE = "{a: 1 /* A */, b: 2}"


@pytest.mark.parametrize(
    ("command", "data", "after"),
    [
        ("patch", '[{"op": "move", "from": "/a", "path": "/z"}]', "{z: 1 /* A */, b: 2}"),
        ("merge", '{"b": null, "a": [1]}', "{a: [1] /* A */}"),
        ("sync", '{"b": 3, "a": 1}', "{a: 1 /* A */, b: 3}"),
    ],
)
def test_from_a_file_or_a_pipe(run, write, command, data, after):
    write("data.json", data)
    assert run(f"{command} data.json", BEFORE).stdout == after
    files = [write(name, BEFORE) for name in ("one.json5", "two.json5")]
    run(f"{command} - one.json5 two.json5", data)
    assert [file.read_text() for file in files] == [after, after]


def test_the_data_file_has_its_own_dialect(run, write):
    write("data.djon", "{a = some text\n}")
    assert run("merge data.djon --dialect json", '{"a": 1}').stdout == '{"a": "some text"}'


def test_refusals_leave_the_file(run, write, snapshot):
    file = write("app.json5", BEFORE)
    cases = [
        ("sync -", ""),
        ("sync missing.json", ""),
        ("merge -", "{a = 1}"),
        ("patch -", "{}"),
        ("patch -", '[{op: "remove", path: "/a"}, {op: "test", path: "/b", value: 3}]'),
    ]
    shown = [
        f"$ {each} < {data!r}\n{run(f'{each} app.json5', data, 1).output}" for each, data in cases
    ]
    assert file.read_text() == BEFORE
    assert "".join(shown) == snapshot


@pytest.mark.parametrize("command", ["merge", "sync"])
def test_new_members_bring_their_comments(run, write, command):
    write("data.jsonc", '{"a": 1, "b": 2, "c": 3 /* C */}')
    assert run(f"{command} data.jsonc", BEFORE).stdout == "{a: 1 /* A */, b: 2, c: 3 /* C */}"


def test_a_doubtful_guess_in_the_data_file(run, write):
    write("data.json", r'{"a": "D:\dev"}')
    assert run("merge data.json", BEFORE).stderr.startswith("data.json:1:10: warning: ")


def test_sync_takes_the_order_of_keys_only_if_asked(run, write):
    write("data.json", '{"b": 2, "a": 1}')
    assert run("sync data.json", "{a: 1, b: 2}").stdout == "{a: 1, b: 2}"
    assert run("sync --reorder data.json", "{a: 1, b: 2}").stdout == "{b: 2, a: 1}"


def test_merging_elements_by_a_key(run):
    command = "merge --key sku '{a: [{n: 3, sku: 7}]}'"
    text = "{a: [{n: 1, sku: 7}, {n: 2, sku: 8}]}"
    assert run(f"{command} --arrays union", text).stdout == text.replace("1", "3")
    assert "--arrays union" in run(command, text, status=2).stderr


def test_a_comment_that_may_be_lost_is_told_of(run, write):
    write("a.jsonc", '{\n  // slow\n  "timeout": 30,\n  "b": 1\n}')
    result = run("sync - a.jsonc", '{"wait": 30, "b": 1}')
    assert result.stderr.startswith("a.jsonc: warning: the comments of /timeout were dropped")
