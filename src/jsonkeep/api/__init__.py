"""The public interface. `jsonkeep` exports it."""
