"""Checking a draft against a JSON Schema, and guarding an edit with one.

`compiled.py` gets the verdict from jsonschema-rs, for the data of `instances.py` and the files of
`schema_files.py`. If that is bad, `locating.py` finds the places, with the parts of the schema in
`subschemas.py`, and `violations.py` has the words.
"""

from jsonkeep.schemas.compiled import Schemas
from jsonkeep.schemas.guard import Guard

__all__ = ["Guard", "Schemas"]
