"""Reading on after a fault, so as to find every mistake in a text, each once.

`states.py` reads, `cursor.py` holds its place and looks ahead, and `loose.py` says how far a broken
token reaches. Nothing is built, and valid text never comes here. Reading stops at the nesting limit
and at a second root, and of a merge conflict only our side is read.
"""

from jsonkeep.checking.recovery.cursor import Code, Mistake
from jsonkeep.checking.recovery.states import mistakes_in

__all__ = ["Code", "Mistake", "mistakes_in"]
