"""Generated files in three shapes that people have, and the everyday work on each."""

import base64
import copy
import json
import random
from functools import partial
from pathlib import Path

import jsonkeep
from tests.benchmarks.inputs import WORDS
from tests.benchmarks.timing import ratio


def version(rng):
    return ".".join(str(rng.randrange(20)) for _ in range(3))


def sentence(rng):
    return " ".join(rng.choices(WORDS, k=rng.randint(1, 10))).capitalize()


def lock_file(rng):
    """A map of thousands of small records, as npm writes, with a container each 170 characters."""
    names = sorted({f"{rng.choice(WORDS)}-{rng.choice(WORDS)}-{n}" for n in range(2600)})
    packages = {}
    for name in names:
        record = packages[f"node_modules/{name}"] = {
            "version": version(rng),
            "resolved": f"https://example.org/{name}/-/{name}-{version(rng)}.tgz",
            "integrity": "sha512-" + base64.b64encode(rng.randbytes(64)).decode(),
            "dev": True,
            "license": "MIT",
        }
        if needed := rng.sample(names, rng.choice([0, 0, 1, 3, 8])):
            record["dependencies"] = {each: "^" + version(rng) for each in sorted(needed)}
        if rng.random() < 0.7:
            record["engines"] = {"node": f">={rng.randrange(20)}"}
        if rng.random() < 0.4:
            record["funding"] = {"url": f"https://example.org/{rng.choice(WORDS)}"}
        if rng.random() < 0.4:
            record["os"] = [rng.choice(WORDS)]
    data = {"name": "app", "lockfileVersion": 3, "packages": packages}
    return data, ("packages", f"node_modules/{names[len(names) // 2]}", "version")


def changelog(rng):
    """Arrays of small objects, six deep."""

    def comments():
        kinds = rng.sample(["patch", "minor", "dependency"], rng.randint(1, 2))
        return {k: [{"comment": sentence(rng)} for _ in range(rng.randint(1, 5))] for k in kinds}

    entries = [
        {
            "version": version(rng),
            "tag": f"@scope/package_v{version(rng)}",
            "date": "Tue, 14 May 2024 15:10:22 GMT",
            "comments": comments(),
        }
        for _ in range(1200)
    ]
    return {"name": "@scope/package", "entries": entries}, ("entries", 600, "tag")


def translations(rng):
    """8,000 string members, some with escapes and letters beyond ASCII."""
    endings = ["", "", "", ".", " {count}", " für Sie", ' "{name}"', "\nMehr"]
    data = {
        f"{rng.choice(WORDS)}.{rng.choice(WORDS)}.{n}": sentence(rng) + rng.choice(endings)
        for n in range(8000)
    }
    return data, (list(data)[4000],)


SHAPES = {"lock file": lock_file, "changelog": changelog, "flat file": translations}


def generated(shape):
    """A shape's text, its data, and the path of a value to change."""
    data, path = SHAPES[shape](random.Random(0))
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n", data, path


def real(file):
    """A JSON file's text, its data, and the path of a value in its middle."""
    text = Path(file).read_text("utf-8")
    data = value = json.loads(text)
    path = []
    while value and isinstance(value, dict | list):
        steps = list(value) if isinstance(value, dict) else list(range(len(value)))
        sizes = {step: len(json.dumps(value[step])) for step in steps}
        largest = max(steps, key=sizes.get)
        is_most_of_it = 2 * sizes[largest] > sum(sizes.values())
        path.append(largest if is_most_of_it else steps[len(steps) // 2])
        value = value[path[-1]]
    return text, data, tuple(path)


def inputs(files):
    """The given files, or else the generated shapes, by name."""
    if files:
        return {Path(file).name: real(file) for file in files}
    return {shape: generated(shape) for shape in SHAPES}


def changed(data, path):
    holder = data
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] = "changed"
    return data


def edit_and_print(text, path):
    return changed(jsonkeep.loads(text), path).dumps()


def edit_and_diff(text, path):
    return changed(jsonkeep.loads(text), path).diff()


def check(text):
    return jsonkeep.loads(text).check()


def sync(text, data):
    doc = jsonkeep.loads(text)
    doc.sync(data)
    return doc.dumps()


def reformat(text):
    doc = jsonkeep.loads(text)
    doc.format(indent=4)  # so that every line changes
    return doc.dumps()


def convert(text):
    return jsonkeep.loads(text).convert("json5").dumps()


def rows(shape, text, data, path):
    """Each kind of work by name, with its target."""
    new_data = changed(copy.deepcopy(data), path)
    assert json.loads(edit_and_print(text, path)) == json.loads(sync(text, new_data)) == new_data
    return {
        "one edit, print": (partial(edit_and_print, text, path), 6 if shape == "flat file" else 4),
        "one edit, diff": (partial(edit_and_diff, text, path), 8),
        "check": (partial(check, text), 10),
        "sync with one change": (partial(sync, text, new_data), 14),
        "dumps": (partial(jsonkeep.dumps, data), 25),
        "format": (partial(reformat, text), 70),
        "convert to json5": (partial(convert, text), 120),
    }


def shapes(files=()):
    """The targets are for the generated shapes alone."""
    for shape, (text, data, path) in inputs(files).items():
        for name, (work, target) in rows(shape, text, data, path).items():
            figure = ratio(work, partial(json.loads, text), rounds=11)
            yield f"{shape}: {name}", figure, None if files else target


def set_and_print(text, key):
    doc = jsonkeep.loads(text)
    doc.set([key], "new")
    return doc.dumps()


def flat():
    _, data, [key] = generated("flat file")
    text = json.dumps(dict(sorted(data.items())), indent=2, ensure_ascii=False)
    keys = list(json.loads(set_and_print(text, key + "x")))
    assert keys == sorted(keys)
    figure = ratio(partial(set_and_print, text, key + "x"), partial(json.loads, text))
    yield "load, set a new key among 8,000 sorted, print", figure, 20

    to_cyrillic = {ord("a") + n: 0x430 + n for n in range(26)}
    data = {key: value.translate(to_cyrillic) for key, value in data.items()}
    figure = ratio(partial(jsonkeep.dumps, data), partial(json.loads, jsonkeep.dumps(data)))
    yield "dumps of flat strings that are not ASCII", figure, 25
