"""The schema that a command was given."""

from __future__ import annotations

import click

import jsonkeep
from jsonkeep.cli.terminal import output


def require_usable(schema: str | None, schema_dir: str | None) -> None:
    """End the command if the schema is bad, rather than say so again for each file.

    The library keeps what it compiles here, so the files that follow do not pay for it.
    """
    if schema is None and schema_dir is None:
        return
    from jsonkeep.cli.terminal import messages

    try:
        jsonkeep.loads("null").check(schema=schema, schema_dir=schema_dir)
    except jsonkeep.Error as error:
        output.complain(messages.describe(error, "jsonkeep", messages.FOR_DATA_FILES))
        click.get_current_context().exit(1)
