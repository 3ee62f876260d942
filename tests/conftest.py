from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from syrupy.extensions.amber import AmberSnapshotExtension

TESTS = Path(__file__).parent

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=12,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("ci", settings.get_profile("seeded"), max_examples=60)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=3000)
settings.load_profile("seeded")


class TopLevelSnapshots(AmberSnapshotExtension):
    """Keeps snapshots in `snapshots/`, which mirrors `tests/`."""

    @classmethod
    def dirname(cls, *, test_location):
        folder = Path(test_location.filepath).parent.relative_to(TESTS)
        return str(TESTS.parent / "snapshots" / folder)


@pytest.fixture
def snapshot(snapshot):
    return snapshot.use_extension(TopLevelSnapshots)
