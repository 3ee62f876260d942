"""Pickles: those that the releases stored, and what a new one may name."""

import base64
import copy
import io
import json
import os
import pickle
import re
import subprocess
import sys
import tarfile
import zlib
from pathlib import Path

import pytest

import jsonkeep
from tests.api.stored_objects import objects, seen

ROOT = Path(__file__).parents[2]
RELEASE_0_1 = "5c8e9d5"


def stored():
    for path in sorted(Path(__file__).with_name("pickles").glob("*.json")):
        for name, row in json.loads(path.read_bytes()).items():
            yield pytest.param(*row, id=f"{path.stem}/{name}")


def includes(now, then):
    """Whether all that could be seen then is the same now. There may be more to see."""
    if isinstance(then, dict):
        return then.items() <= now.items()
    if isinstance(then, list):
        return len(now) == len(then) and all(map(includes, now, then))
    return now == then


@pytest.mark.parametrize(("data", "seen_then"), list(stored()))
def test_a_stored_pickle_opens(data, seen_then):
    value = pickle.loads(zlib.decompress(base64.b64decode(data)))
    assert includes(seen(value), seen_then)
    assert str(value)


class NamingOnlyRebuild(pickle.Unpickler):
    def find_class(self, module, name):
        assert (module, name) == ("jsonkeep.pickling", "rebuild") or "jsonkeep" not in module
        return super().find_class(module, name)


def reopened(value):
    return NamingOnlyRebuild(io.BytesIO(pickle.dumps(value))).load()


@pytest.mark.parametrize("make", [pytest.param(make, id=name) for name, make in objects()])
def test_a_new_pickle_names_only_the_rebuilding_function(make):
    value = make()
    again = reopened(value)
    assert (seen(again), str(again)) == (seen(value), str(value))


def test_a_users_subclass_is_pickled_as_itself():
    assert type(reopened(OwnTag("T", 1))) is OwnTag
    assert type(reopened(OwnError("cause"))) is OwnError


class OwnTag(jsonkeep.Tagged):
    pass


class OwnError(jsonkeep.EditError):
    pass


def test_entries_of_one_document_share_it():
    first, second = reopened(jsonkeep.loads("[1 /* one */, 2]").select("$.*"))
    first.value = 5
    assert second.parent.raw == "[5 /* one */, 2]"
    doc = jsonkeep.loads("[1]")
    doc, entry = reopened([doc, doc.at("/0")])
    copy.copy(entry).value = 2
    assert doc == [2]


def test_a_removed_entry_stays_removed():
    entry = jsonkeep.loads("[1]").at("/0")
    entry.remove()
    with pytest.raises(jsonkeep.PathError, match="no longer"):
        _ = reopened(entry).value


def test_the_manuals_script_carries_over_the_entries_of_0_1(tmp_path):
    try:
        command = ["git", "archive", RELEASE_0_1, "src"]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("it needs release 0.1 from the project's history")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        for file in filter(tarfile.TarInfo.isfile, files):
            (tmp_path / file.name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / file.name).write_bytes(files.extractfile(file).read())
    storing = (
        "import jsonkeep, pickle; doc = jsonkeep.loads('[1 /* one */, 2] // end'); doc[1] = 3;"
        "open('old.pickle', 'wb').write(pickle.dumps({'found': [doc.at('/0'), doc.at('/1')]}))"
    )
    page = (ROOT / "docs/upgrading.md").read_text("utf-8")
    [carrying] = re.findall(r"^```py\n(.*?)^```", page, re.S | re.M)
    for script in (storing, carrying):
        environment = {**os.environ, "PYTHONPATH": str(tmp_path / "src")}
        subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    first, second = pickle.loads((tmp_path / "new.pickle").read_bytes())["found"]
    assert (first.inline_comment, second.value, first.parent) == ("one", 3, second.parent)
