"""The former home of these names."""

from jsonkeep.cli.run.batch import Verdicts, rewrite_batch

__all__ = ["Verdicts", "rewrite_batch"]
