"""The former home of `sources.walked`."""

from collections.abc import Iterable, Sequence

from jsonkeep.cli.inputs.sources import Source, _expanded, _Walk


def expanded(sources: Iterable[Source], exclude: Sequence[str], *, generated: bool) -> list[Source]:
    return _expanded(sources, _Walk(exclude, generated, gitignore=False))
