"""Comparing two documents, and merging into one what changed between two others."""
