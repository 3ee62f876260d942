"""The former home of these names."""

from jsonkeep.cli.run.edits import in_place, shown_diff

__all__ = ["in_place", "shown_diff"]
