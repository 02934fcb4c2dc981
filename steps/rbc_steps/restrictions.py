"""The TSRS: initialisation and temporary speed restrictions."""

from collections.abc import Callable

from rbc_core.wire.ground.tsrs import Initialise, MainLineExtent, Restriction, TsrsMessage, TsrStatus
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.kinds import action, check
from rbc_steps.roles import Duration, Place
from rbc_stubs.ground_peer import plain
from rbc_stubs.recording import Received
from rbc_stubs.tsrs import TsrState

INSIDE_SECTION_M = 100
ANSWERS_TO_INITIALISE = 4


def _status_where(holds: Callable[[TsrStatus], object]) -> Callable[[Received[TsrsMessage]], object]:
    return lambda received: isinstance(received.message, TsrStatus) and holds(received.message)


def _restriction(bench: Bench, kmh: int, place: Place) -> Restriction:
    piece, line, path = place.on(bench), bench.line, bench.scene.site.path
    ends = [
        path.position_at(piece.from_m + INSIDE_SECTION_M),
        path.position_at(piece.to_m - INSIDE_SECTION_M),
    ]
    line_number = line.tracks[ends[0].track].line_number
    if line_number is None or ends[0].track != ends[1].track:
        raise Inconclusive(f"{place.name} does not lie on one main track")
    start, end = (line.chainage_at(position) for position in sorted(ends, key=lambda position: position.at_m))
    return Restriction(bench.rig.tsrs.next_number(), kmh, MainLineExtent(line_number, start, end))


@action("the TSRS imposes {kmh:int} km/h within {place:place}", "TSRS在{place}内设置{kmh} km/h的临时限速")
def imposes(bench: Bench, kmh: int, place: Place) -> None:
    """From 100 m after its start to 100 m before its end. The RBC must verify and execute the command."""
    order = bench.rig.tsrs.impose(_restriction(bench, kmh, place))
    bench.rig.wait(lambda: not order.stage, answers=2)
    if order.state is not TsrState.IN_FORCE:
        seen = f"it refused: {order.refusal.value}" if order.refusal else "no answer"
        raise bench.witness.failure(f"the RBC to execute {plain(order.restriction)}", seen)


@action(
    "the TSRS takes {kmh:int} km/h within {place:place} to be in force without telling the RBC",
    "TSRS认为{place}内{kmh} km/h的临时限速已生效但未通知RBC",
)
def assumes(bench: Bench, kmh: int, place: Place) -> None:
    """As when its commands were lost. Its next initialisation command names the restriction."""
    bench.rig.tsrs.assume(_restriction(bench, kmh, place))


@action("the TSRS sends its initialisation command alone", "TSRS仅下发初始化命令")
def initialises_alone(bench: Bench) -> None:
    """Without first repeating the restrictions in force."""
    bench.rig.tsrs.send(Initialise(bench.rig.tsrs.in_force))
    bench.rig.runtime.run_for(bench.rig.patience_s)


@action("the TSRS cancels its restrictions", "TSRS取消其临时限速")
def cancels(bench: Bench) -> None:
    """The RBC must verify and execute each command."""
    tsrs = bench.rig.tsrs
    orders = [tsrs.orders[number] for number in tsrs.in_force]
    for order in orders:
        tsrs.cancel(order.restriction.number)
    if not bench.rig.wait(lambda: all(order.state is TsrState.CANCELLED for order in orders), answers=2):
        raise bench.witness.failure("the RBC to execute the cancellation", "a refusal, or no answer")


@action("the TSRS drops its restrictions without telling the RBC", "TSRS删除其临时限速且不通知RBC")
def drops(bench: Bench) -> None:
    """As when they expire while the RBC is out of service."""
    for number in bench.rig.tsrs.in_force:
        bench.rig.tsrs.drop(number)


@action(
    "the TSRS holds back its restrictions and its initialisation command", "TSRS暂不下发临时限速和初始化命令"
)
def holds_back_all(bench: Bench) -> None:
    """It goes on sending life signs."""
    bench.rig.tsrs.refreshes = bench.rig.tsrs.initialises = False


@action("the TSRS holds back its initialisation command", "TSRS暂不下发初始化命令")
def holds_back_initialisation(bench: Bench) -> None:
    """It still repeats the restrictions in force to a restarted RBC."""
    bench.rig.tsrs.initialises = False


@action("the TSRS initialises the RBC", "TSRS对RBC进行初始化")
def initialises(bench: Bench) -> None:
    """It repeats the restrictions in force, then sends the command."""
    tsrs = bench.rig.tsrs
    tsrs.refreshes = tsrs.initialises = True
    bench.rig.wait(lambda: tsrs.in_step, ANSWERS_TO_INITIALISE)


@check("the RBC tells the TSRS that it is initialised", "RBC向TSRS报告已初始化")
def reports_initialised(bench: Bench) -> None:
    """In its status message."""
    tsrs = bench.rig.tsrs
    bench.witness.expect(
        "the status 'initialised' at the TSRS",
        bench.witness.first(tsrs.inbox, _status_where(lambda status: status.initialised)),
        lambda: "the status 'not initialised'" if tsrs.rbc_status else "no status",
    )


@then(
    "the RBC does not tell the TSRS that it is initialised for {duration:duration}",
    "RBC在{duration}内不向TSRS报告已初始化",
)
def does_not_report_initialised(bench: Bench, duration: Duration) -> None:
    """On the present connection."""
    tsrs = bench.rig.tsrs
    initialised = _status_where(lambda status: status.initialised)
    bench.witness.forbid(
        "no status 'initialised' at the TSRS",
        bench.witness.first(
            tsrs.inbox, lambda received: received.frame > tsrs.up_frame and initialised(received)
        ),
        lambda _: "the RBC declared itself initialised without the command",
        duration(bench.declaration),
    )


@then(
    "the RBC tells the TSRS of no restriction for {duration:duration}",
    "RBC在{duration}内不向TSRS报告任何临时限速",
)
def reports_no_restriction(bench: Bench, duration: Duration) -> None:
    """On the present connection."""
    tsrs = bench.rig.tsrs
    holding = _status_where(lambda status: status.in_force)
    bench.witness.forbid(
        "no restriction in the RBC's status to the TSRS",
        bench.witness.first(
            tsrs.inbox, lambda received: received.frame > tsrs.up_frame and holding(received)
        ),
        lambda _: "it still lists a restriction as in force",
        duration(bench.declaration),
    )
    if not any(each.frame > tsrs.up_frame and isinstance(each.message, TsrStatus) for each in tsrs.inbox):
        raise Inconclusive("the RBC has sent the TSRS no status, so what it holds is not known")
