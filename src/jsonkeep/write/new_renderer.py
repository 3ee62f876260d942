"""The renderer for whole new texts, which skips the work that only a precedent calls for.

A fixed style has one frame for each indentation and one spelling for each key, and writes most
scalars just as JSON does. Whatever is less common goes to the editor's `Renderer`.
"""

from __future__ import annotations

import re
from functools import cache

from jsonkeep.dialects.numbers import SAFE_INTEGER
from jsonkeep.editing.layout import frames
from jsonkeep.editing.layout.frames import Frame
from jsonkeep.editing.layout.position import Position
from jsonkeep.editing.layout.prepared import Members, Prepared
from jsonkeep.editing.layout.render import Renderer, member_position
from jsonkeep.editing.style.fixed import NewStyle
from jsonkeep.values import HOLE

# Printable ASCII without `"` and `\`, which all dialects put between double quotes as it is.
_needs_no_escape = re.compile(r"[ !#-\[\]-~]{0,10000}").fullmatch


class NewTextRenderer(Renderer):
    def __init__(self, style: NewStyle) -> None:
        super().__init__(style)
        self._quotes_strings = not style.bare_strings()
        self._keywords = {
            each: self.scalar(each, Position(), "", tagged=False) for each in (True, False, None)
        }
        self._colon = style.colon(starts_line=True)
        self._keys: dict[str, str] = {}
        self._opened_frame = cache(self._new_frame)
        self._opens_all_arrays = not style.prefers_one_line("array of scalars")

    def _new_frame(self, indent: str, *, is_object: bool) -> Frame:
        return frames.opened(self.style, Position(indent), is_object=is_object)

    def text(self, value: Prepared, position: Position) -> str:
        if not position.inline and isinstance(value, dict | list) and self._is_sure_to_open(value):
            return self._opened(value, position.indent)
        return self.value(value, position)

    def _is_sure_to_open(self, value: Members) -> bool:
        """An array that ends in a hole needs a last comma, so it is left to the editor."""
        if not value or isinstance(value, dict):
            return bool(value)
        return (self._opens_all_arrays or type(value[0]) in (dict, list)) and value[-1] is not HOLE

    def _opened(self, container: Members, indent: str) -> str:
        is_object = isinstance(container, dict)
        frame = self._opened_frame(indent, is_object=is_object)
        texts = []
        for step, item in (
            container.items() if isinstance(container, dict) else enumerate(container)
        ):
            self.inner_path.append(step)
            prefix = self._key_and_colon(step) if is_object else ""
            if (text := self._common_scalar(item)) is not None:
                texts.append(prefix + text)
            elif isinstance(item, dict | list) and self._is_sure_to_open(item):
                texts.append(prefix + self._opened(item, frame.indent))
            else:
                is_last = len(texts) == len(container) - 1
                position = member_position(frame, Position(), step, item, prefix, is_last=is_last)
                texts.append(prefix + self.value(item, position))
            self.inner_path.pop()
        opener, closer = "{}" if is_object else "[]"
        inside = frame.between.join(texts) + frame.last_separator
        return f"{opener}{frame.head}{inside}{frame.tail}{closer}"

    def _key_and_colon(self, name: object) -> str:
        if type(name) is not str:
            return self.key(name) + self._colon
        if name not in self._keys:
            is_common = not self._dialect.bare_keys and _needs_no_escape(name)
            self._keys[name] = (f'"{name}"' if is_common else self.key(name)) + self._colon
        return self._keys[name]

    def _common_scalar(self, value: Prepared) -> str | None:
        if type(value) is str:
            return f'"{value}"' if self._quotes_strings and _needs_no_escape(value) else None
        if type(value) is int:
            return str(value) if abs(value) < SAFE_INTEGER else None
        return self._keywords[value] if value is None or type(value) is bool else None
