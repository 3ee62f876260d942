"""Comparing two documents: as changes, and as a JSON Patch."""
