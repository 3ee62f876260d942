"""The edits themselves. Each runs inside `operation`, which makes it all or nothing."""
