import os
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


def pytest_collection_modifyitems(config, items):
    """Tests that are marked `long` run only under a profile with long runs."""
    if not config.getoption("--hypothesis-profile"):
        for item in items:
            if item.get_closest_marker("long"):
                item.add_marker(pytest.mark.skip(reason="give --hypothesis-profile=ci"))


@pytest.fixture(scope="session", autouse=True)
def cached_bytecode(tmp_path_factory):
    """Many tests start a new Python, which must not compile the package each time."""
    with pytest.MonkeyPatch.context() as patch:
        if os.environ.get("PYTHONDONTWRITEBYTECODE"):
            patch.delenv("PYTHONDONTWRITEBYTECODE")
            patch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path_factory.mktemp("bytecode")))
        yield


class TopLevelSnapshots(AmberSnapshotExtension):
    """Keeps snapshots in `snapshots/`, which mirrors `tests/`."""

    @classmethod
    def dirname(cls, *, test_location):
        folder = Path(test_location.filepath).parent.relative_to(TESTS)
        return str(TESTS.parent / "snapshots" / folder)


@pytest.fixture
def snapshot(snapshot):
    return snapshot.use_extension(TopLevelSnapshots)
