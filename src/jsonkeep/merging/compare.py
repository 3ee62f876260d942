"""Moved."""

from jsonkeep.comparing.differences import compare

__all__ = ["compare"]
