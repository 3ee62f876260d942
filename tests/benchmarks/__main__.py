"""The benchmark: python -m tests.benchmarks. It exits with 1 if a target is newly missed."""

import argparse
import itertools
import json
import random
import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path
from unittest import mock

import jsonkeep
from tests.benchmarks import rivals
from tests.benchmarks.following import following
from tests.benchmarks.inputs import make_data, make_records, make_sides, make_text
from tests.benchmarks.on_node import on_node
from tests.benchmarks.shapes import flat, generated, real, shapes
from tests.benchmarks.timing import cpu_time, median_ratio, process_time, ratio

MB = 10**6
FAMILY = ("json", "jsonc", "json5")
# These are reported, and do not fail the run.
KNOWN_MISSES = (
    "a script that edits, over importing attrs",
    "load three, merge, print: 8,000 records",
    "load three, merge, print: 8,000 strings",
    "flat file: one edit, over jsonc-parser",
)

SCRIPT = """
import sys, jsonkeep
doc = jsonkeep.load(sys.argv[1])
doc.at(sys.argv[2:]).value += 1
doc.save()
"""
BAD_KEYS = """
import json, re, sys, jsonkeep
doc = jsonkeep.loads(json.dumps({f"Key{n}": n for n in range(int(sys.argv[1]))}))
assert doc.check(schema={"propertyNames": {"pattern": "^[a-z]+$"}})
print(re.search("VmHWM:[^0-9]*([0-9]+)", open("/proc/self/status").read())[1])
"""


def edit(text, dialect, path):
    node = doc = jsonkeep.loads(text, dialect)
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = 8080
    return doc.dumps()


def unwrap(text, dialect, path):
    return jsonkeep.loads(text, dialect).unwrap()


def visit(text, dialect, path):
    for entry in jsonkeep.loads(text, dialect).walk():
        _ = entry.value


def against_json(work, dialect, size, **options):
    data, path = make_data(size)
    text, plain = make_text(data, dialect), make_text(data, "json")
    assert unwrap(text, dialect, path) == data
    return ratio(partial(work, text, dialect, path), partial(json.loads, plain), **options)


def peak_memory(text, dialect, path):
    """From a file's bytes to the edited file, as a multiple of its size."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, f"config.{dialect}")
        for traced in (False, True):  # the first run imports and compiles
            file.write_text(text)
            if traced:
                tracemalloc.start()
            doc = jsonkeep.load(file)
            doc.at(path).value = 8080
            doc.save()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / len(text)


def speed():
    for dialect in jsonkeep.DIALECTS:
        target = 4 if dialect in FAMILY else 7
        yield f"load, edit, print: 1 MB of {dialect}", against_json(edit, dialect, MB), target
    yield "load, edit, print: 5 KB of jsonc", against_json(edit, "jsonc", 5000, repeat=200), 15
    for dialect in jsonkeep.DIALECTS:
        target = 6 if dialect in FAMILY[:2] else 15
        yield f"load and unwrap: 1 MB of {dialect}", against_json(unwrap, dialect, MB), target
    for dialect in jsonkeep.DIALECTS:
        yield (
            f"visit every entry: 1 MB of {dialect}",
            against_json(visit, dialect, MB, rounds=7),
            40,
        )


def memory():
    data, path = make_data(MB)
    for dialect in jsonkeep.DIALECTS:
        figure = peak_memory(make_text(data, dialect), dialect, path)
        yield f"peak memory over the file's size: {dialect}", figure, 4


def on_one_container(change, is_object, count):
    """The time of one change for each member, in a random order."""
    data = {f"key_{n}": n for n in range(count)} if is_object else list(range(count))
    doc = jsonkeep.loads(make_text(data, "jsonc") if is_object else json.dumps(data, indent=2))
    keys = random.Random(0).sample(list(data), count)
    return cpu_time(lambda: [change(doc, key) for key in keys])


def mean_of_ten(run, count):
    return sum(run(count) for _ in range(10)) / 10


def growth():
    texts = [(make_text(data, "jsonc"), "jsonc", at) for data, at in map(make_data, (10 * MB, MB))]
    yield "ten times the input", ratio(*(partial(edit, *each) for each in texts), rounds=7), 13
    changes = {
        "appends": (
            lambda doc, key: doc.append(key),
            lambda doc, key: doc.__setitem__(key + "_new", "text"),
        ),
        "deletes": (lambda doc, key: doc.pop(key % len(doc)), lambda doc, key: doc.pop(key)),
        "assignments": (lambda doc, key: doc.__setitem__(key, "text"),) * 2,
        "span look-ups": (lambda doc, key: doc.at([key]).span,) * 2,
    }
    for name, both in changes.items():
        for is_object, change in enumerate(both):
            run = partial(on_one_container, change, is_object)
            # Ten short runs against one long, so that noise has as long to strike each.
            short = partial(mean_of_ten, run, 2_000)
            figure = median_ratio(partial(run, 20_000), short, rounds=5)
            yield f"ten times the {name}: {'object' if is_object else 'array'}", figure, 13


def three_versions(size):
    """A base, ours and theirs as text, with ten changes a side, and the base as plain JSON."""
    data, _ = make_data(size)
    ours, theirs = make_sides(data, changes=10)
    return [make_text(each, "jsonc") for each in (data, ours, theirs)], make_text(data, "json")


def merge(texts):
    base, ours, theirs = (jsonkeep.loads(text, "jsonc") for text in texts)
    ours.merge3(base, theirs)
    return ours.dumps()


def merging():
    texts, plain = three_versions(MB)
    assert merge(texts) not in texts
    figure = ratio(partial(merge, texts), partial(json.loads, plain))
    yield "load three, merge, print: 1 MB of jsonc", figure, 40
    larger, _ = three_versions(10 * MB)
    figure = ratio(partial(merge, larger), partial(merge, texts), rounds=7)
    yield "ten times the input to a merge", figure, 13
    base, data, _ = generated("flat file")
    ours, theirs = (edit(base, "json", [key]) for key in (min(data), max(data)))
    figure = ratio(partial(merge, [base, ours, theirs]), partial(json.loads, base), rounds=7)
    yield "load three, merge, print: flat file", figure, 60
    for name, element in [("records", lambda n: {"id": n, "name": f"name {n}"}), ("strings", str)]:
        items = [element(n) for n in range(8002)]
        texts = [json.dumps(each, indent=2) for each in (items[1:-1], items[:-1], items[1:])]
        figure = ratio(partial(merge, texts), partial(json.loads, texts[0]), rounds=5)
        yield f"load three, merge, print: 8,000 {name}", figure, 60
    work = (partial(patch_to_shuffled, count) for count in (20_000, 2_000))
    yield "ten times a shuffled array for patch_to", ratio(*work, rounds=3), 13


def patch_to_shuffled(count):
    numbers = list(range(count))
    return jsonkeep.loads(json.dumps(numbers)).patch_to(random.Random(0).sample(numbers, count))


def neighbours(value_of, count):
    """A document with a run of members after its first, and the entries of that run."""
    data = {f"key_{n}": value_of(n) for n in range(count)}
    doc = jsonkeep.loads(json.dumps({"first": 0, **data}, indent=2), "jsonc")
    return doc, {key: doc.at([key]) for key in data}


def there_and_back(value_of, order, count):
    doc, entries = neighbours(value_of, count)
    for entry in order(entries.values()):
        entry.comment_out()
    for key in entries:
        doc.uncomment([key])


def peak_of_commenting_out(value_of, count):
    """From the last to the first, with every entry still held."""
    _, entries = neighbours(value_of, count)
    tracemalloc.start()
    for entry in reversed(entries.values()):
        entry.comment_out()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def commenting_out():
    def record(n):
        return {"id": n, "name": f"name {n}", "tags": ["a", "b"]}

    for name, value_of, order in [
        ("numbers", int, iter),
        ("records", record, iter),
        ("records, last first", record, reversed),
    ]:
        work = (partial(there_and_back, value_of, order, count) for count in (2_000, 200))
        yield f"ten times to comment out and restore: {name}", ratio(*work, rounds=3), 16
    figure = peak_of_commenting_out(record, 2_000) / peak_of_commenting_out(record, 200)
    yield "ten times the records commented out: peak memory", figure, 13


def on_every_comment(change, text_of, order, count):
    """The time to list a document's comments, and to read and then change each."""
    doc = jsonkeep.loads(text_of(count), "jsonc")

    def loop():
        for comment in order(doc.comments()):
            _ = comment.owner, comment.span
            change(comment)

    return cpu_time(loop)


def comments():
    def lines(template):
        return lambda count: "{\n" + "".join(map(template.format, range(count))) + '"z": 0\n}'

    shapes = {
        "one a member": (lines('  "key_{0}": 1, // see old.example/{0}\n'), iter),
        "all in one gap": (lines("  // see old.example/{0}\n"), iter),
        "commented out, last first": (lines('  // "old_{0}": 1,\n'), reversed),
    }
    changes = {
        "change": lambda comment: setattr(comment, "text", comment.text.replace("old", "newer")),
        "remove": jsonkeep.Comment.remove,
    }
    for (verb, change), (shape, how) in itertools.product(changes.items(), shapes.items()):
        run = partial(on_every_comment, change, *how)
        figure = median_ratio(partial(run, 5_000), partial(mean_of_ten, run, 500), rounds=3)
        yield f"ten times the comments to {verb}: {shape}", figure, 16


def violations():
    """The peak is of the whole process, since jsonschema-rs allocates outside Python.

    It is read from Linux's `/proc`, because `ru_maxrss` starts at that of the parent process.
    """
    if not Path("/proc/self/status").exists():
        return

    def peak(count):
        command = [sys.executable, "-c", BAD_KEYS, str(count)]
        return int(subprocess.run(command, capture_output=True, check=True).stdout)

    yield "peak memory of 4,000 bad keys, over one", peak(4_000) / peak(1), 3


def startup():
    data, path = make_data(5000)
    ports = itertools.count(1)  # so that each run has something to save
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "config.jsonc")
        file.write_text(make_text(data, "jsonc"))
        python = partial(process_time, sys.executable)
        command = partial(python, "-m", "jsonkeep")
        dotted = ".".join(path)
        for name, work, modules, target in [
            ("a script that edits", lambda: python("-c", SCRIPT, file, *path), "attrs", 1.8),
            ("jsonkeep get", lambda: command("get", dotted, file), "attrs, click", 2),
            (
                "jsonkeep set",
                lambda: command("set", dotted, str(next(ports)), file),
                "attrs, click",
                1.8,
            ),
        ]:
            figure = median_ratio(work, partial(python, "-c", f"import {modules}"), 41)
            yield f"{name}, over importing {modules}", figure, target


def appends():
    doc = jsonkeep.loads("[]")
    for n in range(20_000):
        doc.append({"id": n})
    return doc.dumps()


def appends_unwatched():
    with mock.patch("jsonkeep.api.views.note_assignment", lambda *arguments: None):
        return appends()


def watching():
    figure = ratio(appends, appends_unwatched, rounds=3)
    yield "20,000 appends, over the same without LossWarning", figure, 1.2


def large():
    data, path = make_data(100 * MB)
    text, plain = make_text(data, "jsonc"), make_text(data, "json")
    del data
    numbers = json.dumps(list(range(MB)))
    records, deep = make_records(4000)
    for name, case, baseline, target in [
        ("100 MB of jsonc", (text, "jsonc", path), plain, None),
        ("a million numbers", (numbers, "json", [MB // 2]), numbers, 8),
        (
            "4,000 tiny records",
            (make_text(records, "jsonc"), "jsonc", deep),
            make_text(records, "json"),
            None,
        ),
    ]:
        figure = ratio(partial(edit, *case), partial(json.loads, baseline), rounds=3)
        yield f"load, edit, print: {name}", figure, target
        yield f"peak memory over the file's size: {name}", peak_memory(*case), target


def others(pythons, file):
    """The file must be objects all the way down to its middle value, as a lock file is."""
    text, _, path = real(file) if file else generated("lock file")
    for name in rivals.NAMES:
        figures = (rivals.measure(name, each, text, path) for each in (sys.executable, *pythons))
        if (figure := next(filter(None, figures), None)) is not None:
            yield f"{name}: one edit, print", figure, None


def main():
    every_group = (
        shapes,
        flat,
        speed,
        memory,
        growth,
        following,
        commenting_out,
        comments,
        watching,
        merging,
        violations,
        startup,
        large,
        others,
        on_node,
    )
    groups = {group.__name__: group for group in every_group}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("group", nargs="*", help=f"only these of: {', '.join(groups)}")
    parser.add_argument(
        "--python", action="append", default=[], help="another place to find other libraries"
    )
    parser.add_argument(
        "--file", action="append", default=[], help="a JSON file for shapes, others and on_node"
    )
    arguments = parser.parse_args()
    groups["shapes"] = partial(shapes, arguments.file)
    groups["on_node"] = partial(on_node, arguments.file)
    groups["others"] = partial(others, arguments.python, next(iter(arguments.file), None))
    missed = 0
    for name in arguments.group or groups:
        for work, figure, target in groups[name]():
            verdict = "" if target is None else f"  at most {target}"
            if target is not None and figure > target:
                verdict += "  missed, as is known" if work in KNOWN_MISSES else "  MISSED"
                missed += work not in KNOWN_MISSES
            print(f"{work:<56}{figure:8.2f} x{verdict}", flush=True)
    return int(missed > 0)


sys.exit(main())
