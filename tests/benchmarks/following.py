"""What it costs for comments to follow their data."""

import json
import random
from functools import partial

import jsonkeep
from tests.benchmarks.inputs import make_data, make_text
from tests.benchmarks.timing import cpu_time, median_ratio, ratio


def sync_one_change(text, path):
    doc = jsonkeep.loads(text, "jsonc")
    inner = data = doc.unwrap()
    for step in path[:-1]:
        inner = inner[step]
    inner[path[-1]] = 8080
    doc.sync(data)
    return doc.dumps()


def commented(count):
    """A document with an object and an array, each with this many commented members."""
    members = "".join(f'    "key_{n}": true, // flag {n}\n' for n in range(count))
    elements = "".join(f'    {{"id": {n}}}, // record {n}\n' for n in range(count))
    return jsonkeep.loads(f'{{\n  "old": {{\n{members}  }},\n  "list": [\n{elements}  ],\n}}')


def rename(data):
    for key in list(data["old"]):
        data["old"][f"{key}_now"] = data["old"].pop(key)


def copy_then_delete(data):
    data["new"] = {}
    for key, value in data["old"].items():
        data["new"][key] = value
    for key in list(data["old"]):
        del data["old"][key]


def shuffle(data):
    random.Random(0).shuffle(data["list"])


def to_another_array(data):
    data["other"] = []
    while data["list"]:
        data["other"].append(data["list"].pop())


def by_views(change, doc):
    change(doc)


def by_sync(change, doc):
    change(data := doc.unwrap())
    doc.sync(data)


def moves(way, change, count):
    doc = commented(count)
    seconds = cpu_time(partial(way, change, doc))
    assert doc.changed and doc.dumps().count("//") == 2 * count
    return seconds


def following():
    data, path = make_data(10**6)
    text, plain = make_text(data, "jsonc"), make_text(data, "json")
    assert "//" in text
    figure = ratio(partial(sync_one_change, text, path), partial(json.loads, plain))
    yield "load, sync one change, print: 1 MB with comments", figure, 14
    for change in (rename, copy_then_delete, shuffle, to_another_array):
        for way in (by_views, by_sync):
            runs = (partial(moves, way, change, count) for count in (2_000, 200))
            name = f"{change.__name__} {way.__name__}".replace("_", " ")
            yield f"ten times the moves: {name}", median_ratio(*runs, rounds=3), 16
