"""Where stored pickles look for `Change`."""

from jsonkeep.comparing.changes import Change

__all__ = ["Change"]
