"""One of each public object, and what can be seen of it. An old release can run this too.

python tests/api/stored_objects.py > tests/api/pickles/VERSION.json
"""

import base64
import json
import pickle
import sys
import zlib

import jsonkeep

TEXTS = {
    "json": '{"a": [1, "b"]}',
    "jsonc": '{"a": [1, "b"] /* c */}',
    "json5": "{a: [0x1, 'b'] /* c */}",
    "jsonz": "{a: _T([1n, , 'b']) /* c */}",
    "jaxn": '{a: [1, "b" + "c"] # c\n}',
    "djon": "{\n a = [ 1 'b' ] // c\n}",
    "jamn": 'a: $t [1 "b"] # c\n',
}


def raised(call):
    try:
        call()
    except jsonkeep.Error as error:
        return error
    raise AssertionError("nothing was raised")


def objects():
    """Pairs of a name and a function that makes the object."""
    for dialect, text in TEXTS.items():
        doc = jsonkeep.loads(text, dialect)
        yield f"document/{dialect}", lambda doc=doc: doc
        yield f"view/{dialect}", lambda doc=doc: doc["a"]
        yield f"node/{dialect}", lambda doc=doc: doc.at("/a").node
        yield f"tokens/{dialect}", lambda doc=doc: list(doc.tokens())
    doc = jsonkeep.loads('{"a": 1, "a": 2}')
    yield "span", lambda: doc.at("/a").span
    yield "values", lambda: [jsonkeep.Tagged("T", jsonkeep.HOLE), jsonkeep.Encoded("hex", "00")]
    yield "problems", lambda: doc.check()
    yield "changes", lambda: doc.compare({"b": 1})
    yield "repaired", lambda: jsonkeep.loads("[True]", repair=True)
    yield "parse error", lambda: raised(lambda: jsonkeep.loads("[1 2, tru]"))
    yield "advice", lambda: raised(lambda: jsonkeep.loads("{a = 1}"))
    yield "encoding error", lambda: raised(lambda: jsonkeep.loads(b'"\xe9"'))
    yield "limit error", lambda: raised(lambda: jsonkeep.loads("[" * 300))
    yield "path error", lambda: raised(lambda: doc.at("/A"))
    yield "edit error", lambda: raised(lambda: doc.set("/b", float("nan")))
    yield "argument error", lambda: raised(lambda: doc.convert("xml"))
    yield "merge error", lambda: raised(lambda: doc.merge3({"a": 0}, {"a": 3}))


def seen(value):
    """What a user can see of an object, as JSON."""
    if isinstance(value, jsonkeep.Document):
        return [value.dialect, value.dumps()]
    if isinstance(value, jsonkeep.Array):
        return repr(value.unwrap(tags=True))
    if type(value) is list:
        return list(map(seen, value))
    if isinstance(value, jsonkeep.Node):
        return [value.kind, value.span.start, seen(list(value.children))]
    if isinstance(value, jsonkeep.Token):
        return [value.kind, value.span.start, value.text]
    names = "line", "column", "pointer", "code", "kind", "marked", "name", "value", "data"
    found = {name: str(getattr(value, name)) for name in names if hasattr(value, name)}
    return {"type": type(value).__name__, **found}


def main():
    stored = {}
    for name, make in objects():
        try:
            value = make()
            data = pickle.dumps(value)
        except (AttributeError, TypeError, pickle.PicklingError):
            continue  # this release lacks it, or cannot pickle it
        stored[name] = [base64.b64encode(zlib.compress(data)).decode(), seen(value)]
    rows = (f"{json.dumps(name)}: {json.dumps(row)}" for name, row in stored.items())
    sys.stdout.write("{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    main()
