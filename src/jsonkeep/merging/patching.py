"""Moved."""

from jsonkeep.comparing.patches import patch_to

__all__ = ["patch_to"]
