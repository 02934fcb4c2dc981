import pytest

from rbc_harness.bench.driving import reach_full_supervision
from rbc_harness.bench.scene import LEAD
from tests.bench.lab import reference_bench


@pytest.fixture
def bench():
    with reference_bench() as bench:
        yield bench


@pytest.fixture
def actor(bench):
    """In full supervision on open line, with an authority that ends at a home signal 6 sections on."""
    sites = [
        site for site in bench.sites.open_line(5) if bench.line.successors(site.segments[-1])[0].is_route
    ]
    scene = bench.choose_site(sites, "on open line")
    actor = scene.place(LEAD, scene.piece(scene.own_index).to_m - 100)
    reach_full_supervision(bench, actor)
    return actor
