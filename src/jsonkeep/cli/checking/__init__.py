"""What `check` finds in a document. Nothing here knows of the terminal or of click."""
