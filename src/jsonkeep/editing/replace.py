"""Replacing a member's value, its key or its tags, and nothing around it."""

from __future__ import annotations

from jsonkeep.core.messages import describe_path
from jsonkeep.editing import parsed
from jsonkeep.errors import EditError
from jsonkeep.layout import refit
from jsonkeep.layout.opening import enclose, put_below_key, put_beside_key
from jsonkeep.layout.position import Position, position_of
from jsonkeep.layout.render import Renderer
from jsonkeep.layout.settle import gap_by_habit, settle
from jsonkeep.model.draft import Draft
from jsonkeep.model.prepared import Copy, Prepared, is_container
from jsonkeep.style.colons import colon_after_renaming
from jsonkeep.style.evidence.spelling import spelled
from jsonkeep.style.local import Style
from jsonkeep.style.tokens import TokenWriter
from jsonkeep.syntax import data, index
from jsonkeep.syntax.nodes import Container, Key, Member, Tag, lone
from jsonkeep.syntax.printer import print_value
from jsonkeep.trivia import gaps, lines
from jsonkeep.trivia.insides import comments_inside, takes_any_gap, value_trivia
from jsonkeep.trivia.ownership import Gap
from jsonkeep.trivia.pieces import comments_in
from jsonkeep.values import HOLE, Tagged, split_tags, with_tags


def replace(draft: Draft, member: Member, value: Prepared, *, keep_tags: bool = True) -> None:
    """Give a member a new value, spelled like the old one. Its tags stay if they can hold it."""
    grammar, container = draft.grammar, member.container
    enclose(draft, member)
    if keep_tags and type(value) not in (Tagged, Copy):
        value = with_tags(_tags_to_keep(draft, member, value), value)

    # A container's comments go with its members. Those among the parts of a scalar, or among
    # tags, have nothing to go with, so they stay with the member.
    old_tags = member.tags
    in_tags = comments_in(grammar, *value_trivia(grammar, member)) if old_tags else []
    was_scalar = data.container_of(grammar, member) is None
    orphans = comments_inside(grammar, member) if was_scalar else list(in_tags)

    stays_scalar = was_scalar and not is_container(split_tags(value)[1])
    refit.watch(draft, container, only_by_width=stays_scalar)
    # An empty value had no choice of comma, so its gap is no guide.
    read = gap_by_habit if member.value == "" else gaps.read
    gap = read(draft, container, member)
    with gaps.keeping_columns(draft, member):
        write_value(draft, member, value, gap)
        settle(draft, container, member, gap)

    if member.tags == old_tags:
        for comment in in_tags:
            orphans.remove(comment)
    adopt(draft, member, orphans)
    if isinstance(value, Copy) and member is draft.root:
        draft.take_text_as_baseline()


def adopt(draft: Draft, member: Member, comments: list[str]) -> None:
    """Put beside a member the comments that stood inside its old key, tags or scalar."""
    if comments:
        from jsonkeep.editing.comments import beside, put_beside  # it is seldom needed

        put_beside(draft, member, comments + beside(draft, member))


def replace_text(draft: Draft, member: Member, text: str) -> None:
    """Give a member a value as source text."""
    if text == print_value(member):
        return
    enclose(draft, member)
    gap = gaps.read(draft, member.container, member)
    with gaps.keeping_columns(draft, member):
        install(draft, member, parsed(draft, member, text.strip(" \t\r\n")))
        settle(draft, member.container, member, gap)
    if member is draft.root:
        draft.take_text_as_baseline()


def _tags_to_keep(draft: Draft, member: Member, value: Prepared) -> list[str]:
    """The tags to keep for a new value: all, except an innermost one that cannot hold it."""
    if not member.tags or value is HOLE:
        return []
    names, old = split_tags(data.tagged_value(draft.grammar, member))
    if not names:
        return []
    if type(value) is not type(old) and draft.dialect.needs_built_in_tag(value):
        return []  # which may not lie directly inside another
    if convert := draft.grammar.builtin_tags.get(names[-1]):
        # It left the old value as it was, and must do the same to the new.
        suits = type(value) is type(old) and convert(value) is NotImplemented
    else:
        suits = draft.dialect.tag_types.get(names[-1], type(value)) is type(value)
    return names if suits else names[:-1]


# Putting a new value into a member. Its text is parsed before it enters the tree.


def write_value(draft: Draft, member: Member, value: Prepared, gap: Gap) -> None:
    """Write a member's new value, spelled like the old one. `gap` is the gap that will follow."""
    old = spelled(draft, member)
    if member.is_pending:
        old = old._replace(text="")
    style = Style(draft, member)
    renderer = Renderer(style, member)
    names, inner = renderer.lowered(value, old)
    keeps_tags = tuple(names) == old.tags
    tags = member.tags if keeps_tags else renderer.tags(names)

    position = position_of(style, member, gap, inner, new_tags=() if keeps_tags else tags)
    if not tags and member.name is not None:
        position = _with_colon_to_suit(renderer, member, inner, position)
    old_scalar = old.text if isinstance(member.value, str) else ""
    text = _inside_tags(tags, renderer.inner(inner, position, old_scalar, tagged=bool(tags)))
    hole = lone("")
    install(draft, member, parsed(draft, member, text) if text else hole)
    refit.watch_new(draft, member, is_rendered=not isinstance(inner, Copy))


def _with_colon_to_suit(
    renderer: Renderer, member: Member, value: Prepared, position: Position
) -> Position:
    """Put a new value beside its key or below it, as the file would, and give its position.

    The colon stays as it is if the old value was of the same sort: a scalar, a container on one
    line, or an opened one.
    """
    style = renderer.style
    was_opened = lines.holds_opened_container(member)
    changes_type = is_container(value) != isinstance(member.value, Container)
    if not changes_type and renderer.opens(value, position) == was_opened:
        return position

    if lines.has_break(member.colon):
        put_beside_key(style, member)
        position = _moved(position, member)
    if not renderer.starts_below_key(value, position):
        return position
    put_below_key(style, member)
    return _moved(position, member)._replace(must_open=True)


def _moved(position: Position, member: Member) -> Position:
    """The position of a member's value, after a change to its colon."""
    line = lines.before_value(member)
    return position._replace(indent=lines.indent_of(line), column=lines.columns(line))


def _inside_tags(tags: tuple[Tag, ...], text: str) -> str:
    opening = "".join(tag.opening for tag in tags)
    # JAMN's `$id"a"` needs no space, but `$id 1` does.
    if tags and not tags[-1].closing and not opening[-1].isspace() and text[0] not in '"[{':
        opening += " "
    return opening + text + "".join(tag.closing for tag in reversed(tags))


def install(draft: Draft, member: Member, new: Member) -> None:
    """Give a member the value and the tags of one that has just been parsed."""
    if isinstance(member.value, Container):
        draft.set_owner(member.value, detached_holder(member))
    draft.set_value(member, new.value)
    draft.set_tags(member, new.tags)
    # An undo gives the new value back to `new`, and views of it must go on working there.
    if isinstance(new.value, Container):
        _make_root(new, new.value, indent="")


def detached_holder(member: Member) -> Member:
    """Make a separate document for a member's container, which is about to be removed.

    Return that document's root. The container's views keep working there, and it remembers its old
    indentation in case it is copied.
    """
    container = member.value
    assert isinstance(container, Container)
    indent = "" if lines.is_on_one_line(container) else lines.indent_of(lines.before_value(member))
    return _make_root(lone(container, member.tags), container, indent)


def _make_root(holder: Member, container: Container, indent: str) -> Member:
    holder.parent = Container(
        owner=None,
        source=container.source,
        start=0,
        end=0,
        opener="",
        closer="",
        is_object=False,
        built=True,
        dirty=True,
        head=indent,
        first=holder,
        last=holder,
    )
    return holder


# Changing a member's key in place.


def change_key(draft: Draft, member: Member, name: Key) -> None:
    """Rename a member and earlier duplicates of its key. The new name must be unused."""
    shadowed = index.shadowed_by(member)
    refit.watch(draft, member.container, only_by_width=True)
    for each in (*shadowed, member):
        refit.watch_value(draft, each)
        in_old_key = comments_in(draft.grammar, each.key) if draft.grammar.part else []
        with gaps.keeping_columns(draft, each):
            key = TokenWriter(Style(draft, each), each).key(name, each.key)
            draft.set_colon(each, colon_after_renaming(draft, each, key))
            draft.set_key(each, draft.encodable(key, each))
            draft.set_name(each, name)
        adopt(draft, each, in_old_key)
    if shadowed:
        draft.forget_index(member.container)


# Changing a member's tags, and leaving its value as it is.


def retag(draft: Draft, member: Member, names: list[str]) -> None:
    """Give a member these tags, outermost first."""
    grammar = draft.grammar
    old_names, value = split_tags(data.tagged_value(grammar, member))
    if names == old_names:
        return
    if value is HOLE:
        raise EditError(f"a hole takes no tag, at {describe_path(index.path_of(member))}")
    is_removal = names == old_names[1:]
    would_nest = not is_removal and len(member.tags) > len(old_names)  # around a built-in tag
    if member.value == "" or not takes_any_gap(draft.dialect, member) or would_nest:
        # Its text means what it does only where it is, so it is written afresh.
        replace(draft, member, with_tags(names, value), keep_tags=False)
        return

    enclose(draft, member)
    if names and names == old_names[-len(names) :]:  # those keep their text
        names, old_names = [], old_names[: -len(names)]
    dropped, kept = member.tags[: len(old_names)], member.tags[len(old_names) :]
    added = TokenWriter(Style(draft, member), member).tags(names)
    with gaps.keeping_columns(draft, member):
        draft.set_tags(member, (*added, *kept))
        parsed(draft, member, print_value(member))  # for the limits that depend on tags
    adopt(draft, member, comments_in(grammar, *value_trivia(grammar, lone("", dropped))))
