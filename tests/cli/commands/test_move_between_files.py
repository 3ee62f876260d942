"""`move --into` and `move --copy`."""

import errno
import os
import subprocess
import threading

import pytest

import jsonkeep
from jsonkeep.files import locking

SOURCE = '{\n  "n": 1,\n  // why\n  "lib": [0, 1.50] // two\n}\n'
WITHOUT = '{\n  "n": 1\n}\n'
TARGET = '{\n    "x": 0\n}\n'
WITH = '{\n    "x": 0,\n    // why\n    "lib": [0, 1.50] // two\n}\n'


@pytest.fixture
def texts(write):
    """Make `a.jsonc` and `b.jsonc`, and give a way to read both."""
    files = write("a.jsonc", SOURCE), write("b.jsonc", TARGET)
    return lambda: tuple(file.read_text() for file in files)


def test_moving(run, texts):
    assert run("move --into b.jsonc lib lib a.jsonc").output == ""
    assert texts() == (WITHOUT, WITH)
    run("move --if-present --into b.jsonc lib lib a.jsonc")
    assert texts() == (WITHOUT, WITH)


def test_copying(run, texts):
    run("move --copy --into b.jsonc lib lib a.jsonc")
    assert texts() == (SOURCE, WITH)


def test_copying_within_a_file(run):
    assert run("move --copy a b", "{a: 1 /* A */}").stdout == "{a: 1 /* A */, b: 1 /* A */}"


def test_from_a_pipe(run, texts):
    assert run("move --into b.jsonc lib lib", SOURCE).stdout == WITHOUT
    assert texts() == (SOURCE, WITH)


def test_several_elements_to_a_new_array_of_another_dialect(run, write):
    source, target = write("a.txt", "{l=[`a` TRUE]}"), write("b.json", '{"x": [0]}')
    run("move --dialect djon --parents --into b.json l[*] m[-] a.txt")
    assert (source.read_text(), target.read_text()) == ("{l=[]}", '{"x": [0], "m": ["a", true]}')


def test_a_whole_run_arrives_below_its_heading(run, write):
    text = '[\n  "a",\n\n  // Network\n  "b",\n  "c"\n]'
    target = write("b.jsonc", "[\n  0\n]")
    assert run("move --into b.jsonc [*] [-]", text).stderr == ""
    lines = [line.strip(' ,"') for line in target.read_text().split("\n") if line]
    assert lines == ["[", "0", "a", "// Network", "b", "c", "]"]


@pytest.mark.parametrize("path", ["a", "a.b"])
def test_a_value_is_never_changed_to_fit(run, write, path):
    target = write("b.djon", "{}")
    result = run(f"move --into b.djon {path} c", "{a: {b: NaN}}", status=1)
    assert "djon cannot hold nan" in result.stderr
    assert target.read_text() == "{}"


def test_to_is_read_as_the_other_files_path(run, write):
    write("a.json", '{"v": "^4"}')
    target = write("package.json", '{"dependencies": {"a": "1"}}')
    run("move --into package.json --before a v dependencies.socket.io a.json")
    assert target.read_text() == '{"dependencies": {"socket.io": "^4", "a": "1"}}'


def test_previews_write_nothing(run, texts):
    diff = run("move --diff --into b.jsonc lib lib a.jsonc").stdout
    assert [line for line in diff.splitlines() if line[:3] == "+++"] == [
        "+++ b.jsonc",
        "+++ a.jsonc",
    ]
    result = run("move --check --copy --into b.jsonc lib lib a.jsonc", status=1)
    assert result.output == "b.jsonc: would change\n"
    assert texts() == (SOURCE, TARGET)


def test_a_refusal_names_its_file_and_changes_none(run, write, texts, snapshot):
    others = {"strict.json": "{}", "broken.jsonc": "{", "nan.json5": "{a: 1, b: NaN}"}
    files = [write(name, text) for name, text in others.items()]
    commands = [
        "--into b.jsonc n x a.jsonc",
        "--into b.jsonc gone y a.jsonc",
        "--into b.jsonc n y.z a.jsonc",
        "--into b.jsonc . y a.jsonc",
        "--into missing.jsonc n n a.jsonc",
        "--into b.jsonc n n missing.jsonc",
        "--into broken.jsonc n n a.jsonc",
        "--into strict.json lib lib a.jsonc",
        "--into strict.json --parents [*] l[-] nan.json5",
    ]
    shown = [f"$ move {each}\n{run(f'move {each}', status=1).output}" for each in commands]
    assert "".join(shown) == snapshot
    assert texts() == (SOURCE, TARGET)
    assert [file.read_text() for file in files] == list(others.values())
    assert sorted(os.listdir()) == sorted(["a.jsonc", "b.jsonc", *others])


@pytest.mark.parametrize(
    ("schema", "name"), [('{"required": ["n"]}', "a.jsonc"), ('{"maxProperties": 1}', "b.jsonc")]
)
def test_a_schema_guards_both_files(run, write, texts, schema, name):
    pytest.importorskip("jsonschema_rs")
    write("s.json", schema)
    assert run("move --schema s.json --into b.jsonc n m a.jsonc", status=1).stderr.startswith(name)
    assert texts() == (SOURCE, TARGET)


def fail_to_save(monkeypatch, text, first=lambda: None):
    """Make the save of one text fail, after doing something else."""
    save = jsonkeep.Document.save

    def save_or_fail(doc):
        if doc.dumps() != text:
            return save(doc)
        first()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(jsonkeep.Document, "save", save_or_fail)


@pytest.mark.parametrize(("text", "name"), [(WITH, "b.jsonc"), (WITHOUT, "a.jsonc")])
def test_a_failed_save_changes_neither(run, texts, monkeypatch, text, name):
    fail_to_save(monkeypatch, text)
    result = run("move --into b.jsonc lib lib a.jsonc", status=1)
    assert result.stderr == f"{name}: No space left on device\n"
    assert texts() == (SOURCE, TARGET)


def test_the_target_keeps_what_the_source_may_have_lost(run, write, texts, monkeypatch):
    fail_to_save(monkeypatch, WITHOUT, first=lambda: write("a.jsonc", WITHOUT))
    assert "b.jsonc was saved" in run("move --into b.jsonc lib lib a.jsonc", status=1).stderr
    assert texts() == (WITHOUT, WITH)


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_the_same_file_by_any_name(run, write, link):
    if link is os.symlink and os.name != "posix":
        pytest.skip("a symbolic link needs a privilege")
    file = write("a.jsonc", '{"a": 1 /* A */, "o": {"b": 2}}')
    if link:
        link("a.jsonc", "other.jsonc")
    run(f"move --into {'other.jsonc' if link else './a.jsonc'} a o.a a.jsonc")
    assert file.read_text() == '{"o": {"b": 2, "a": 1 /* A */}}'


def test_no_lock_is_held_while_waiting_for_the_other(texts, monkeypatch):
    """Each thread gets its first lock before either asks for its second."""
    both_have_one = threading.Barrier(2, timeout=30)
    acquire = locking.acquire
    have_met, done = set(), []

    def acquire_and_meet(descriptor, **options):
        is_taken = acquire(descriptor, **options)
        if threading.current_thread() not in have_met:
            have_met.add(threading.current_thread())
            both_have_one.wait()
        return is_taken

    def hold(*names):
        with locking.both_locked(*names):
            done.append(names)

    monkeypatch.setattr(locking, "acquire", acquire_and_meet)
    pairs = [("a.jsonc", "b.jsonc"), ("b.jsonc", "a.jsonc")]
    threads = [threading.Thread(target=hold, args=pair, daemon=True) for pair in pairs]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(30)
    assert sorted(done) == pairs


def test_commands_in_opposite_directions_all_finish(program, write):
    ours, theirs = ({f"{side}{n}": n for n in range(3)} for side in "ab")
    write("a.json", jsonkeep.dumps(ours))
    write("b.json", jsonkeep.dumps(theirs))
    moves = [(key, "a.json", "b.json") for key in ours] + [(k, "b.json", "a.json") for k in theirs]
    with locking.locked("a.json"), locking.locked("b.json"):  # so that they pile up
        processes = [
            subprocess.Popen([*program, "move", "--into", target, key, key, source])
            for key, source, target in moves
        ]
        with pytest.raises(subprocess.TimeoutExpired):
            processes[-1].wait(1)
    try:
        assert [process.wait(60) for process in processes] == [0] * len(moves)
    finally:
        for process in processes:
            process.kill()
    assert (jsonkeep.load_data("a.json"), jsonkeep.load_data("b.json")) == (theirs, ours)
