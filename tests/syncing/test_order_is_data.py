"""In a package's `exports` and `imports` the first matching condition wins, so order is data."""

import json

import pytest

import jsonkeep

CONDITIONS = {"require": "./a.cjs", "default": "./a.js"}


@pytest.fixture
def package(tmp_path):
    def load(data, name="package.json"):
        (tmp_path / name).write_text(json.dumps(data, indent=2))
        return jsonkeep.load(tmp_path / name)

    return load


@pytest.mark.parametrize(
    "add",
    [
        lambda doc: doc.set(["exports", ".", "import"], "./a.mjs"),
        lambda doc: doc["exports"]["."].update({"import": "./a.mjs"}),
        lambda doc: doc["exports"]["."].setdefault("import", "./a.mjs"),
        lambda doc: doc.merge({"exports": {".": {"import": "./a.mjs"}}}),
        lambda doc: doc.patch([{"op": "add", "path": "/exports/./import", "value": "./a.mjs"}]),
        lambda doc: doc.at("/module").move("/exports/./import"),
    ],
)
def test_a_new_condition_goes_before_default(package, add):
    doc = package({"module": "./a.mjs", "exports": {".": CONDITIONS}}).copy()
    add(doc)
    assert list(doc["exports"]["."]) == ["require", "import", "default"]


def test_a_neighbour_that_is_named_is_followed(package):
    doc = package({"exports": CONDITIONS})
    doc.set("/exports/import", "./a.mjs", after="default")
    assert list(doc["exports"])[-1] == "import"


def test_subpaths_are_kept_sorted_and_conditions_are_not(package):
    conditions = dict.fromkeys(["browser", "deno", "import", "node", "require"], "./a.js")
    doc = package({"imports": dict.fromkeys(["#a", "#c", "#d", "#e", "#f"], conditions)})
    doc.set(["imports", "#b"], "./b.js")
    doc.set(["imports", "#a", "bun"], "./b.js")
    assert list(doc["imports"])[1] == "#b"
    assert list(doc["imports"]["#a"])[-1] == "bun"


def test_a_recursive_sort_passes_over_them_but_a_plain_one_does_not(package):
    doc = package({"name": "a", "exports": {".": CONDITIONS}, "config": CONDITIONS})
    doc.sort(recursive=True)
    assert list(doc) == ["config", "exports", "name"]
    assert list(doc["config"]) == ["default", "require"]
    assert list(doc["exports"]["."]) == ["require", "default"]
    doc["exports"]["."].sort()
    assert list(doc["exports"]["."]) == ["default", "require"]


NEW = {"import": "./a.mjs", "default": "./a.js", "require": "./a.cjs"}
SWAPPED = {"default": "./a.js", "require": "./a.cjs"}


@pytest.mark.parametrize("value", [NEW, SWAPPED])
@pytest.mark.parametrize(
    "assign",
    [
        lambda doc, value: doc["exports"].update({".": value}),
        lambda doc, value: doc.set("/exports", {".": value}),
        lambda doc, value: doc.patch([{"op": "replace", "path": "/exports/.", "value": value}]),
        lambda doc, value: doc.sync({"config": value, "exports": {".": value}}),
        lambda doc, value: doc.set("", {"config": value, "exports": {".": value}}),
    ],
)
def test_an_assignment_takes_the_order_given_there_and_nowhere_else(package, assign, value):
    doc = package({"exports": {".": CONDITIONS}, "config": CONDITIONS})
    assign(doc, value)
    assert list(doc["exports"]["."]) == list(value)
    assert list(doc) == ["exports", "config"]
    assert [key for key in doc["config"] if key in CONDITIONS] == list(CONDITIONS)


def test_another_file_has_no_such_places(package):
    doc = package({"exports": CONDITIONS}, name="other.json")
    doc.set("/exports/import", "./a.mjs")
    assert list(doc["exports"])[-1] == "import"
