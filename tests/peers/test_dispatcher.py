import pytest

from rbc_core.line import Position
from rbc_core.wire.ground.tsrs import Restriction, TsrReply, TsrStage
from rbc_steps.extents import main_line_extent
from rbc_stubs.dispatcher import Desk, OutOfTurnError, Shown
from tests.bench.lab import reference_bench


@pytest.fixture
def bench():
    with reference_bench() as bench:
        yield bench


def drafted(bench):
    span = next(block.span for block in bench.line.blocks.values() if block.rbc == bench.rig.setup.rbc)
    extent = main_line_extent(bench, Position(span.track, span.from_m), Position(span.track, span.to_m))
    desk = Desk(bench.rig.tsrs)
    return desk, desk.draft(Restriction(bench.rig.tsrs.next_number(), 80, extent))


def replies(bench):
    bench.rig.runtime.run_for(5)
    return [each.message.stage for each in bench.rig.tsrs.inbox if isinstance(each.message, TsrReply)]


def test_the_rbc_hears_of_a_restriction_from_its_activation_on(bench):
    desk, slip = drafted(bench)
    desk.issue(slip)
    assert (replies(bench), slip.shown) == ([], Shown.ISSUED)
    desk.activate(slip)
    assert (replies(bench), slip.shown) == ([TsrStage.VERIFY], Shown.ACTIVATED)
    desk.execute(slip)
    assert slip.shown is Shown.PARTLY_EXECUTED
    assert (replies(bench), slip.shown) == ([TsrStage.VERIFY, TsrStage.EXECUTE], Shown.EXECUTED)


def test_the_desk_offers_no_execution_before_the_activation(bench):
    desk, slip = drafted(bench)
    with pytest.raises(OutOfTurnError, match="is drafted"):
        desk.execute(slip)


def test_a_verification_that_the_rbc_has_forgotten_is_repeated(bench):
    desk, slip = drafted(bench)
    desk.issue(slip)
    desk.activate(slip)
    bench.rig.runtime.run_for(2)
    bench.rig.restart()
    bench.rig.runtime.run_until(lambda: bench.rig.tsrs.in_step, 60)
    desk.execute(slip)
    assert replies(bench) == [TsrStage.VERIFY, TsrStage.EXECUTE] * 2
    assert slip.shown is Shown.EXECUTED
