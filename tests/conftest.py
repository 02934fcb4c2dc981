import pytest
from hypothesis import HealthCheck, settings

from tests.shared import ABSENT, SHARED

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "vectors").is_dir():
        pytest.skip(ABSENT)
    return SHARED
