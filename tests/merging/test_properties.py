"""What holds of every merge, on random texts with random edits."""

import random
import re
from functools import cache

import pytest

import jsonkeep
from jsonkeep import MergeError
from tests.merging.marked import taking
from tests.support.random_edits import RandomEditor, descend
from tests.support.texts import random_text
from tests.support.values import exactly, random_value, without_tags

SEEDS = range(25)
EDITS = ("assign", "add", "delete", "reorder", "splice", "copy", "move", "rename", "comment")
ABSENT = object()

pytestmark = pytest.mark.parametrize("dialect", jsonkeep.DIALECTS)


def comment_ids(text):
    return set(re.findall(r"c\d+x", text))


def edited(rng, dialect, text, first_id):
    editor = RandomEditor(rng, dialect, text)
    for _ in range(rng.randint(1, 3)):
        editor.step(rng.choice(EDITS))
    if dialect != "json" and rng.random() < 0.6:
        field = rng.choice(["comment", "inline_comment"])
        setattr(rng.choice(list(editor.doc.walk())), field, f"c{first_id}x")
    return editor.doc.dumps()


def triple(rng, dialect):
    base = random_text(rng, dialect)[0]
    return base, edited(rng, dialect, base, 9001), edited(rng, dialect, base, 9002)


@cache
def triples(dialect):
    return [triple(random.Random(f"{dialect} {seed}"), dialect) for seed in SEEDS]


def merged(dialect, base, ours, theirs, **options):
    """The result read afresh, which must be what the edited tree holds, and the conflicts."""
    base, doc, theirs = (jsonkeep.loads(text, dialect) for text in (base, ours, theirs))
    conflicts = doc.merge3(base, theirs, **options)
    fresh = jsonkeep.loads(doc.dumps(), dialect)
    assert exactly(fresh.unwrap(tags=True)) == exactly(doc.unwrap(tags=True))
    assert [entry.path for entry in fresh.walk()] == [entry.path for entry in doc.walk()]
    return fresh, conflicts


def data(doc):
    return exactly(doc.unwrap(tags=True))


def by_keys(base, ours, theirs):
    """The plainest merge. It raises at a clash: IndexError if of arrays, and else KeyError."""
    was, mine, yours = (v if v is ABSENT else exactly(v) for v in (base, ours, theirs))
    if yours in (was, mine):
        return ours
    if mine == was:
        return theirs
    if isinstance(ours, list) and isinstance(theirs, list):
        raise IndexError
    if not isinstance(ours, dict) or not isinstance(theirs, dict):
        raise KeyError
    versions = base if isinstance(base, dict) else {}, ours, theirs
    result = {key: by_keys(*(v.get(key, ABSENT) for v in versions)) for key in ours | theirs}
    return {key: value for key, value in result.items() if value is not ABSENT}


def test_a_change_on_one_side_gives_that_sides_text(dialect):
    for base, ours, theirs in triples(dialect):
        assert merged(dialect, base, base, theirs)[0].dumps() == theirs
        assert merged(dialect, base, ours, base)[0].dumps() == ours


def test_a_built_tree_takes_their_text_too(dialect):
    for base, _, theirs in triples(dialect):
        doc = jsonkeep.loads(base, dialect)
        list(doc.walk())
        doc.merge3(doc.copy(), wanted := jsonkeep.loads(theirs, dialect))
        assert doc.dumps() == theirs
        assert [(e.path, e.raw) for e in doc.walk()] == [(e.path, e.raw) for e in wanted.walk()]


def test_no_side_is_picked_silently_and_no_comment_is_lost(dialect):
    for texts in triples(dialect):
        doc, conflicts = merged(dialect, *texts, prefer="ours")
        if conflicts:
            continue
        was, mine, yours = map(comment_ids, texts)
        assert (mine & yours) | (mine - was) | (yours - was) <= comment_ids(doc.dumps()), texts
        try:
            wanted = by_keys(*(jsonkeep.loads(text, dialect).unwrap() for text in texts))
        except IndexError:
            continue
        assert exactly(doc.unwrap()) == exactly(wanted), texts


@pytest.mark.parametrize("arrays", ["order", "union"])
def test_each_side_of_the_markers_is_the_merge_that_prefers_it(dialect, arrays):
    for texts in triples(dialect):
        base, doc, theirs = (jsonkeep.loads(text, dialect) for text in texts)
        entries = [(entry, entry.path, entry.raw) for entry in doc.walk()]
        try:
            doc.merge3(base, theirs, arrays=arrays)
            continue
        except MergeError as raised:
            error = raised
        assert doc.dumps() == texts[1]
        assert all((entry.path, entry.raw) == (path, raw) for entry, path, raw in entries)
        for side in ("ours", "theirs"):
            wanted, conflicts = merged(dialect, *texts, prefer=side, arrays=arrays)
            taken = taking(side, error.marked)
            assert data(jsonkeep.loads(taken, dialect)) == data(wanted), texts
            assert comment_ids(taken) == comment_ids(wanted.dumps()), texts
            assert repr(conflicts) == repr(error.conflicts), texts


def test_swapping_the_sides_gives_the_same_data_or_the_same_conflicts(dialect):
    def versions(conflict, *, swapped):
        sides = [conflict.theirs, conflict.ours] if swapped else [conflict.ours, conflict.theirs]
        return repr((conflict.kind, conflict.base, sides))

    for base, ours, theirs in triples(dialect):
        one, conflicts = merged(dialect, base, ours, theirs, prefer="ours")
        other, swapped = merged(dialect, base, theirs, ours, prefer="theirs")
        assert sorted(versions(each, swapped=False) for each in conflicts) == sorted(
            versions(each, swapped=True) for each in swapped
        ), (base, ours, theirs)
        assert conflicts or data(one) == data(other), (base, ours, theirs)


def test_edits_to_different_members_merge_to_both(dialect):
    def edit(doc, path, kind, value, number):
        entry = doc.at(path)
        if kind == "remove":
            entry.remove()
        elif kind == "add":
            entry = doc.set([*path[:-1], f"new{number}"], value, after=path[-1])
        elif kind == "assign":
            entry.value = value
        if kind != "remove" and dialect != "json":
            entry.comment = f"{entry.comment or ''} c900{number}x".strip()

    for seed in SEEDS:
        rng = random.Random(f"{dialect} {seed}")
        text = random_text(rng, dialect)[0]
        base, ours, theirs, both = (jsonkeep.loads(text, dialect) for _ in range(4))
        # Only keys tell members apart for sure. An array's elements are matched by their looks.
        paths = [e.path for e in base.walk() if e.path and int not in map(type, e.path)]
        pairs = [(a, b) for a in paths for b in paths if a[: len(b)] != b and b[: len(a)] != a]
        if not pairs:
            continue
        for number, (doc, path) in enumerate(zip((ours, theirs), rng.choice(pairs), strict=True)):
            kind = rng.choice(["remove", "add", "assign", "comment"])
            value = without_tags(random_value(rng, dialect))
            edit(doc, path, kind, value, number)
            edit(both, path, kind, value, number)
        texts = text, ours.dumps(), theirs.dumps()
        doc, conflicts = merged(dialect, *texts, prefer="ours")
        assert not conflicts, texts
        assert data(doc) == data(both), texts
        assert comment_ids(doc.dumps()) == comment_ids(both.dumps()), texts


def test_plain_data_merge_as_documents_do(dialect):
    for texts in triples(dialect):
        base, doc, theirs = (jsonkeep.loads(text, dialect) for text in texts)
        try:
            wanted = by_keys(base.unwrap(), doc.unwrap(), theirs.unwrap())
        except LookupError:
            continue
        for other in (theirs.unwrap(), theirs):
            conflicts = (copy := doc.copy()).merge3(base.unwrap(), other, prefer="ours")
            # Their document may have another comment where ours has one. Plain data has none.
            assert all("renamed" in str(each) for each in conflicts) or other is theirs, texts
            if not conflicts:
                fresh = jsonkeep.loads(copy.dumps(), dialect)
                assert exactly(fresh.unwrap()) == exactly(wanted), texts


def test_a_patch_to_another_gives_its_data(dialect):
    for _, ours, theirs in triples(dialect):
        doc, other = jsonkeep.loads(ours, dialect), jsonkeep.loads(theirs, dialect)
        doc.patch(doc.patch_to(other))
        assert exactly(doc.unwrap()) == exactly(other.unwrap()), (ours, theirs)


def test_compare_finds_a_change_just_when_there_is_one(dialect):
    for base, ours, _ in triples(dialect):
        old, new = jsonkeep.loads(base, dialect), jsonkeep.loads(ours, dialect)
        assert bool(old.compare(new, comments=False)) == (data(old) != data(new)), (base, ours)
        if comment_ids(base) != comment_ids(ours):
            assert old.compare(new), (base, ours)
        for change in old.compare(new):
            if change.kind in ("changed", "removed"):
                assert exactly(descend(old.unwrap(), change.path)) == exactly(
                    without_tags(change.old)
                )
