"""Checking a draft against a JSON Schema, and guarding an edit with one."""

from jsonkeep.checking.schemas.choice import Schemas
from jsonkeep.checking.schemas.guard import Guard

__all__ = ["Guard", "Schemas"]
