"""Text to tree and back, for any grammar. See docs/architecture.md for the invariants."""
