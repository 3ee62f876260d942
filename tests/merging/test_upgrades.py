"""Config upgrades: whatever a user and a release do to settings, each keeps its description."""

import random
import re

import pytest

from jsonkeep import loads


def text_of(settings):
    """Settings are (description, value, is live) by name."""
    lines = []
    for name, (description, value, is_live) in settings.items():
        lines += f"  // {description}", f'  {"" if is_live else "// "}"{name}": {value},'
    return "\n".join(["{", *lines, '  "end": 0', "}\n"])


def setting(rng, name):
    return f"About {name}", 1, rng.random() < 0.5


def by_user(rng, settings):
    settings = dict(settings)
    for name in rng.sample(list(settings), 2):
        description, value, is_live = settings[name]
        settings[name] = description, rng.choice([value, 9]), rng.choice([True, not is_live])
    return settings


def by_release(rng, settings):
    rows = list(settings.items())
    for number in range(3):
        name, (description, value, is_live) = rows.pop(at := rng.randrange(len(rows)))
        act = rng.choice(["move", "reword", "default", "flip", "add", "drop"])
        changed = (
            f"{name} is explained anew" if act == "reword" else description,
            2 if act == "default" else value,
            not is_live if act == "flip" else is_live,
        )
        if act != "drop":
            rows.insert(rng.randrange(len(rows)) if act == "move" else at, (name, changed))
        if act == "add":
            rows.insert(at, (f"new{number}", setting(rng, f"new{number}")))
    return dict(rows)


@pytest.mark.parametrize(("size", "seeds"), [(5, 150), (80, 15)], ids=["narrow", "wide"])
def test_each_setting_ends_up_below_its_own_description(size, seeds):
    for seed in range(seeds):
        rng = random.Random(seed)
        old = {f"key{n}": setting(rng, f"key{n}") for n in rng.sample(range(size), size)}
        mine, new = by_user(rng, old), by_release(rng, old)
        doc, base, theirs = (loads(text_of(each), "jsonc") for each in (mine, old, new))
        doc.merge3(base, theirs, prefer="ours")

        wanted = {
            name: row for name, row in new.items() if name not in old or mine[name] == old[name]
        }
        wanted |= {name: row for name, row in mine.items() if row != old[name]}
        found = re.findall(r'  // ([^"\n]*)\n(?:  (?:// )?"(\w+)".*\n)(?:  "\2".*\n)?', doc.dumps())
        descriptions = [((new.get(name) or mine[name])[0], name) for name in wanted]
        assert sorted(found) == sorted(descriptions), seed
        for name, (_, value, is_live) in mine.items():
            if is_live and value != old[name][1]:
                assert doc[name] == value, seed
