"""`help()` for each public call explains its parameters, and has an example that runs."""

import doctest
import inspect
import json
import re
import shutil
from pathlib import Path

import pytest

import jsonkeep

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
# These do exactly what a dict's do, so the help of `Object` covers them.
AS_IN_DICT = {"Object.keys", "Object.values", "Object.items"}
# Users get the other classes from a call, so their constructors' parameters are not public.
MADE_BY_USERS = {jsonkeep.Tagged, jsonkeep.Encoded}


def public_calls():
    """Our functions, classes and methods, by their public names."""
    found = {name: getattr(jsonkeep, name) for name in jsonkeep.__all__}
    for name, value in list(found.items()):
        if inspect.isclass(value):
            methods = inspect.getmembers(value, inspect.isfunction)
            found |= {f"{name}.{key}": method for key, method in methods if key[0] != "_"}
    return {
        name: value
        for name, value in found.items()
        if callable(value) and value.__module__.startswith("jsonkeep") and name not in AS_IN_DICT
    }


CALLS = public_calls()
REFERABLE = CALLS | {"json.dumps": json.dumps, "list.sort": list.sort}


def parameters(call):
    named = inspect.signature(call).parameters.values()
    return {each.name for each in named if each.kind is not each.VAR_KEYWORD} - {"self"}


def unexplained(name):
    """The parameters that a call's help neither names nor leaves to another, by "as for `x`"."""
    prose = " ".join(CALLS[name].__doc__.partition(">>>")[0].split())
    explained = set(re.findall(r"`(\w+)[`=]", prose))
    owner = name.rpartition(".")[0]
    for other in re.findall(r"[Aa]s for `([\w.]+)`", prose):
        explained |= parameters(REFERABLE.get(f"{owner}.{other}") or REFERABLE[other])
    return parameters(CALLS[name]) - explained


@pytest.mark.parametrize(
    "name",
    [name for name, call in CALLS.items() if not inspect.isclass(call) or call in MADE_BY_USERS],
)
def test_every_parameter_is_explained(name):
    assert unexplained(name) == set()


@pytest.mark.parametrize("name", CALLS)
def test_the_example_runs_by_itself(name, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    call = CALLS[name]
    test = doctest.DocTestParser().get_doctest(call.__doc__, {"jsonkeep": jsonkeep}, name, None, 0)
    assert test.examples
    if not inspect.isclass(call):
        assert any(f".{call.__name__}(" in example.source for example in test.examples)
    assert not doctest.DocTestRunner().run(test).failed
