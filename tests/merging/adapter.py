"""Comparing and merging, called on documents."""

from jsonkeep.merging import compare as comparing
from jsonkeep.merging import merge, patching
from jsonkeep.merging.conflicts import MISSING, Conflict, MergeError

__all__ = ["MISSING", "Conflict", "MergeError", "compare", "merge3", "patch_to"]


def merge3(doc, base, theirs, **options):
    return merge.merge3(doc._draft, base, theirs, **options)


def compare(doc, other, **options):
    return comparing.compare(doc._draft, other, **options)


def patch_to(doc, other):
    return patching.patch_to(doc._draft, other)
