"""The Python examples in the manual and in docstrings run, and print what they show."""

import doctest
import importlib
import importlib.util
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import jsonkeep

ROOT = Path(__file__).parent.parent
README = ROOT / "README.md"
MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [README, *MANUAL]
FENCED = re.compile(r"^```.*?^```", re.S | re.M)


def python_blocks(page):
    return re.findall(r"^```(?:python|pycon)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", list(filter(python_blocks, PAGES)), ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    scope = {"__name__": "example"}
    for block in python_blocks(page):
        if block.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(block, scope, page.name, None, 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            scope = test.globs
        else:
            exec(block, scope)


@pytest.mark.parametrize(
    ("module", "options"), [("mypy", ["--strict"]), ("pyright", ["--pythonpath", sys.executable])]
)
@pytest.mark.long
def test_the_recipes_are_well_typed(module, options, tmp_path):
    if importlib.util.find_spec(module) is None:
        pytest.skip(f"{module} is not installed")
    for page in (README, ROOT / "docs/porting.md", ROOT / "docs/recipes.md"):
        blocks = python_blocks(page)
        code = (doctest.script_from_examples(b) if b.startswith(">>>") else b for b in blocks)
        (tmp_path / f"{page.stem}.py").write_text("\n".join(code), "utf-8")
    done = subprocess.run(
        [sys.executable, "-m", module, *options, "."],
        cwd=tmp_path,
        env={**os.environ, "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"},  # or it looks for an update
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_docstrings(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    names = ["jsonkeep", *(m.name for m in pkgutil.walk_packages(jsonkeep.__path__, "jsonkeep."))]
    modules = map(importlib.import_module, names)
    results = [doctest.testmod(module, extraglobs={"jsonkeep": jsonkeep}) for module in modules]
    assert sum(result.attempted for result in results) > 50
    assert not sum(result.failed for result in results)


def test_the_reference_covers_every_public_name():
    text = (ROOT / "docs/api.md").read_text("utf-8")
    classes = jsonkeep.Document, jsonkeep.Entry, jsonkeep.Node, jsonkeep.Span, jsonkeep.TextEdit
    names = {*jsonkeep.__all__, *(name for each in classes for name in dir(each) if name[0] != "_")}
    assert [name for name in names if not re.search(rf"`[^`\n]*\b{name}\b", text)] == []


def test_the_reference_names_the_kinds_as_they_are():
    text = (ROOT / "docs/api.md").read_text("utf-8")
    for kinds in (jsonkeep.NodeKind, jsonkeep.TokenKind):
        [row] = re.findall(rf"^\| `{kinds.__name__}` \|(.*)", text, re.M)
        assert re.findall(r"`(\w+)`", row) == [kind.name for kind in kinds]


def anchors(page):
    """The names that GitHub gives to a page's headings."""
    prose = FENCED.sub("", page.read_text("utf-8"))
    headings = re.findall(r"^#+ (.*)", prose, re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\((.*?)\)", README.read_text("utf-8"), re.M)
    assert sorted(ROOT / name for name in listed) == MANUAL


def test_the_dialects_page_has_a_valid_sample_of_each():
    text = (ROOT / "docs/dialects.md").read_text("utf-8")
    samples = dict(re.findall(r"^\| `([\w-]+)` \|.*\| `(.*)` \|$", text.split("\n## ")[0], re.M))
    assert sorted(samples) == sorted(jsonkeep.DIALECTS)
    for dialect, sample in samples.items():
        assert isinstance(jsonkeep.loads(sample, dialect).unwrap(), dict)
