"""The former home of these names."""

from jsonkeep.cli.arguments.options import DIALECT, FILE, FILE_AS_TYPED, TEXT

__all__ = ["DIALECT", "FILE", "FILE_AS_TYPED", "TEXT"]
