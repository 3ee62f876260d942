"""Who owns each comment, worked out from the manual's rules and the public syntax tree alone.

It knows the comments that `texts.py` writes, each of which holds an id such as `c12x`.
"""

import re
from dataclasses import dataclass, field

import jsonkeep

_FREE = re.compile(r"""(?://|#|/\*)\s*(?:===|["'`]\S*["'`]\s*[:=]|[\]}]+[,;]?$)""")


def comment_ids(*texts):
    return {found for text in texts for found in re.findall(r"c\d+x", text)}


@dataclass
class Owned:
    """The ids of a member's comments."""

    above: set = field(default_factory=set)
    on_its_lines: set = field(default_factory=set)
    of_its_row: set = field(default_factory=set)  # of those, the ones after several on a line
    starts_line: bool = True
    blank_line_precedes: bool = False
    next_line_has_no_prose: bool = False
    next_line_is_a_bare_member: bool = False

    @property
    def all(self):
        return self.above | self.on_its_lines

    @property
    def sure_heading(self):
        return self.above if self.blank_line_precedes and self.next_line_is_a_bare_member else set()

    @property
    def possible_heading(self):
        return self.above if self.next_line_has_no_prose else set()


def owners(text, dialect):
    """What each member but the root owns, by its path."""
    doc = jsonkeep.loads(text, dialect)
    found = {}
    for entry in doc.walk():
        if isinstance(entry.value, jsonkeep.Object | jsonkeep.Array):
            by_place = _members_of(_untagged(entry.node), text, dialect)
            for key in (
                entry.value if isinstance(entry.value, jsonkeep.Object) else range(len(entry.value))
            ):
                inner = doc.at([*entry.path, key])
                owned = found[inner.path] = by_place[inner.span.start, inner.span.end]
                owned.on_its_lines |= _between_tokens(inner)
    return found


def _untagged(node):
    while node.kind == "tagged":
        [node] = (child for child in node.children if isinstance(child, jsonkeep.Node))
    return node


def _between_tokens(entry):
    """Around a member's tags, and anywhere in a value that is no container."""
    inside = comment_ids(entry.raw)
    if isinstance(entry.value, jsonkeep.Object | jsonkeep.Array):
        inside -= comment_ids(_untagged(entry.node).text)
    return inside


def _members_of(container, text, dialect):
    """What each member owns around it, by the place of its value."""
    members, gaps = [], [[]]
    for child in container.children:
        if isinstance(child, jsonkeep.Node):
            members.append(child)
            gaps.append([])
        elif child.text not in ("{", "}", "[", "]"):
            gaps[-1].append(child)
    is_braceless = not container.children or container.children[0].text not in ("{", "[")
    owned = [Owned() for _ in members]
    sides = [None, *owned, None]
    for left, tokens, right in zip(sides, gaps, sides[1:], strict=False):
        lines = _lines(tokens, dialect)
        if is_braceless and left is None:
            lines.insert(0, [])
        _deal(lines, left, right, text)

    by_place = {}
    for member, own in zip(members, owned, strict=True):
        value = member.children[-1] if member.kind == "member" else member
        own.on_its_lines |= comment_ids(text[member.span.start : value.span.start])
        by_place[value.span.start, value.span.end] = own
    return by_place


def _lines(tokens, dialect):
    """A gap's comments and separators, line by line."""
    line_end = r"\n" if dialect == "djon" else r"\r\n?|\n"
    lines = [[]]
    for token in tokens:
        if token.kind == "whitespace":
            lines += [[] for _ in re.findall(line_end, token.text)]
        else:
            lines[-1].append(token)
    return lines


def _ids(*lines):
    return comment_ids(*(token.text for line in lines for token in line))


def _deal(lines, left, right, text):
    first, *later = lines
    if not later:
        commas = [at for at, token in enumerate(first) if token.kind == "punctuation"]
        cut = len(first) if right is None else (commas or [0])[0]
        if left:
            left.on_its_lines |= _ids(first[:cut])
        if right:
            right.on_its_lines |= _ids(first[cut:])
            right.starts_line = left is None
        return

    *middle, last = later
    if left:
        left.on_its_lines |= _ids(first)
        trailing = [token for token in first if token.kind == "comment"]
        while trailing and middle and _continues(middle[0], trailing[-1], text):
            trailing.append(*middle.pop(0))
        left.on_its_lines |= _ids(trailing)
        if not left.starts_line:
            left.of_its_row = _ids(token for token in trailing if not token.text.startswith("/*"))
        left.next_line_is_a_bare_member = right is not None and not middle
        left.next_line_has_no_prose = not middle or bool(middle[0])
    if right:
        right.on_its_lines |= _ids(last)
        if middle and _is_lone_comma(middle[-1]) and not last:
            middle.pop()
        while middle and middle[-1] and not any(_FREE.match(token.text) for token in middle[-1]):
            right.above |= _ids(middle.pop())
        right.blank_line_precedes = bool(middle) and not middle[-1]


def _is_lone_comma(line):
    return [token.kind for token in line] == ["punctuation"]


def _continues(line, comment, text):
    is_line_comment = len(line) == 1 and line[0].text.startswith(("//", "#"))
    return is_line_comment and _column(line[0], text) == _column(comment, text)


def _column(token, text):
    start = token.span.start
    return len(text[start - token.span.column + 1 : start].expandtabs(4))
