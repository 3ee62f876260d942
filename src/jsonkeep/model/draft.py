"""A tree under edit. Every change to a node goes through here, and so can be undone."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple, TypeVar

from attrs import define

from jsonkeep.core.messages import describe_path
from jsonkeep.dialects.base import Dialect
from jsonkeep.errors import EditError
from jsonkeep.files.editor_config import EditorConfig
from jsonkeep.syntax import index
from jsonkeep.syntax.nodes import Container, Key, Member, Source, Step, Tag, lineage, member_after
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import LINE_END, Positions, line_end_of
from jsonkeep.syntax.printer import print_container

T = TypeVar("T")

# The start of a comment, but not the slashes of a URL.
_SLASH_COMMENT = re.compile(r"/(?:\*|/(?<![a-z]://)|/(?=\s))")

# A holder, one of its fields, and the value that was there. Or else a function to call.
_Undo = tuple[object, str, object] | Callable[[], object]


class Watched(NamedTuple):
    """A container's layout before an operation, from which `refit.py` decides on re-wrapping."""

    was_within: bool = False  # it was on one line, and that was within the width
    was_table: bool = False
    fills: bool = False  # if it is opened and holds numbers, they may be laid out afresh
    end_of_row: Member | None = None  # its last member, if new ones may join that one's line


class ChosenWidth(NamedTuple):
    """The width that the user assigned."""

    columns: int | None  # None for no limit


class Settings(NamedTuple):
    """What a draft knows that its text does not show. A copy of the draft takes it whole."""

    encoding: str = "utf-8"
    dialect_is_guessed: bool = False  # from the text, so the file's reader may know less of it
    editor_config: EditorConfig = EditorConfig()  # for what the text shows no precedent of
    chosen_width: ChosenWidth | None = None  # instead of the one that the file shows
    keeps_lines: bool = False  # it is part of a file that was not laid out by width


_NO_SETTINGS = Settings()


@define(eq=False, repr=False)
class _Part:
    """A slice of a node's text. Assigning to `text` replaces the slice, which is how undo works."""

    node: Member | Container
    field: str
    start: int
    end: int

    def write(self, text: str) -> None:
        whole = getattr(self.node, self.field)
        setattr(self.node, self.field, "".join((whole[: self.start], text, whole[self.end :])))

    text = property(fset=write)


class GapIndex:
    """The base of an index over one container's gaps. `Draft` notes in it which have changed."""

    def __init__(self) -> None:
        self.unread: set[Member | None] = set()  # by their left members


class Draft:
    """A document's tree, its dialect, and the journal of changes that a failure would undo."""

    def __init__(
        self, dialect: Dialect, document: Container, settings: Settings = _NO_SETTINGS
    ) -> None:
        self.dialect = dialect
        self.grammar = dialect.grammar
        self.document = document
        self.settings = settings
        self.version = 0  # goes up with every change
        self.precedents = PrecedentCache()
        # The text that shows the habits of the file as a whole.
        self.baseline: Source = document.source
        # A tree of that text, for a style to follow once the root has lost all its members.
        self.former: Draft | None = None
        # The containers that the present operation has touched. None between operations.
        self.watched: dict[Container, Watched] | None = None
        # Where the search for a key's place in a sorted object starts. See `layout/new_key.py`.
        self.landmarks: dict[Container, list[Key]] = {}
        self.twin_indexes: dict[Container, GapIndex] = {}  # see `trivia/twins.py`
        # The comments that `comment_out` wrote in each container, with the version that wrote them.
        self.commented_out: dict[Container, dict[tuple[str, ...], int]] = {}
        self.runs: dict[tuple[Container, str], Any] = {}  # by heading; see `editing/runs.py`
        # The comments above each member that had no run below it until one was added there.
        self.stood_alone: dict[Member, str] = {}  # see `trivia/headings.py`
        # The paths that comments came to and strict JSON could not take, for a `LossWarning`.
        self.refused_comments: dict[tuple[Step, ...], None] = {}
        self.move_log: Any = None  # see `syncing/following.py`
        self.comment_index: Any = None  # see `editing/comment_index.py`
        self.last_arrival: tuple[Member, Any] | None = None  # see `editing/blank_lines.py`
        self._has_written_comment = False
        self._baseline_seems_commented: tuple[Source, bool] | None = None
        self._version_of_baseline: int | None = None  # once one has been taken
        self._newline: tuple[Source, str] | None = None  # with the text that it is of
        self._derived: dict[Callable[[Draft], Any], Any] = {}
        self._journal: list[_Undo] = []
        self._open_transactions = 0

    @classmethod
    def of_text(cls, dialect: Dialect, text: str, settings: Settings = _NO_SETTINGS) -> Draft:
        """A draft of a text that is known to be valid."""
        return cls(dialect, parse(dialect.grammar, text), settings)

    def with_text(self, text: str) -> Draft:
        """A new draft of a valid text, with this one's dialect and settings."""
        return Draft.of_text(self.dialect, text, self.settings)

    # Reading

    @property
    def root(self) -> Member:
        assert self.document.first is not None
        return self.document.first

    def text(self) -> str:
        if self._version_of_baseline == self.version:
            return self.baseline.text
        return print_container(self.document)

    def holds(self, member: Member) -> bool:
        """Whether a member is still part of the document."""
        *_, outermost = lineage(member)
        return outermost.parent is self.document

    def derived(self, work_out: Callable[[Draft], T]) -> T:
        """The cached result of `work_out(self)`. The cache is cleared by every change."""
        if work_out not in self._derived:
            # If threads race to here, they all get the first result.
            self._derived.setdefault(work_out, work_out(self))
        result: T = self._derived[work_out]
        return result

    @property
    def newline(self) -> str:
        """The file's line end. If it has none, that of `.editorconfig`, or else the default."""
        if self._newline is None or self._newline[0] is not self.baseline:
            shows_one = LINE_END.search(self.baseline.text)
            configured = None if shows_one else self.settings.editor_config.newline(self.grammar)
            self._newline = self.baseline, configured or line_end_of(self.baseline)
        return self._newline[1]

    def seems_commented(self, text: str) -> bool:
        """Whether a text in this dialect may hold a comment. It is quick, and errs towards yes."""
        if not self.dialect.line_marker:
            return False
        has_hash_comments = self.grammar.patterns.comment.match("#") is not None
        return (has_hash_comments and "#" in text) or _SLASH_COMMENT.search(text) is not None

    @property
    def may_have_comments(self) -> bool:
        """Whether the text may have a comment, or may have had one since it was loaded."""
        known = self._baseline_seems_commented
        if known is None or known[0] is not self.baseline:
            known = self.baseline, self.seems_commented(self.baseline.text)
            self._baseline_seems_commented = known
        return known[1] or self._has_written_comment

    def unencodable(self, text: str, errors: str) -> str | None:
        """The first character of a text that the file's encoding cannot hold."""
        try:
            text.encode(self.settings.encoding, errors)
        except UnicodeEncodeError as error:
            return text[error.start]
        return None

    def encodable(self, text: str, member: Member) -> str:
        """Return the text, or raise `EditError` if the file's encoding cannot hold it."""
        if text.isascii():
            return text
        errors = "strict" if self.grammar.raw_bytes == "nowhere" else "surrogateescape"
        if char := self.unencodable(text, errors):
            where = describe_path(index.path_of(member))
            encoding = self.settings.encoding
            raise EditError(f"the encoding {encoding} cannot hold {char!r}, at {where}")
        return text

    # Changing text

    def set_key(self, member: Member, text: str) -> None:
        self._set_text(member, "key", text)

    def set_colon(self, member: Member, text: str) -> None:
        self._set_text(member, "colon", text)

    def set_tags(self, member: Member, tags: tuple[Tag, ...]) -> None:
        self._set_text(member, "tags", tags)

    def set_value(self, member: Member, value: str | Container) -> None:
        self._set_text(member, "value", value)
        if isinstance(value, Container):
            self.set_owner(value, member)
            self._note_any_comment(value.source.text[value.start : value.end])

    def set_gap(self, member: Member, text: str) -> None:
        self._set_text(member, "gap", self._with_safe_line_ends(text))
        self._note_gap(member.parent, member)

    def set_head(self, container: Container, text: str) -> None:
        self._set_text(container, "head", self._with_safe_line_ends(text))
        self._note_gap(container, None)

    def splice(self, node: Member | Container, field: str, start: int, end: int, text: str) -> None:
        """Replace part of a node's text. The journal keeps only that part, as a gap may be long."""
        old = getattr(node, field)[start:end]
        if self._open_transactions:
            self._journal.append((_Part(node, field, start, start + len(text)), "text", old))
        _Part(node, field, start, end).write(text)
        self._note_changed(node, field)
        if field in ("gap", "head"):
            self._note_gap(*((node.parent, node) if isinstance(node, Member) else (node, None)))

    def set_byte_order_mark(self, mark: str) -> None:
        self._set_text(self.document, "opener", mark)

    def add_brackets(self, container: Container) -> None:
        opener, closer = ("{", "}") if container.is_object else ("[", "]")
        self._set_text(container, "opener", opener)
        self._set_text(container, "closer", closer)

    def mark_changed(self, container: Container | None) -> None:
        """Mark a container and its ancestors as edited, so they no longer print from the source."""
        self.version += 1
        self._derived.clear()
        while container is not None and not container.dirty:
            container.dirty = True
            container = container.owner.parent if container.owner else None

    # Changing the chain of members. The caller must correct their gaps.

    def link(self, container: Container, left: Member | None, member: Member) -> None:
        """Put a member into the chain, after another or first."""
        right = member_after(container, left)
        self.record(member, "parent", container)
        self._make_neighbours(container, left, member)
        self._make_neighbours(container, member, right)
        index.add(container, member)
        self.precedents.note_change(member, has_new_value=True)
        self._note_gap(container, member)

    def unlink(self, member: Member) -> None:
        container = member.container
        index.discard(container, member)
        self._make_neighbours(container, member.prev, member.next)
        self._note_gap(container, member)
        for field in ("parent", "prev", "next"):
            self.record(member, field, None)

    def relink(self, container: Container, members: list[Member]) -> None:
        """Chain a container's members in a new order."""
        for left, right in zip([None, *members], [*members, None], strict=True):
            self._make_neighbours(container, left, right)
        self.forget_index(container)

    # Changing what is no part of the text

    def set_name(self, member: Member, name: Key | None) -> None:
        """Set a member's name, which is its decoded key. The member need not be in a container."""
        container = member.parent
        if container is None:
            self.record(member, "name", name)
            return
        index.discard(container, member)
        self.record(member, "name", name)
        self.precedents.note_change(member, has_new_value=False)
        index.add(container, member)
        self.forget_on_undo(container, "index")

    def set_owner(self, container: Container, owner: Member) -> None:
        self.record(container, "owner", owner)

    def forget_index(self, container: Container) -> None:
        """Have a container's index made afresh when it is next needed."""
        container.index = None

    def hand_over_view(self, old: Container, new: Container) -> None:
        """Point the view of the `old` container at the `new` one."""
        view = old.view
        self.record(view, "_container", new)
        self.record(new, "view", view)
        self.record(old, "view", None)

    def note_refused_comments(self, path: tuple[Step, ...]) -> None:
        self.record_item(self.refused_comments, path, None)

    def take_text_as_baseline(self) -> None:
        """Read the file's habits afresh, now that all of its text is new."""
        self.record(self, "baseline", parse(self.grammar, self.text()).source)
        self._version_of_baseline = self.version

    def keep_former_style(self) -> None:
        """Keep the original text as a guide to style, as the root is losing its last member."""
        if self.former is None:
            self.record(self, "former", self.with_text(self.baseline.text))

    # Undoing

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Undo the block's changes if it raises."""
        start = len(self._journal)
        self._open_transactions += 1
        try:
            yield
        except BaseException:
            self._undo_to(start)
            raise
        finally:
            self._open_transactions -= 1
            if not self._open_transactions:
                self._journal.clear()

    def _undo_to(self, length: int) -> None:
        while len(self._journal) > length:
            undo = self._journal.pop()
            if callable(undo):
                undo()
                continue
            holder, field, old_value = undo
            setattr(holder, field, old_value)
            self.twin_indexes.clear()
            if isinstance(holder, Member):
                self.precedents.note_change(holder, has_new_value=field in ("value", "parent"))
        self.mark_changed(None)

    def record(self, holder: object, field: str, value: object) -> None:
        """Assign to a field, in such a way that an undo restores it."""
        if self._open_transactions:
            self._journal.append((holder, field, getattr(holder, field)))
        setattr(holder, field, value)

    def record_item(self, mapping: dict[Any, Any], key: object, value: object) -> None:
        """Assign to a key of a dict, in such a way that an undo restores it."""
        if key in mapping:
            self.on_undo(partial(mapping.__setitem__, key, mapping[key]))
        else:
            self.on_undo(partial(mapping.pop, key))
        mapping[key] = value

    def on_undo(self, undo: Callable[[], object]) -> None:
        """Register a function to call if the open transaction is undone."""
        if self._open_transactions:
            self._journal.append(undo)

    def forget_on_undo(self, holder: object, field: str) -> None:
        """Reset a cache field to None if the open transaction is undone."""
        if self._open_transactions:
            self._journal.append((holder, field, None))

    def _set_text(self, node: Member | Container, field: str, value: object) -> None:
        if getattr(node, field) == value:
            return
        self.record(node, field, value)
        self._note_changed(node, field)

    def _note_changed(self, node: Member | Container, field: str) -> None:
        if isinstance(node, Member):
            self.precedents.note_change(node, has_new_value=field == "value")
            self.mark_changed(node.parent)
        else:
            if node.owner is not None:
                self.precedents.note_change(node.owner, has_new_value=False)
            self.mark_changed(node)

    def _with_safe_line_ends(self, gap: str) -> str:
        self._note_any_comment(gap)
        return self.dialect.with_safe_line_ends(gap, original=self.baseline.text)

    def _note_any_comment(self, text: str) -> None:
        if not self._has_written_comment and ("/" in text or "#" in text):
            self._has_written_comment = self.seems_commented(text)

    def _note_gap(self, container: Container | None, left: Member | None) -> None:
        """Have the next search for a twin read this gap again."""
        if container in self.twin_indexes:
            self.twin_indexes[container].unread.add(left)

    def _make_neighbours(
        self, container: Container, left: Member | None, right: Member | None
    ) -> None:
        if left is None:
            self.record(container, "first", right)
        else:
            self.record(left, "next", right)
        if right is None:
            self.record(container, "last", left)
        else:
            self.record(right, "prev", left)
            self.precedents.note_change(right, has_new_value=False)
        self.forget_on_undo(container, "index")
        self.mark_changed(container)


# What a draft keeps for the search for precedents

# Beyond so many changes, a new search costs less than a look at them all.
MOST_CHANGES = 5000


class ChangedMember(NamedTuple):
    member: Member
    has_new_value: bool  # so all the members inside it are new too


class PastSearch(NamedTuple):
    """The result of an earlier search for a precedent, and the changes made since."""

    witness: Member | None  # the member that answered, if any did
    changes_since: list[ChangedMember]


class PrecedentCache:
    """What the wide searches for a precedent found, so that an edit need not repeat them.

    It stores the member that gave each answer, and that member is asked again. So a search goes
    stale only by missing text that was written after it. `Draft` reports each change here, and
    `recall` returns the members that have changed since the search.
    """

    def __init__(self) -> None:
        # For each question, its witness, and how many changes there had been by then.
        self._searches: dict[Hashable, tuple[Member | None, int]] = {}
        self._changes: list[ChangedMember] = []

    def remember(self, question: Hashable, witness: Member | None) -> None:
        self._searches[question] = witness, len(self._changes)

    def recall(self, question: Hashable) -> PastSearch | None:
        if question not in self._searches:
            return None
        witness, changes_seen = self._searches[question]
        return PastSearch(witness, self._changes[changes_seen:])

    def found_nothing(self, question: Hashable) -> bool:
        return question in self._searches and self._searches[question][0] is None

    def note_change(self, member: Member, *, has_new_value: bool) -> None:
        if not self._searches:
            return
        change = ChangedMember(member, has_new_value)
        self._changes.append(change)
        if len(self._changes) > MOST_CHANGES:
            self._searches.clear()
            self._changes.clear()


# Positions


def positions(draft: Draft) -> Positions:
    """Where everything is in the printed text. It is kept until the next change."""
    return draft.derived(_positions)


def _positions(draft: Draft) -> Positions:
    return Positions(draft.document)
