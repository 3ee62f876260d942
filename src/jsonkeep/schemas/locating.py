"""Finding where a value breaks a schema, once jsonschema-rs has said that it does.

The library's verdict is cheap, but its own lists of errors are not. `iter_errors` copies the value
into each error, and its paths confuse `7` with `007`. Both that and `evaluate` double in size at
each level of a recursive `oneOf`. So this search follows the keywords that apply subschemas, visits
no pair of a subschema and a container twice, and leaves each test of a value to the library.

It explains a verdict, and never gives one.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Container, Generator, Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

from attrs import evolve

from jsonkeep.schemas import violations
from jsonkeep.schemas.instances import Path
from jsonkeep.schemas.subschemas import DRAFT_2020, Subschema
from jsonkeep.schemas.violations import MOST_VIOLATIONS, Violation

# Work is counted in steps, so that results do not depend on the machine. One is a look at a member.
_STEPS_OF_A_VISIT = 20
_STEPS_TO_FINISH_BY = 3_000_000  # after these, each visit is content with one violation
_MOST_STEPS = 5_000_000
# Compiling a subschema whole spares the visits to valid values, and pays if there are many.
_FEWEST_VISITS_SPARED = 50
_CHARACTERS_COMPILED_IN_A_STEP = 10
# Rough sizes in memory, for what the library's own list of errors would take.
_BYTES_OF_AN_ERROR = 1000
_BYTES_OF_A_VALUE = 150

_T = TypeVar("_T")
# A visit yields each visit that it needs, and is sent the finished one. So depth takes no stack.
_Visiting = Generator["_Visit", "_Visit", _T]


class _TooCostly(Exception):
    """The search has used all its steps."""


class Located(NamedTuple):
    """What a search found."""

    violations: list[Violation]
    error_list_bytes: float  # about how much memory `iter_errors` would need for the same value


def locate(instance: Any, schema: Subschema) -> Located:
    """The violations of a value that is not valid. There may be none, if they cost too much."""
    try:
        root = _Search().run(schema, instance)
    except _TooCostly:
        return Located([], math.inf)
    return Located(list(root.found.values()), root.error_list_bytes)


class _Search:
    """Runs the visits for one value, and counts their work."""

    def __init__(self) -> None:
        self.steps = 0
        self._visits: Counter[Subschema] = Counter()
        self._validators: dict[Subschema, Any] = {}
        self._sizes: dict[int, int] = {}  # of containers, by identity

    def run(self, schema: Subschema, instance: Any) -> _Visit:
        root = _Visit(self, schema, instance, ())
        # The visits to the targets of references: those under way, and those to containers.
        known: dict[tuple[Subschema, int], _Visit] = {}
        stack = [(root, root.run())]
        finished: Any = None
        while stack:
            visit, running = stack[-1]
            if finished is not None and finished.found:
                visit.error_list_bytes += finished.error_list_bytes
            try:
                wanted = running.send(finished)
            except StopIteration:
                finished = stack.pop()[0]
                if not isinstance(finished.value, dict | list):
                    known.pop((finished.schema, id(finished.value)), None)
                continue
            self.spend(_STEPS_OF_A_VISIT + len(wanted.path) // 4)
            finished = known.get((wanted.schema, id(wanted.value)))
            if finished is None:
                if wanted.schema.is_target:
                    known[wanted.schema, id(wanted.value)] = wanted
                stack.append((wanted, wanted.run()))
        return root

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > _MOST_STEPS:
            raise _TooCostly

    def size(self, value: Any) -> int:
        """About how many bytes the library needs for a copy of a value."""
        if not isinstance(value, dict | list):
            return _BYTES_OF_A_VALUE + (len(value) if isinstance(value, str) else 0)
        if id(value) not in self._sizes:
            parts = [*value, *value.values()] if isinstance(value, dict) else value
            self._sizes[id(value)] = _BYTES_OF_A_VALUE + sum(map(self.size, parts))
        return self._sizes[id(value)]

    def verdict(self, schema: Subschema, value: Any) -> bool | None:
        """Whether a value is valid, if its subschema is met often enough to compile; or None."""
        if schema not in self._validators:
            cost = schema.resources.size // _CHARACTERS_COMPILED_IN_A_STEP
            self._visits[schema] += 1
            if self._visits[schema] < _FEWEST_VISITS_SPARED + cost // _STEPS_OF_A_VISIT:
                return None
            self.spend(cost)
            self._validators[schema] = schema.whole_validator()
        validator = self._validators[schema]
        return None if validator is None else bool(validator.is_valid(value))


class _Visit:
    """One subschema applied to one value, and what that finds."""

    def __init__(self, search: _Search, schema: Subschema, value: Any, path: Path) -> None:
        self.search = search
        self.schema = schema
        self.keywords = schema.keywords
        self.value = value
        self.path = path
        # Each once, although several subschemas may demand the same.
        self.found: dict[tuple[Path, str], Violation] = {}
        self.evaluated: list[Container[Any]] = []  # keys or indexes, for `unevaluated...`
        self.passed_over: list[_Visit] = []  # alternatives that failed where another passed
        self.error_list_bytes = 0.0  # with those of each failed visit below, as often as it is met

    def run(self) -> _Visiting[None]:
        self._note(violations.of_value(self.schema, self.value, self.path))
        yield from self._all_of()
        yield from self._alternatives("anyOf")
        yield from self._alternatives("oneOf")
        yield from self._conditions()
        if isinstance(self.value, dict):
            yield from self._dependencies()
            yield from self._property_names()
            yield from self._properties()
            yield from self._unevaluated("unevaluatedProperties", self.value)
        elif isinstance(self.value, list):
            yield from self._items()
            yield from self._contains()
            yield from self._unevaluated("unevaluatedItems", range(len(self.value)))

    # Subschemas for the same value

    def _all_of(self) -> _Visiting[None]:
        for schema in (*self.schema.targets, *self.schema.children("allOf")):
            self._join((yield self._here(schema)))

    def _alternatives(self, keyword: str) -> _Visiting[None]:
        if keyword not in self.keywords:
            return
        visits = []
        for schema in self.schema.children(keyword):
            visits.append((yield self._here(schema)))
        passed = [each for each in visits if not each.found]
        # If all fail, that is the violation, and the keys that they know are not unknown besides.
        for each in passed or visits:
            self._take_evaluated(each)
        if not passed:
            branches = [list(each.found.values()) for each in visits]
            self.search.spend(sum(len(each) + len(each[0].allowed) for each in branches))
            self._count_error()
            self._note(violations.of_closest(keyword, branches, self.value, self.path))
            return
        self.passed_over += (each for each in visits if each.found)
        if keyword == "oneOf" and len(passed) > 1:
            self._note([violations.of_several_alternatives(self.value, self.path)])

    def _conditions(self) -> _Visiting[None]:
        if "not" in self.keywords and not (yield self._here(self.schema.child("not"))).found:
            self._note([violations.of_not(self.keywords["not"], self.value, self.path)])
        if "if" in self.keywords:
            condition = yield self._here(self.schema.child("if"))
            if not condition.found:
                self._take_evaluated(condition)
            keyword = "else" if condition.found else "then"
            if keyword in self.keywords:
                self._join((yield self._here(self.schema.child(keyword))))

    def _dependencies(self) -> _Visiting[None]:
        for keyword in ("dependencies", "dependentRequired", "dependentSchemas"):
            for key, needed in self.keywords.get(keyword, {}).items():
                if key in self.value and isinstance(needed, list):
                    self._note(violations.of_required(needed, self.value, self.path))
                elif key in self.value:
                    self._join((yield self._here(self.schema.child(keyword, key))))

    # Subschemas for the members

    def _property_names(self) -> _Visiting[None]:
        if "propertyNames" not in self.keywords:
            return
        schema = self.schema.child("propertyNames")
        for key in self._until_enough(self.value):
            if not self.search.verdict(schema, key):
                found = (yield _Visit(self.search, schema, key, (*self.path, key))).found.values()
                for each in found:
                    self._count_error()
                    self._note([evolve(each, keyword="propertyNames", is_at_key=True)])

    def _properties(self) -> _Visiting[None]:
        named, patterns = self.keywords.get("properties", {}), self.schema.patterns
        takes_rest = "additionalProperties" in self.keywords
        if not (named or patterns or takes_rest):
            return
        self.search.spend(len(self.value) * len(patterns))
        matched: set[str] = set()
        self.evaluated += [self.value] if takes_rest else [named, matched]
        for key in self._until_enough(self.value):
            if key in named:
                yield from self._member(self.schema.child("properties", key), key)
            for matches, schema in patterns:
                if matches(key):
                    matched.add(key)
                    yield from self._member(schema, key)
            if takes_rest and key not in named and key not in matched:
                yield from self._other_member("additionalProperties", key, named)

    def _items(self) -> _Visiting[None]:
        if isinstance(self.keywords.get("items"), list):
            firsts, rest = self.schema.children("items"), "additionalItems"
        else:
            firsts, rest = self.schema.children("prefixItems"), "items"
        count = len(self.value) if rest in self.keywords else min(len(firsts), len(self.value))
        self.evaluated.append(range(count))
        for at in self._until_enough(range(count)):
            if at < len(firsts):
                yield from self._member(firsts[at], at)
            else:
                yield from self._other_member(rest, at, {})

    def _contains(self) -> _Visiting[None]:
        if "contains" not in self.keywords:
            return
        schema = self.schema.child("contains")
        self.search.spend(len(self.value))
        matched = set()
        for at, element in enumerate(self.value):
            is_valid = self.search.verdict(schema, element)
            if is_valid is None:
                is_valid = not (yield _Visit(self.search, schema, element, (*self.path, at))).found
            if is_valid:
                matched.add(at)
        if self.schema.draft == DRAFT_2020:
            self.evaluated.append(matched)
        self._note(violations.of_contains(self.keywords, len(matched), self.value, self.path))

    def _unevaluated(self, keyword: str, steps: Iterable[str | int]) -> _Visiting[None]:
        if keyword not in self.keywords:
            return
        self.search.spend(len(self.value) * len(self.evaluated))
        reasons = self._reasons() if self.schema.child(keyword).is_false else {}
        for step in self._until_enough(steps):
            if any(step in each for each in self.evaluated):
                continue
            if step in reasons:
                self._note(reasons[step])
            else:
                yield from self._other_member(keyword, step, self.schema.named_keys)
        self.evaluated = [self.value if isinstance(self.value, dict) else range(len(self.value))]

    def _reasons(self) -> dict[str | int, list[Violation]]:
        """Each member's violations in those alternatives that failed only on members' values."""
        depth = len(self.path)
        reasons: dict[str | int, list[Violation]] = {}
        for visit in self.passed_over:
            found = list(visit.found.values())
            self.search.spend(len(found))
            if all(len(each.path) > depth + each.is_at_key for each in found):
                for each in found:
                    reasons.setdefault(each.path[depth], []).append(each)
        return reasons

    def _other_member(
        self, keyword: str, step: str | int, known: dict[str, Any]
    ) -> _Visiting[None]:
        """Apply a keyword that takes the members which no other has taken."""
        schema = self.schema.child(keyword)
        if not schema.is_false:
            yield from self._member(schema, step)
            return
        self.search.spend(_STEPS_OF_A_VISIT + len(self.path) // 4)
        self._note([violations.of_extra(keyword, self.value[step], (*self.path, step), known)])

    def _member(self, schema: Subschema, step: str | int) -> _Visiting[None]:
        value = self.value[step]
        if not self.search.verdict(schema, value):
            self._take_found((yield _Visit(self.search, schema, value, (*self.path, step))))

    def _until_enough(self, steps: Iterable[_T]) -> Iterator[_T]:
        """Yield keys or indexes, stopping at a limit of cost once a violation has been found."""
        search = self.search
        for step in steps:
            is_late = search.steps > _STEPS_TO_FINISH_BY
            if self.found and (is_late or len(self.found) >= MOST_VIOLATIONS):
                self._note([violations.MORE])
                self.error_list_bytes = math.inf
                return
            search.spend(1)
            yield step

    # Keeping what is found

    def _here(self, schema: Subschema) -> _Visit:
        return _Visit(self.search, schema, self.value, self.path)

    def _note(self, found: Iterable[Violation]) -> None:
        for each in found:
            self.found.setdefault((each.path, each.message), each)
            if each.path == self.path:
                self._count_error()

    def _count_error(self) -> None:
        """Count an error that the library would give here. It copies the value, and its keyword."""
        copied = self.value, *map(self.keywords.get, ("enum", "const", "not", "pattern"))
        self.error_list_bytes += _BYTES_OF_AN_ERROR + sum(map(self.search.size, copied))

    def _join(self, other: _Visit) -> None:
        """Add the violations and the evaluated keys of a subschema that must also pass."""
        self._take_found(other)
        self._take_evaluated(other)

    def _take_found(self, other: _Visit) -> None:
        self.search.spend(len(other.found))
        self.found.update(other.found)

    def _take_evaluated(self, other: _Visit) -> None:
        self.search.spend(len(other.evaluated) + len(other.passed_over))
        self.evaluated += other.evaluated
        self.passed_over += other.passed_over
