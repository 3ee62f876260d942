"""Random edits, made to a document and to a plain model of it, with the promises checked."""

import copy
import re
import warnings
from collections import defaultdict

import jsonkeep
from jsonkeep import HOLE
from tests.support.owners import Owned, comment_ids, owners
from tests.support.texts import random_text
from tests.support.values import exactly, random_key, random_string, random_value, without_tags

SPACED_EMPTY = r"[\[{]\s+[\]}]"


def descend(value, path):
    for key in path:
        value = value[key]
    return value


class RandomEditor:
    """Each edit method gives the comments that it may lose or hand to another owner."""

    EDITS = (
        "assign",
        "add",
        "delete",
        "reorder",
        "splice",
        "copy",
        "move",
        "rename",
        "comment",
        "sync",
        "shuffle",
        "set",
        "sort_groups",
        "comment_out",
        "narrow",
        "fail",
    )

    def __init__(self, rng, dialect, text=None):
        """On a random text, or on a given one, whose comments then go unchecked."""
        self.rng, self.dialect, self.checks_comments = rng, dialect, text is None
        self.original, value = random_text(rng, dialect) if text is None else (text, None)
        self.doc = jsonkeep.loads(self.original, dialect)
        self.kept = set()
        # The model is in a list so that the root, too, has a parent.
        self.box = [without_tags(value) if text is None else self.doc.unwrap()]

    def step(self, edit):
        before, owned_before = self.doc.dumps(), self.owners()
        self.kept = set()  # of the excused comments, those that may change owner but not go
        excused = getattr(self, edit)() or set()
        with warnings.catch_warnings():
            # Random values are often equal, so a random edit can look like a doubtful rename.
            warnings.filterwarnings("ignore", ".*the comments of .* were dropped")
            text = self.doc.dumps()
        excused |= comment_ids(self.original) - comment_ids(before)  # which may follow their data
        story = f"{edit} in {self.dialect}:\n{before}\n--- gave\n{text}\n---"
        try:
            fresh = jsonkeep.loads(bytes(self.doc), self.dialect)
        except jsonkeep.ParseError as error:
            raise AssertionError(f"{story}\n{error}") from None
        assert exactly(fresh.unwrap()) == exactly(self.box[0]), story
        assert exactly(fresh.unwrap(tags=True)) == exactly(self.doc.unwrap(tags=True)), story
        if not self.checks_comments:
            return
        lost = comment_ids(before) - comment_ids(text) - (excused - self.kept)
        assert not lost, f"{story} lost {lost}"
        if edit in ("delete", "reorder", "move", "shuffle", "sort_groups", "comment_out"):
            excused = excused.union(*(owned.of_its_row for owned in owned_before.values()))
        for entry, owned in self.owners().items():
            changed = (owned.all ^ owned_before.get(entry, Owned()).all) - excused
            assert not changed, f"{story} {entry} changed {changed}"

    def owners(self):
        """Each entry's comments, as a fresh reading of the text has them."""
        if not self.checks_comments:
            return defaultdict(Owned)
        by_path = owners(self.doc.dumps(), self.dialect)
        return {entry: by_path[entry.path] for entry in list(self.doc.walk())[1:]}

    def headings(self, *containers):
        """The comments that may be headings there, and so may come to head another member."""
        owned = (own for entry, own in self.owners().items() if entry.parent in containers)
        return set().union(*(own.possible_heading for own in owned))

    def only_headings_change_owner(self, *containers):
        self.kept |= (headings := self.headings(*containers))
        return headings

    def pick(self, kinds=object, root=True):
        entries = list(self.doc.walk())[not root :]
        entries = [entry for entry in entries if isinstance(self.model(entry), kinds)]
        return self.rng.choice(entries) if entries else None

    def model(self, entry):
        return descend(self.box[0], entry.path)

    def holder(self, entry):
        return (self.model(entry.parent), entry.key) if entry.parent else (self.box, 0)

    def value(self, element=False):
        return random_value(self.rng, self.dialect, element=element)

    def inside(self, entry):
        """The comments that go when a container's members do."""
        return comment_ids(entry.raw) if isinstance(self.model(entry), dict | list) else set()

    def going(self, entry):
        """The comments that go with a member, or may go with those that it shadows."""
        if self.may_shadow(entry):
            return comment_ids(entry.parent.raw)
        return comment_ids(entry.raw) | self.owners()[entry].all

    def may_shadow(self, entry):
        parent = entry.parent
        if not isinstance(self.model(parent), dict):
            return False
        node = parent.node
        while node.kind == "tagged":
            [node] = (child for child in node.children if isinstance(child, jsonkeep.Node))
        return sum(child.kind == "member" for child in node.children) > len(parent.value)

    def assign(self):
        entry = self.pick()
        holder, key = self.holder(entry)
        value, excused = self.value(isinstance(entry.key, int)), self.inside(entry)
        entry.value, holder[key] = value, without_tags(value)
        return excused

    def add(self):
        if (entry := self.pick(dict | list)) is None:
            return None
        view, model = entry.value, self.model(entry)
        excused = self.only_headings_change_owner(entry)
        if isinstance(model, list):
            at, value = self.rng.randint(-1, len(model) + 1), self.value(element=True)
            view.insert(at, value)
            model.insert(at, without_tags(value))
        elif (key := random_key(self.rng)) not in model:
            if key == "-" and not model:
                return None  # in a text with no value, that starts an array
            value = self.value()
            self.doc.set([*entry.path, key], value, **self.beside(model))
            model[key] = without_tags(value)
        return excused

    def beside(self, model):
        side = self.rng.choice(["before", "after", None])
        return {side: self.rng.choice(list(model))} if side and model else {}

    def delete(self):
        if (entry := self.pick(root=False)) is None:
            return None
        (holder, key), excused, keep = (
            self.holder(entry),
            self.going(entry),
            self.rng.random() < 0.3,
        )
        owned = self.owners()[entry]
        self.kept = owned.all if keep else set()
        if not self.may_shadow(entry):
            self.kept |= owned.sure_heading
        parent = entry.parent
        spells_empties_apart = re.search(SPACED_EMPTY, self.original + self.doc.dumps())
        entry.remove(keep_comments=keep)
        del holder[key]
        if (empty := re.fullmatch(SPACED_EMPTY, parent.raw)) and not spells_empties_apart:
            raise AssertionError(f"it did not close up: {empty[0]!r}")
        return excused

    def reorder(self):
        if (entry := self.pick(dict | list)) is None:
            return
        if isinstance(model := self.model(entry), dict):
            entry.value.sort(reverse=self.rng.random() < 0.5)
        else:
            entry.value.reverse()
            model.reverse()

    def splice(self):
        if (entry := self.pick(list)) is None:
            return None
        model, excused = self.model(entry), self.inside(entry)
        cut = slice(self.rng.randint(0, 3), self.rng.randint(0, 5))
        values = [self.value(element=True) for _ in range(self.rng.randint(0, 3))]
        entry.value[cut], model[cut] = values, without_tags(values)
        return excused

    def copy(self):
        source, target = self.pick(dict | list), self.pick()
        if source is None or len(source.raw) > 400:
            return None
        holder, key = self.holder(target)
        excused = self.inside(target) | self.inside(source)
        holder[key], target.value = copy.deepcopy(self.model(source)), source.value
        return excused

    def move(self):
        entry, target = self.pick(root=False), self.pick(dict | list)
        if entry is None or target.path[: len(entry.path)] == entry.path:
            return None
        (holder, key), model = self.holder(entry), self.model(target)
        size = len(model) - (holder is model)
        name = self.rng.randint(0, size) if isinstance(model, list) else random_key(self.rng)
        if isinstance(model, dict) and (name in model or holder[key] is HOLE):
            return None
        excused = self.going(entry) - comment_ids(entry.raw) - self.owners()[entry].all
        self.kept = self.headings(entry.parent, target) - excused
        entry.move([*target.path, name])
        value = holder.pop(key)
        model.insert(name, value) if isinstance(model, list) else model.update({name: value})
        assert entry.key == name
        return excused | self.kept

    def rename(self):
        entry, name = self.pick(root=False), random_key(self.rng)
        if entry is not None and isinstance(entry.key, str):
            holder, key = self.holder(entry)
            if name not in holder:
                entry.rename(name)
                holder[name] = holder.pop(key)

    def comment(self):
        entry, field = self.pick(), self.rng.choice(["comment", "inline_comment"])
        text = self.rng.choice([None, "plain", "two\nlines", random_string(self.rng)])
        excused, before = comment_ids(getattr(entry, field) or ""), self.doc.dumps()
        try:
            setattr(entry, field, text)
        except jsonkeep.EditError:
            assert self.dialect in ("json", "jaxn", "jsonz") and self.doc.dumps() == before
            return None
        if text in (None, "plain", "two\nlines"):
            fresh = jsonkeep.loads(self.doc.dumps(), self.dialect).at(entry.path)
            assert getattr(fresh, field) == text, f"{entry} {field}\n{before}\n---\n{self.doc}"
        return excused

    def sync(self):
        """Change one value in plain data, and write the data back."""
        before = self.doc.dumps()
        self.doc.sync(self.doc.unwrap(tags=self.rng.random() < 0.5))
        assert self.doc.dumps() == before
        entry = self.pick()
        excused = self.inside(self.outermost_array_around(entry) or entry)
        holder, key = self.holder(entry)
        holder[key] = without_tags(self.value())
        self.doc.sync(self.box[0])
        return excused

    def shuffle(self):
        """Reorder an array in plain data. Each element must be found again, with its comments."""
        if (entry := self.pick(list)) is None:
            return None
        around = self.outermost_array_around(entry)
        excused = self.inside(around) if around else self.only_headings_change_owner(entry)
        self.rng.shuffle(self.model(entry))
        self.doc.sync(self.box[0])
        return excused

    def outermost_array_around(self, entry):
        """There, a changed element may be taken for another."""
        positions = [at for at, step in enumerate(entry.path) if isinstance(step, int)]
        return self.doc.at(entry.path[: positions[0]]) if positions else None

    def set(self):
        """Add a key where the library sees fit, which may be below a commented-out twin."""
        if (entry := self.pick(dict)) is None:
            return None
        key = self.rng.choice([random_key(self.rng), "old"])
        excused = self.only_headings_change_owner(entry)
        if key not in (model := self.model(entry)):
            value = self.value()
            self.doc.set([*entry.path, key], value, sort=self.rng.random() < 0.3)
            model[key] = without_tags(value)
        return excused

    def sort_groups(self):
        if (entry := self.pick(dict)) is None:
            return None
        excused = self.only_headings_change_owner(entry)
        entry.value.sort(order=self.rng.choice(["dictionary", "natural"]), groups=True)
        return excused

    def comment_out(self):
        """Comment a member out, and bring it back in a new document and then in this one."""
        entry = self.pick(root=False)
        if entry is None or not isinstance(entry.key, str) or self.may_shadow(entry):
            return None
        path, before = entry.path, self.doc.dumps()
        tagged = self.doc.unwrap(tags=True)
        self.kept = self.going(entry)
        try:
            entry.comment_out()
        except jsonkeep.EditError:
            assert self.dialect in ("json", "jsonz") and self.doc.dumps() == before
            return None
        fresh = jsonkeep.loads(self.doc.dumps(), self.dialect)
        story = f"{before}\n--- commenting out {path} gave\n{fresh}\n---"
        assert path[-1] not in descend(fresh, path[:-1]), story
        assert comment_ids(fresh.dumps()) == comment_ids(before), story
        for doc in (fresh, self.doc):
            assert doc.uncomment(path).path == path, story
            assert exactly(doc.unwrap(tags=True)) == exactly(tagged), story
        return self.kept

    def narrow(self):
        """From here on, edits open and close many containers."""
        self.doc.width = self.rng.choice([None, 10, 30])

    def fail(self):
        before, box, entries = self.doc.dumps(), copy.deepcopy(self.box), list(self.doc.walk())
        raws = [(entry.pointer, entry.raw) for entry in entries]
        try:
            with self.doc.transaction():
                for edit in self.rng.sample(self.EDITS[:-1], 3):
                    getattr(self, edit)()
                raise InterruptedError
        except InterruptedError:
            self.box = box
        assert self.doc.dumps() == before
        assert [(entry.pointer, entry.raw) for entry in entries] == raws
