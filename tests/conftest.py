import os

import pytest
from hypothesis import HealthCheck, settings

from rbc_tools import project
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


@pytest.fixture(scope="session", autouse=True)
def own_ports():
    """A new project's ports are free until it is served, so two workers must not draw the same."""
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    workers = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1"))
    share = len(project.FIRST_PORTS) // workers
    # A project may run over into the next block.
    own = project.FIRST_PORTS[worker % workers * share :][: max(share - 1, 1)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(project, "FIRST_PORTS", own)
        yield
