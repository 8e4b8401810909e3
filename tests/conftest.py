import pytest
from hypothesis import HealthCheck, settings

from benchmarks.cities import DATA, expected
from tests.town import Town

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)


@pytest.fixture
def real():
    if not expected():
        pytest.skip("the real cities are absent; see docs/development.md")
    return DATA
