"""What one member shows of its file's style.

Each function takes the draft and a member, and gives None where that member shows nothing.
`Style` puts them to the nearest members in turn.
"""
