"""Files: encodings, well-known names, .editorconfig, choosing a dialect, locking and saving."""
