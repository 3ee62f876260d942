"""Deciding new text: values, the gaps around a member, commas and line ends."""
