"""The three-way merge: bringing into ours what changed from the base to theirs.

merge.py          where a merge starts; it also keeps their changes of layout
context.py        the options, `Versions` (one thing in three versions), and the conflicts so far
walk.py           descending through what both sides changed, and planning each container
members.py        which member is which across the versions, and which of them stay
elements.py       which element of an array is which: by key, by position, or by a guess
clashes.py        conflicts between moves and insertions; keeping sorted containers sorted
ordering.py       combining both sides' orders into one
comment_lines.py  comments and blank lines
writing.py        editing a container of ours to match its plan
by_lines.py       merging lines as git does, and placing conflict markers
conflicts.py      what is reported
"""
