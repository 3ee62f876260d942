"""Changing the tree as the author of the file would. Every edit is insert, remove or replace."""
