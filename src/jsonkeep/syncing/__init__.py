"""Changing a document to match data: assignment, sync, patches, and edits by path."""
