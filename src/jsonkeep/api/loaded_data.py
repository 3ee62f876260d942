"""The data that `load_data` read from commented files, so that writing it elsewhere can warn.

    data = load_data(path)
    save_data(data, tmp)         a new file has no comments to keep, so this gets a `LossWarning`
    os.replace(tmp, path)

A `dict` takes no weak reference. So each is held, and let go once nothing else holds it.
"""

from __future__ import annotations

import gc
import sys
import warnings
from collections import deque
from typing import TYPE_CHECKING, Any

from attrs import define

from jsonkeep.api.origin import Origin
from jsonkeep.core.messages import visible
from jsonkeep.errors import LossWarning
from jsonkeep.syntax.nodes import lone
from jsonkeep.trivia.insides import has_comment

if TYPE_CHECKING:
    from jsonkeep.api.document import Document

_MOST_REMEMBERED = 256  # files
_OUR_REFERENCES = 2  # the field that holds the data, and the argument of `getrefcount`
_OLDEST_GENERATION = 2


@define(eq=False, repr=False)
class _Loaded:
    """One call of `load_data` on a commented file."""

    origin: Origin
    data: dict[Any, Any] | list[Any] | None  # None once the program has let go of it

    def is_source_of(self, data: Any) -> bool:
        """Whether some data is this, or a new `dict` around the same containers."""
        if isinstance(data, dict) and isinstance(ours := self.data, dict):
            inner = (key for key, value in ours.items() if isinstance(value, dict | list))
            return data is ours or any(data.get(key) is ours[key] for key in inner)
        return data is not None and data is self.data


_loaded: deque[_Loaded] = deque(maxlen=_MOST_REMEMBERED)


def remember(data: Any, document: Document) -> None:
    """Remember the data that was just read from a document, if that has comments."""
    _let_go()
    draft = document._draft
    is_commented = draft.may_have_comments and has_comment(draft.grammar, lone(draft.document))
    if is_commented and isinstance(data, dict | list):
        _loaded.append(_Loaded(document._origin._replace(content=None), data))
        if _let_go_after_collection not in gc.callbacks:
            gc.callbacks.append(_let_go_after_collection)


def _let_go() -> None:
    """Drop the data that nothing else holds. Without reference counts, only the limit does."""
    for each in list(_loaded) if hasattr(sys, "getrefcount") else ():
        if sys.getrefcount(each.data) <= _OUR_REFERENCES:
            each.data = None


def _let_go_after_collection(phase: str, details: dict[str, int]) -> None:
    if phase == "start" and details["generation"] == _OLDEST_GENERATION:
        _let_go()


def warn_if_comments_stay_behind(data: Any, name: str | None, *, stacklevel: int) -> None:
    """Warn if data from a commented file is being written to a file that is new or empty."""
    source = next((each for each in reversed(list(_loaded)) if each.is_source_of(data)), None)
    if source is None:
        return
    read = source.origin.name or "<stream>"
    if name is not None and source.origin.is_at(name):
        advice = "do not open it for writing, but give save_data its path"
    else:
        advice = f"to keep them, use save_data(data, path, like={read!r})"
    message = f"{name or 'the new file'} gets the data of {read} without its comments; {advice}"
    warnings.warn(LossWarning(visible(message)), stacklevel=stacklevel + 1)
