"""Other libraries on the same work. Each runs in a process, and may run in a Python, of its own."""

import json
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.inputs import make_data, make_text
from tests.benchmarks.timing import ratio

NAMES = ("json-five", "json5kit", "pyjson5")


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


def measure(name, python):
    """A library's multiple of `json.loads` in that Python, or None if it is not installed."""
    root = Path(__file__).parents[2]
    done = subprocess.run([python, "-m", __spec__.name, name], capture_output=True, cwd=root)
    if done.returncode:
        raise RuntimeError(done.stderr.decode())
    return float(done.stdout) if done.stdout else None


def main(name):
    from importlib.metadata import distributions

    if not any(True for _ in distributions(name=name)):
        return
    work = {"json-five": json_five, "json5kit": json5kit, "pyjson5": pyjson5}[name]
    data, path = make_data(10**6)
    text, plain = make_text(data, "jsonc"), make_text(data, "json")
    assert work(text, path).count("8080") == text.count("8080") + 1
    print(ratio(lambda: work(text, path), lambda: json.loads(plain), rounds=3))


if __name__ == "__main__":
    main(sys.argv[1])
