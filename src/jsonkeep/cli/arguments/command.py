"""The former home of these names."""

from jsonkeep.cli.arguments.options import Command

__all__ = ["Command"]
