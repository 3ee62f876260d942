"""What must hold of any document. Property tests and the fuzzer both check these."""

import json
import re

import jsonkeep
from tests.support.owners import comment_ids, owners
from tests.support.values import exactly


def reading_is_lossless(doc, text):
    """The scan, the builder, the quick reader and the token walk all agree with the text."""
    quick = doc.unwrap(tags=True)
    assert "".join(token.text for token in doc.tokens()) == text
    for entry in doc.walk():
        assert text[entry.span.start : entry.span.end] == entry.raw == entry.node.text
    # A container that counts as edited is printed and read from its members, not its source.
    for entry in doc.walk():
        if not isinstance(entry._member.value, str):
            entry._member.value.dirty = True
    assert doc.dumps() == text
    assert exactly(doc.unwrap(tags=True)) == exactly(quick)


def agrees_with_json(text):
    def refuse(name):
        raise ValueError(name)

    try:
        wanted = exactly(json.loads(text, parse_constant=refuse))
    except ValueError:
        wanted = "an error"
    try:
        doc = jsonkeep.loads(text, "json")
    except jsonkeep.LimitError:
        return
    except jsonkeep.ParseError:
        assert wanted == "an error"
    else:
        reading_is_lossless(doc, text)
        assert exactly(doc.unwrap()) == wanted


def comment_words(doc):
    comments = (token.text for token in doc.tokens() if token.kind == "comment")
    return sorted(word for comment in comments for word in re.findall(r"[A-Za-z0-9]+", comment))


def owned_ids(doc):
    return {path: owned.all for path, owned in owners(doc.dumps(), doc.dialect).items()}


def formats_faithfully(text, dialect, with_owners=True, **options):
    old, doc = jsonkeep.loads(text, dialect), jsonkeep.loads(text, dialect)
    doc.format(**options)
    story = f"{text}\n--- {options}\n{doc}\n---"
    again = jsonkeep.loads(doc.dumps(), dialect)
    assert exactly(again.unwrap(tags=True)) == exactly(old.unwrap(tags=True)), story
    assert comment_words(again) == comment_words(old), story
    assert not with_owners or owned_ids(again) == owned_ids(old), story
    again.format(**options)
    assert again.dumps() == doc.dumps(), f"{story}\n{again}"


def converts_faithfully(text, dialect, target):
    """A conversion keeps every value and comment or refuses. A lossy one keeps the comments."""
    doc = jsonkeep.loads(text, dialect)
    try:
        lossy = doc.convert(target, lossy=True)
    except jsonkeep.EditError as error:
        assert "two keys would both become" in str(error)
        return False
    story = f"{text}\n--- {target}\n{lossy}\n---"
    if target not in ("json", "jaxn"):  # JAXN drops a repeated key's value, with all inside it
        assert comment_ids(*comment_words(lossy)) == comment_ids(*comment_words(doc)), story
    try:
        exact = doc.convert(target)
    except jsonkeep.EditError:
        return False
    assert exact.dumps() == lossy.dumps(), story
    old, new = doc.unwrap(tags=True), exact.unwrap(tags=True)
    # DJON reads an integer beyond 2^53 as the equal float.
    assert exactly(new) == exactly(old) or (target == "djon" and new == old), story
    assert comment_words(exact) == comment_words(doc), story
    return True
