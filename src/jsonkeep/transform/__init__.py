"""Whole-value and whole-document operations, made of the editing primitives."""
