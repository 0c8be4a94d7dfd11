import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

DATA = Path(os.environ.get("APPROXSPEC_DATA", Path(__file__).parents[2] / "shared" / "data"))

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if "data" in item.fixturenames:
            item.add_marker(pytest.mark.data)


@pytest.fixture
def data():
    """The folder of benchmark files, which is not part of the repository."""
    if not DATA.is_dir():
        pytest.skip("no benchmark files: set APPROXSPEC_DATA to their folder")
    return DATA
