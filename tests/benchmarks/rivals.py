"""Other libraries on the same work. Each runs in a process, and may run in a Python, of its own."""

import json
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.timing import ratio

NAMES = ("json", "json-five", "json5kit", "pyjson5")


def standard_json(text, path):
    node = data = json.loads(text)
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = 8080
    return json.dumps(data, indent=2)


def json_five(text, path):
    from json5.dumper import ModelDumper, dumps
    from json5.loader import ModelLoader, loads
    from json5.model import Integer

    model = loads(text, loader=ModelLoader())
    node = model.value
    for key in path:
        holder, place = node, [name.characters for name in node.keys].index(key)
        node = holder.values[place]
    holder.values[place] = Integer("8080")
    return dumps(model, dumper=ModelDumper())


def json5kit(text, path):
    import json5kit

    tree = json5kit.parse(text)
    node = tree.value
    for key in path:
        node = node.values[[name.value.value for name in node.keys].index(key)]
    node.source = "8080"
    return tree.to_source()


def pyjson5(text, path):
    import pyjson5

    node = data = pyjson5.loads(text)
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = 8080
    return pyjson5.dumps(data)


def measure(name, python, text, path):
    """A library's multiple of `json.loads` in that Python, or None if it is not installed."""
    done = subprocess.run(
        [python, "-m", __spec__.name, name],
        input=json.dumps([text, path]).encode(),
        capture_output=True,
        cwd=Path(__file__).parents[2],
    )
    if done.returncode:
        raise RuntimeError(done.stderr.decode())
    return float(done.stdout) if done.stdout else None


def main(name):
    from importlib.metadata import distributions

    if name != "json" and not any(True for _ in distributions(name=name)):
        return
    work = dict(zip(NAMES, (standard_json, json_five, json5kit, pyjson5), strict=True))[name]
    text, path = json.load(sys.stdin)
    assert work(text, path).count("8080") == text.count("8080") + 1
    print(ratio(lambda: work(text, path), lambda: json.loads(text), rounds=5))


if __name__ == "__main__":
    main(sys.argv[1])
