"""The former home of this name."""

from jsonkeep.internal import has_no_value as is_blank

__all__ = ["is_blank"]
