"""Arrays, against an oracle that knows which element is which, even where the text does not say."""

import json
import random
from collections import Counter

import pytest

from jsonkeep import MergeError, loads
from tests.merging.marked import taking

SEEDS = range(100)
FIELDS = "role", "team", "site"


def merged(base, ours, theirs, **options):
    """The merged data, or None after a conflict. Then each side of the markers must be right."""
    base, doc, theirs = (loads(json.dumps(each, indent=1)) for each in (base, ours, theirs))
    try:
        doc.merge3(base, theirs, **options)
    except MergeError as error:
        for side in ("ours", "theirs"):
            (preferred := doc.copy()).merge3(base, theirs, prefer=side, **options)
            assert json.loads(taking(side, error.marked)) == preferred.unwrap()
        return None
    return json.loads(doc.dumps())


def three_way(base, ours, theirs):
    """The plainest merge of things by identity, where None is none. A clash raises KeyError."""
    if theirs in (base, ours):
        return ours
    if ours == base:
        return theirs
    if not isinstance(ours, dict) or not isinstance(theirs, dict):
        raise KeyError
    versions = base or {}, ours, theirs
    result = {key: three_way(*(each.get(key) for each in versions)) for key in ours | theirs}
    return {key: value for key, value in result.items() if value is not None}


def new_record(rng):
    return {field: rng.choice(["p", "q"]) for field in FIELDS}


def edited(rng, records):
    """Records by identity, in order, after a few edits. Both sides may add the same identity."""
    rows = list(records.items())
    for _ in range(rng.randint(1, 2)):
        at = rng.randrange(len(rows) or 1)
        act = rng.choice(["edit", "edit", "remove", "insert", "replace", "move"])
        name = f"new{rng.randrange(3)}"
        if act in ("insert", "replace") and name not in dict(rows):
            rows[at : at + 1 if act == "replace" else at] = [(name, new_record(rng))]
        elif act == "edit" and rows:
            rows[at] = rows[at][0], {**rows[at][1], rng.choice(FIELDS): rng.choice("xy")}
        elif act == "remove" and rows:
            del rows[at]
        elif act == "move" and rows:
            rows.insert(rng.randrange(len(rows)), rows.pop(at))
    return dict(rows)


def versions_of(seed, sizes):
    rng = random.Random(seed)
    size = rng.randint(*sizes)
    base = {f"old{n}": new_record(rng) for n in rng.sample(range(size), size)}
    return base, edited(rng, base), edited(rng, base)


def keeps_each_sides_order(result, base, ours, theirs):
    """Whether each two that the sides agree on, or that one turned round, are in that order."""
    for side, other in (ours, theirs), (theirs, ours):
        shared = [name for name in side if name in result and name in base and name in other]
        for at, first in enumerate(shared):
            for second in shared[at + 1 :]:
                is_turned = base.index(first) > base.index(second)
                is_agreed = other.index(first) < other.index(second)
                if (is_turned or is_agreed) and result.index(first) > result.index(second):
                    return False
    return True


@pytest.mark.parametrize("arrays", ["order", "union"])
@pytest.mark.parametrize(
    ("spell", "sizes", "least_merged"),
    [
        pytest.param(lambda name, rest: {**rest, "id": name}, (1, 6), 0.75, id="a usual key"),
        pytest.param(lambda name, rest: {"who": name, **rest}, (1, 6), 0.75, id="the first member"),
        pytest.param(lambda name, rest: {"on": 1, **rest, "who": name}, (2, 6), 0.6, id="no key"),
        pytest.param(lambda name, rest: {**rest, "id": name}, (50, 70), 0.9, id="a wide array"),
    ],
)
def test_a_clean_merge_has_just_the_records_that_identity_gives(spell, sizes, least_merged, arrays):
    tally = Counter()
    for seed in SEEDS if sizes[0] < 50 else range(15):
        versions = versions_of(seed, sizes)
        spelled = [{name: spell(name, rest) for name, rest in each.items()} for each in versions]
        result = merged(*(list(each.values()) for each in spelled), arrays=arrays)
        try:
            wanted = three_way(*spelled)
        except KeyError:
            wanted = None
        tally["possible"] += wanted is not None
        if result is None:
            continue
        names = [record.get("id") or record["who"] for record in result]
        if "on" in spell("", {}) and any(names.count(f"new{n}") > 1 for n in range(3)):
            continue  # without a key, nothing says that two different additions are one record
        tally["merged"] += 1
        assert len(set(names)) == len(names), seed
        assert dict(zip(names, result, strict=True)) == wanted, seed
        assert keeps_each_sides_order(names, *map(list, versions)), seed
    assert tally["merged"] >= least_merged * tally["possible"]


@pytest.mark.parametrize("arrays", ["order", "union"])
@pytest.mark.parametrize("key", ["step", "id"])
@pytest.mark.parametrize("fields", [(), FIELDS], ids=["small records", "records much alike"])
def test_renumbered_records_get_only_their_own_edits(key, fields, arrays):
    def numbered(records):
        return [{key: at, "run": name, **rest} for at, (name, rest) in enumerate(records.items())]

    def replaces_in_place(base, side):
        """Whether a new record has a removed one's number, which no one can tell from an edit."""
        return any(
            old not in side and new not in base for old, new in zip(base, side, strict=False)
        )

    def without_shared_fields(records):
        return {
            name: {
                field: value for field, value in rest.items() if field in fields or value in "xy"
            }
            for name, rest in records.items()
        }

    clean = 0
    for seed in SEEDS:
        base, ours, theirs = versions = list(map(without_shared_fields, versions_of(seed, (2, 6))))
        if replaces_in_place(base, ours) or replaces_in_place(base, theirs):
            continue
        if (ours.keys() & theirs.keys()) - base.keys():
            continue  # without a key, nothing says that two different additions are one record
        if (result := merged(*map(numbered, versions), arrays=arrays)) is not None:
            clean += 1
            found = {record.pop("run"): record for record in result}
            assert len(found) == len(result), seed
            assert found == {
                name: {key: found[name][key], **rest} for name, rest in three_way(*versions).items()
            }, seed
    assert clean >= 15


def steps(*runs, **options):
    return [{"step": at, "run": run, **options} for at, run in enumerate(runs, start=1)]


def test_only_a_key_that_the_caller_names_is_trusted_through_a_renumbering():
    base, theirs = steps("build", "deploy"), steps("deploy")
    ours = [{**base[0], "sudo": True}, base[1]]
    assert merged(base, ours, theirs) is None
    assert merged(base, ours, theirs, key="step") == steps("deploy", sudo=True)
    # A list tells records apart as well as a string does.
    base, theirs = steps(["make"], ["make", "install"]), steps(["make", "install"])
    assert merged(base, [{**base[0], "sudo": True}, base[1]], theirs) is None


def test_an_edit_follows_a_record_that_is_renumbered():
    build, deploy = {"step": 1, "run": "build"}, {"step": 2, "run": "deploy", "host": "web"}
    ours, theirs = [build, {**deploy, "sudo": True}], [{**deploy, "step": 1}]
    assert merged([build, deploy], ours, theirs) == [{**deploy, "step": 1, "sudo": True}]


def test_a_record_does_not_outlive_a_removal_because_its_id_changed():
    first, second = {"port": 80, "host": "a"}, {"port": 81, "host": "b"}
    changed = {"port": 82, "host": "b"}
    assert merged([first, second], [first], [first, changed]) is None
    assert merged([first, second], [first], [changed, first]) is None
    assert merged([first, second], [first], [first, changed], key="port") == [first, changed]
    other = {"port": 82, "host": "c"}
    assert merged([first, second], [first], [first, other]) == [first, other]


@pytest.mark.parametrize("arrays", ["order", "union"])
def test_a_renumbering_and_an_addition_do_not_share_a_number(arrays):
    versions = steps("a", "b"), steps("first", "a", "b"), steps("a", "b", "last")
    assert merged(*versions, arrays=arrays) is None


def test_a_flag_that_passes_to_another_record_leaves_the_key_trusted():
    def hosts(default, **ports):
        return [
            {"name": name, "port": port} | ({"default": True} if name == default else {})
            for name, port in ports.items()
        ]

    base, ours, theirs = hosts("a", a=1, b=2), hosts("b", a=1, b=2), hosts("a", b=4, a=3)
    assert merged(base, ours, theirs) == hosts("b", b=4, a=3)


def test_numbers_that_pass_to_another_record_leave_a_name_trusted():
    def points(a, b, **more):
        return [{"name": "a", "x": a, "y": a, **more}, {"name": "b", "x": b, "y": b}]

    assert merged(points(1, 2), points(1, 2, tag="mine"), points(2, 1)) == points(2, 1, tag="mine")


def test_a_name_that_is_only_a_position_is_not_trusted():
    def jobs(*runs):
        return [{"name": f"job {at}", "run": run} for at, run in enumerate(runs)]

    base = jobs("build", "deploy")
    assert merged(base, [{**base[0], "sudo": True}, base[1]], jobs("deploy")) is None


def test_an_insertion_of_records_may_be_spread_through_the_others():
    a, m, n, o = ({"id": name} for name in "amno")
    assert merged([a], [a, m, o], [a, m, n, o]) == [a, m, n, o]
    assert merged([a], [a, o, m], [a, m, n, o]) is None


@pytest.mark.parametrize("arrays", ["order", "union"])
def test_a_clean_merge_of_strings_has_each_once_and_none_that_was_removed(arrays):
    clean = 0
    for seed in SEEDS:
        base, ours, theirs = map(list, versions_of(seed, (1, 6)))
        if (result := merged(base, ours, theirs, arrays=arrays)) is not None:
            clean += 1
            wanted = (set(ours) & set(theirs)) | (set(ours + theirs) - set(base))
            assert sorted(result) == sorted(wanted), seed
            assert keeps_each_sides_order(result, base, ours, theirs), seed
    assert clean > len(SEEDS) / 2


def test_numbers_of_one_length_merge_by_position():
    rng = random.Random(0)
    for _ in SEEDS:
        base = [rng.randrange(4) for _ in range(3)]
        ours, theirs = ([rng.choice([n, n, rng.randrange(4)]) for n in base] for _ in range(2))
        try:
            wanted = list(map(three_way, base, ours, theirs))
        except KeyError:
            wanted = None
        assert merged(base, ours, theirs) == wanted


def test_a_long_run_of_numbers_that_shifts_still_merges_by_position():
    base = list(range(60))
    assert merged(base, [*base[1:], 60], [*base[:30], -1, *base[31:]]) is None


def rule(**options):
    return ["error", {"max": 1, "min": 1, "tabs": True, "mode": "all", **options}]


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "wanted"),
    [
        ("a b", "a n", "a b n", "a n"),
        ("a b", "a B", "a b c", "a B c"),
        ("a b", "B", "a", None),  # ours may have changed what theirs removed
        ("a b", "n a b", "a b n", None),
        ("a b", "b a", "a B", None),
        ("a b", "b a", "A b", None),
        ("p q", "r p", "s q", None),
        ("-e A -e B", "-e B", "-e A", None),  # and not a lone -e
        ("-e A -e B", "-e B", "-e A -x -e B", None),
        ("-e A -e B", "-e B", "-e A -e B -e C", "-e B -e C"),
        ("-e A -e B", "-e B", "-e B x", "-e B x"),
        ("-e A -v B", "-v N -e A", "-e A", None),  # this -v may be a new one
        ("a z", "a o z", "a n o p z", "a n o p z"),
        ("a b z", "a o z", "a n o z", None),  # n may be what became of the b that ours removed
        ("x", "x -e B", "x -e A -e B", "x -e A -e B"),
        ("x", "x -e B", "x -e A -v B", None),  # B would lose its flag
        ("a z", "a o p z", "a p o n z", None),
        ("x a b c", "a b c y", "x a B c", "a B c y"),
        ("a b c d z", "a b c d m z", "a b c d g z", "a b c d g m z"),
        ("a b c z", "a b c m z", "a b c g z", None),  # too few to be sorted on purpose
        ("a b c d z", "a b c m z", "a b c g z", None),
        ("a b c d z", "a b c m z", "a b c d g z", "a b c g m z"),
        ("v8 v9 v10 v11 v12", "v8 v9 v10 v11 v12 v100", "v8 v9 v10 v11 v12 v13", "natural"),
    ],
)
def test_strings(base, ours, theirs, wanted):
    if wanted == "natural":
        wanted = base + " v13 v100"
    for sides in (ours, theirs), (theirs, ours):
        assert merged(base.split(), *map(str.split, sides)) == (wanted and wanted.split())


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "wanted"),
    [
        ("-e A", "-e A -e B", "-e A -e C", "-e A -e B -e C"),
        ("-e A x", "-e A -e B x", "-e A -e B x y", "-e A -e B x y"),
        ("a b", "n a b", "a b n", "n a b"),
        ("a b c d z", "a b c d m z", "a b c d g z", "a b c d g m z"),
    ],
)
def test_unions(base, ours, theirs, wanted):
    assert merged(*map(str.split, (base, ours, theirs)), arrays="union") == wanted.split()


def test_a_clean_merge_parts_no_flag_from_its_value():
    def flags(records):
        pairs = (("-e" if each["role"] == "p" else "-v", name) for name, each in records.items())
        return [word for pair in pairs for word in pair]

    def with_one_edit(rng, records, name):
        rows = list(records.items())
        at = rng.randrange(len(rows))
        rows[at : at + 1] = rng.choice([[], [(name, new_record(rng)), rows[at]]])
        return dict(rows)

    clean = 0
    for seed in SEEDS:
        rng = random.Random(seed)
        base = {name: new_record(rng) for name in "ABCDE"}
        ours, theirs = with_one_edit(rng, base, "mine"), with_one_edit(rng, base, "yours")
        if (result := merged(*map(flags, (base, ours, theirs)))) is not None:
            clean += 1
            wanted = three_way(base, ours, theirs)
            assert result == flags({name: wanted[name] for name in result[1::2]}), seed
            assert len(result) == 2 * len(wanted), seed
    assert clean > len(SEEDS) / 2


@pytest.mark.parametrize(("prefer", "wanted"), [("ours", "-e B x"), ("theirs", "-e Z -e B x")])
def test_among_repeats_the_preferred_side_has_its_whole_change(prefer, wanted):
    doc = loads('["-e", "B"]')
    base, theirs = ["-e", "A", "-e", "B"], ["-e", "Z", "-e", "B", "x"]
    assert len(doc.merge3(base, theirs, prefer=prefer)) == 1
    assert doc == wanted.split()


def test_a_record_does_not_get_in_twice_where_one_odd_element_leaves_no_key():
    base = [{"id": 1}, {"id": 2}, "odd"]
    mine = {"id": 3, "a": 1}
    assert merged(base, [*base, mine], [{"id": 3, "a": 2}, *base]) is None
    assert merged(base, [*base, mine], [{"id": 4}, *base]) == [{"id": 4}, *base, mine]
    assert merged(base, [*base, {"id": 1, "a": 1}], [{"id": 1, "a": 2}, *base]) is not None


@pytest.mark.parametrize(
    ("ours", "theirs", "wanted"),
    [("abd#c", "abdcn#", "abdcn"), ("#dbac", "dn#bac", "dnbac"), ("ac#bd", "acbn#d", "acbnd")],
)
def test_a_free_comment_has_no_say_in_the_order_of_elements(ours, theirs, wanted):
    def document(letters):
        lines = ("// === One\n// === Two" if each == "#" else f'"{each}",' for each in letters)
        return loads("\n".join(["[", *lines, "]"]), "jsonc")

    for one, other in (ours, theirs), (theirs, ours):
        doc = document(one)
        doc.merge3(document("a#bcd"), document(other))
        assert doc == list(wanted)


@pytest.mark.parametrize(
    "spell",
    [int, lambda n: {"on": 1, "id": n}, lambda n: {"name": f"n{n:02}"}],
    ids=["numbers", "records by number", "records by name"],
)
def test_a_sorted_array_stays_sorted(spell):
    def array(*added):
        return [spell(n) for n in sorted([1, 2, 3, 4, 20, *added])]

    assert merged(array(), array(7, 12), array(9)) == array(7, 9, 12)


def test_changes_to_one_element_merge_only_if_it_is_surely_the_same():
    assert merged(rule(), rule(max=2), rule(min=0)) == rule(max=2, min=0)
    assert merged(rule(), rule(max=2, tabs=False, mode="x"), rule(min=0)) is None
    assert merged([*rule(), "x"], [*rule(max=2), "x"], ["x", "error", rule(min=0)[1]]) is None


def test_a_conflict_has_its_line_and_names_the_record():
    def text(*ports):
        return json.dumps([{"name": name, "port": port} for name, port in ports], indent=1)

    base = loads(text(("db", 1), ("web", 1), ("old", 1)))
    doc = loads(text(("db", 1), ("mine", 1), ("web", 2)))
    theirs = loads(text(("db", 1), ("yours", 1), ("web", 3), ("old", 2)))
    assert list(map(str, doc.merge3(base, theirs, prefer="ours"))) == [
        "the root, on line 6: the sides put different elements at one place: "
        "ours name=mine, and theirs name=yours",
        "/2 (name=old): ours removed it and theirs changed it",
        "/2/port (name=web), on line 12: both sides changed it",
    ]
