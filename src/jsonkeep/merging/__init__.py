"""The three-way merge: bringing into ours what changed from the base to theirs.

merge.py          the entry, whole or not at all, and keeping their changes of layout
context.py        the options, the three versions of a thing, and the notes of conflicts
walk.py           the way down through what both sides changed, and the plan for each container
members.py        which member is which, with renames and twins, and which of them stay
elements.py       the same for an array, by key or position, or else with doubt
clashes.py        the moves, insertions and removals that clash, and sorted containers
ordering.py       one order from three
comment_lines.py  comments and blank lines
writing.py        making a container of ours hold its plan, and their text
by_lines.py       merging lines as git does, and placing conflict markers
conflicts.py      what is reported
"""
