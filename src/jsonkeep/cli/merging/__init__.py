"""Merging three files, of which any may be broken, into a text that may hold markers.

Such texts are no documents, so this package alone reaches beneath the public interface: for bytes
on disk, and for lines.
"""
