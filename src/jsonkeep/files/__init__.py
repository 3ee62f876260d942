"""Bytes on disk: encodings, choosing a dialect, locking and safe saving."""
