"""Generated config files: objects nested four deep, with a comment on every third member."""

import copy
import json
import random

WORDS = ["alpha", "bravo", "cache", "delta", "engine", "folder", "gateway", "handler", "index"]


def make_data(size, seed=0):
    """Data whose commented text has about this many characters, and a path to a deep value."""
    rng = random.Random(seed)

    def scalar():
        text = " ".join(rng.choices(WORDS, k=rng.randint(1, 3)))
        return rng.choice([text, text, rng.randrange(10**5), round(rng.random(), 3), True, None])

    def record(depth):
        members = {f"{word}_{depth}": scalar() for word in rng.sample(WORDS, 6)}
        if depth < 4:
            members |= {f"part_{n}": record(depth + 1) for n in range(2)}
        else:
            members |= {"port": 80, "list": [rng.randrange(1000) for _ in range(3)]}
        return members

    one = len(make_text({"section": record(2)}, "jsonc"))
    data = {f"section_{n}": record(2) for n in range(max(1, round(size / one)))}
    return data, (f"section_{len(data) // 2}", "part_1", "part_0", "port")


def make_sides(data, changes):
    """Two copies of `make_data`'s data, each changed deep inside so many sections.

    Both change the same sections, so that a merge has to go all the way down.
    """
    ours, theirs = copy.deepcopy(data), copy.deepcopy(data)
    for number, name in enumerate(random.Random(0).sample(list(data), changes)):
        mine, yours = (side[name]["part_1"]["part_0"] for side in (ours, theirs))
        mine["port"] = 8080
        if number % 3 == 0:
            yours["added"] = {"by": "theirs"}
        elif number % 3 == 1:
            yours["list"].append(number)
        else:
            del yours["list"]
    return ours, theirs


def make_records(count):
    """Many tiny containers under one wide root, which is the slowest shape to load and edit."""
    records = {
        f"service_{n}": {"id": n, "ports": [1, 2], "limits": {"cpu": 0.5, "memory": {"max": n}}}
        for n in range(count)
    }
    return records, ("service_9", "limits", "memory", "max")


def make_text(value, dialect, indent=""):
    """The data as that dialect's users write it."""
    comma = "" if dialect in ("djon", "jamn") else ","
    if isinstance(value, list):
        return "[" + f"{comma} ".join(make_text(item, dialect) for item in value) + "]"
    if not isinstance(value, dict):
        text = json.dumps(value)
        if isinstance(value, str):
            return {"json5": repr(value), "jsonz": repr(value), "djon": value}.get(dialect, text)
        return "%" + text if dialect == "jamn" and text.isalpha() else text
    marker = {"json": "", "jaxn": "#", "jamn": "#"}.get(dialect, "//")
    colon, inner, lines = " = " if dialect == "djon" else ": ", indent + "  ", []
    for place, (key, item) in enumerate(value.items()):
        comment = f"{inner}{marker} what {key} is for\n" if marker and place % 3 == 0 else ""
        name = json.dumps(key) if dialect in ("json", "jsonc", "jsonc-multiline") else key
        lines.append(f"{comment}{inner}{name}{colon}{make_text(item, dialect, inner)}")
    return "{\n" + f"{comma}\n".join(lines) + f"\n{indent}}}"
