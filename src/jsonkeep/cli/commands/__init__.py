"""The commands. The one called NAME is `NAME_command` in its module."""
