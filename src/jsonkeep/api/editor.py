"""All that the interface takes from the editor. `deferred.py` imports it on first use."""

from jsonkeep.editing import comments
from jsonkeep.editing.comment_text import text_of
from jsonkeep.editing.copies import copy_of
from jsonkeep.editing.insert import Slot, insert
from jsonkeep.editing.operation import operation
from jsonkeep.editing.remove import remove
from jsonkeep.editing.reorder import reorder
from jsonkeep.editing.replace import replace_text, retag
from jsonkeep.editing.style import NewStyle
from jsonkeep.transform import refactor
from jsonkeep.transform.inputs import prepare
from jsonkeep.transform.patch import apply_patch, merge
from jsonkeep.transform.references import Resolver
from jsonkeep.transform.sync import assign, assign_elements, sync
from jsonkeep.transform.textdiff import text_edits, unified_diff
from jsonkeep.transform.writing import key_order, new_text, unit_of

__all__ = [
    "NewStyle",
    "Resolver",
    "Slot",
    "apply_patch",
    "assign",
    "assign_elements",
    "comments",
    "copy_of",
    "insert",
    "key_order",
    "merge",
    "new_text",
    "operation",
    "prepare",
    "refactor",
    "remove",
    "reorder",
    "replace_text",
    "retag",
    "sync",
    "text_edits",
    "text_of",
    "unified_diff",
    "unit_of",
]
