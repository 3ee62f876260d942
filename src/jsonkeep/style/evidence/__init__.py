"""What one member shows of its file's style.

Each function takes the draft and a member, and gives None where that member shows nothing.
`Style` puts them to the nearest members in turn.

To teach the editor a habit, write such a function, give `Style` (`style/local.py`) a method that
asks it and has the default, and call that where the text is decided. `empty_inside`,
`Style.empty_inside` and `frames.empty` are an example.
"""
