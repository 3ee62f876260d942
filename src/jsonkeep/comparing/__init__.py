"""Comparing two documents: as changes, as a JSON Patch, or as a diff of their texts."""
