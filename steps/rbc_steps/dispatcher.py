"""A speed restriction's life cycle, move by move, and what the RBC tells the TSRS of it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from rbc_core.line import Chainage
from rbc_core.links import Identity
from rbc_core.wire.ground.tsrs import (
    MainLineExtent,
    Restriction,
    SidingExtent,
    TsrAction,
    TsrCommand,
    TsrReply,
    TsrResult,
    TsrsMessage,
    TsrStage,
    TsrStatus,
)
from rbc_harness.bench.bench import Bench
from rbc_harness.monitors.content.orders import spans_of
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.extents import Target
from rbc_steps.kinds import action, check
from rbc_steps.restrictions import desk_of, new_restriction
from rbc_steps.roles import Duration
from rbc_stubs.dispatcher import Desk, OutOfTurnError, Shown, Slip
from rbc_stubs.recording import Received
from rbc_stubs.tsrs import REPEAT_S

Flaw = Callable[[Bench, Restriction], Restriction]
BEYOND_ANY_LINE_M = 90_000_000
BEYOND_ANY_SPEED_KMH = 1000
STRANGER_MASK = 0x5A5A00


def _on_main_line(restriction: Restriction) -> MainLineExtent:
    if not isinstance(restriction.extent, MainLineExtent):
        raise Inconclusive("that flaw needs a restriction on a main track")
    return restriction.extent


def _unknown_line(bench: Bench, restriction: Restriction) -> Restriction:
    used = {track.line_number for track in bench.line.tracks.values()}
    number = next(number for number in range(255, 0, -1) if number not in used)
    return replace(restriction, extent=replace(_on_main_line(restriction), line_number=number))


def _unknown_system(bench: Bench, restriction: Restriction) -> Restriction:
    extent = _on_main_line(restriction)
    used = {run.start.system for track in bench.line.tracks.values() for run in track.chainage}
    system = next(name for count in range(1, len(used) + 2) if (name := "Z" * count) not in used)
    start, end = (replace(each, system=system) for each in (extent.start, extent.end))
    return replace(restriction, extent=replace(extent, start=start, end=end))


def _negative(end: str, bench: Bench, restriction: Restriction) -> Restriction:
    """Merely beyond the line's end would not do: that might be a neighbour's track."""
    extent = _on_main_line(restriction)
    flawed: dict[str, Any] = {end: Chainage(getattr(extent, end).system, -BEYOND_ANY_LINE_M)}
    return replace(restriction, extent=replace(extent, **flawed))


def _false_long_chain(bench: Bench, restriction: Restriction) -> Restriction:
    extent = _on_main_line(restriction)
    start, end = (replace(each, long_chain=True) for each in (extent.start, extent.end))
    flawed = replace(extent, start=start, end=end)
    if spans_of(bench.line, flawed):
        raise Inconclusive("the restriction does lie in a long chain")
    return replace(restriction, extent=flawed)


def _unknown_zone(bench: Bench, restriction: Restriction) -> Restriction:
    line = bench.line
    stations = [line.stations[each.station] for each in bench.scene.site.segments if each.station]
    if not stations:
        raise Inconclusive("that flaw needs a site with a station")
    used = {line.siding_zones[zone].number for zone in stations[0].siding_zones}
    number = next(number for number in range(255, 0, -1) if number not in used)
    return replace(restriction, extent=SidingExtent(stations[0].nid_c, stations[0].number, number))


choice_type(
    "tsr_flaw",
    {
        ("an unknown line number", "线路号不存在"): _unknown_line,
        ("an unknown chainage system", "里程标系不存在"): _unknown_system,
        ("a negative chainage", "里程为负值"): partial(_negative, "start"),
        ("a negative chainage at its end", "终点里程为负值"): partial(_negative, "end"),
        ("a long chain that does not exist", "长链不存在"): _false_long_chain,
        ("an unknown siding zone", "侧线分区不存在"): _unknown_zone,
        ("an impossible speed", "限速值超出范围"): lambda bench, restriction: replace(
            restriction, speed_kmh=BEYOND_ANY_SPEED_KMH
        ),
    },
)
choice_type(
    "desk_move",
    {
        ("issues", "下达"): Desk.issue,
        ("activates", "激活"): Desk.activate,
        ("executes", "执行"): Desk.execute,
        ("cancels", "取消"): Desk.cancel,
    },
)
choice_type(
    "desk_state",
    {
        ("activated", "已激活"): Shown.ACTIVATED,
        ("executed", "已执行"): Shown.EXECUTED,
        ("cancelled", "已取消"): Shown.CANCELLED,
    },
)
choice_type("tsr_stage", {("verify", "验证"): TsrStage.VERIFY, ("execute", "执行"): TsrStage.EXECUTE})


def _latest(bench: Bench) -> Slip:
    if not (slips := desk_of(bench).slips):
        raise Inconclusive("no earlier step has drafted or imposed a restriction")
    return slips[-1]


@action("the dispatcher drafts {kmh:int} km/h {target:target}", "调度员拟定{target}{kmh} km/h的临时限速")
def drafts(bench: Bench, kmh: int, target: Target) -> None:
    """At CTC. It is then issued to the TSRS, activated (the RBC verifies it) and executed."""
    desk_of(bench).draft(new_restriction(bench, kmh, target))


@action("the dispatcher {move:desk_move} that restriction", "调度员{move}该临时限速")
def moves_on(bench: Bench, move: Callable[[Desk, Slip], object]) -> None:
    """The one last drafted or imposed. The step does not wait for the RBC, and the TSRS repeats as needed."""
    try:
        move(desk_of(bench), _latest(bench))
    except OutOfTurnError as error:
        raise Inconclusive(f"the desk does not offer that: {error}") from None


@action("the dispatcher puts that restriction through", "调度员将该临时限速连续办理至执行")
def puts_through(bench: Bench) -> None:
    """Issues, activates and executes the one last drafted. The step does not wait for the RBC."""
    moves_on(bench, Desk.put_through)


@check("the desk shows that restriction as {shown:desk_state}", "调度台显示该临时限速{shown}")
def desk_shows(bench: Bench, shown: Shown) -> None:
    """It does once the RBC has confirmed. There is time for each command, and for the TSRS to repeat one."""
    slip, tsrs = _latest(bench), bench.rig.tsrs

    def confirmed() -> Received[TsrsMessage] | None:
        replies = (each for each in reversed(tsrs.inbox) if isinstance(each.message, TsrReply))
        return next(replies, None) if slip.shown is shown else None

    def seen() -> str:
        refusal = slip.order and slip.order.refusal
        return f"it refused: {refusal.value}" if refusal else f"it stays {slip.shown.value}"

    expected = f"the RBC's reply that makes restriction {slip.restriction.number} {shown.value}"
    bench.witness.expect(expected, confirmed, seen, extra_s=REPEAT_S + 3 * bench.rig.patience_s)


@action(
    "the TSRS misses the RBC's next reply to a command to {stage:tsr_stage}",
    "TSRS未收到RBC对下一条{stage}命令的应答",
)
def misses_reply(bench: Bench, stage: TsrStage) -> None:
    """So it sends the same command again."""
    bench.rig.tsrs.loses_reply_to = stage


@check("the RBC's status lists just the restrictions in force", "RBC向TSRS报告的状态恰好列出生效的临时限速")
def status_agrees(bench: Bench) -> None:
    """Each of them once. The TSRS does not put it right by initialising the RBC meanwhile."""
    tsrs = bench.rig.tsrs
    initialises, tsrs.initialises = tsrs.initialises, False

    def agrees(received: Received[TsrsMessage]) -> bool:
        status = received.message
        fresh = received.at_s >= bench.witness.stimulus_s
        return fresh and isinstance(status, TsrStatus) and sorted(status.in_force) == sorted(tsrs.in_force)

    try:
        bench.witness.expect(
            f"a status that lists {sorted(tsrs.in_force) or 'no restriction'}",
            bench.witness.first(tsrs.inbox, agrees),
            lambda: f"one that lists {list(tsrs.rbc_status.in_force)}" if tsrs.rbc_status else "no status",
            extra_s=tsrs.link.settings.sai.cycle_s,
        )
    finally:
        tsrs.initialises = initialises


def _send_regardless(
    bench: Bench,
    action: TsrAction,
    restriction: Restriction,
    stages: tuple[TsrStage, ...] = (TsrStage.VERIFY, TsrStage.EXECUTE),
) -> None:
    tsrs = bench.rig.tsrs

    def send(stage: TsrStage) -> None:
        heard = len(tsrs.inbox)
        tsrs.send(TsrCommand(action, stage, restriction))
        bench.rig.wait(lambda: any(isinstance(each.message, TsrReply) for each in tsrs.inbox[heard:]))

    for stage in stages:
        send(stage)


@action(
    "the TSRS commands {kmh:int} km/h {target:target}, but with {flaw:tsr_flaw}",
    "TSRS下发{target}{kmh} km/h的临时限速命令，但其{flaw}",
)
def commands_flawed(bench: Bench, kmh: int, target: Target, flaw: Flaw) -> None:
    """Well authenticated. The command to execute follows, whatever the answer to the one to verify."""
    restriction = flaw(bench, new_restriction(bench, kmh, target))
    bench.rig.undo.append(lambda: _send_regardless(bench, TsrAction.CANCEL, restriction))
    _send_regardless(bench, TsrAction.SET, restriction)


@action(
    "the TSRS commands the cancellation of that restriction, but with {flaw:tsr_flaw}",
    "TSRS下发取消该临时限速的命令，但其{flaw}",
)
def cancels_flawed(bench: Bench, flaw: Flaw) -> None:
    """Under the number of the one last imposed, to verify and then to execute."""
    _send_regardless(bench, TsrAction.CANCEL, flaw(bench, _latest(bench).restriction))


def _command_out_of_order(bench: Bench, restriction: Restriction, stages: tuple[TsrStage, ...]) -> None:
    tsrs, heard = bench.rig.tsrs, len(bench.rig.tsrs.inbox)
    _send_regardless(bench, TsrAction.SET, restriction, stages)
    done = TsrReply(TsrAction.SET, TsrStage.EXECUTE, restriction.number, TsrResult.DONE)
    if any(each.message == done for each in tsrs.inbox[heard:]):
        tsrs.assume(restriction)


@action(
    "the TSRS has {kmh:int} km/h {target:target} executed without verification",
    "TSRS未经验证即命令执行{target}{kmh} km/h的临时限速",
)
def executes_unverified(bench: Bench, kmh: int, target: Target) -> None:
    """It counts as in force if the RBC says that it is done."""
    _command_out_of_order(bench, new_restriction(bench, kmh, target), (TsrStage.EXECUTE,))


@action(
    "the TSRS commands {kmh:int} km/h {target:target} under the number of that restriction",
    "TSRS以该临时限速的编号下发{target}{kmh} km/h的临时限速命令",
)
def reuses_number(bench: Bench, kmh: int, target: Target) -> None:
    """It takes the place of the one last imposed if the RBC says that it is done."""
    restriction = Restriction(_latest(bench).restriction.number, kmh, target.on(bench))
    _command_out_of_order(bench, restriction, (TsrStage.VERIFY, TsrStage.EXECUTE))


@then(
    "the RBC confirms no command to the TSRS for {duration:duration}", "RBC在{duration}内不向TSRS确认任何命令"
)
def confirms_nothing(bench: Bench, duration: Duration) -> None:
    """Since the stimulus began. It may refuse, or stay silent."""
    bench.witness.forbid(
        "no confirmation to the TSRS",
        bench.witness.first(
            bench.rig.tsrs.inbox,
            lambda each: isinstance(each.message, TsrReply) and each.message.result is TsrResult.DONE,
        ),
        lambda _: "the RBC answered that the command was done",
        duration(bench.declaration),
    )


def _swap_identity(bench: Bench) -> None:
    """Of both halves. Doing it twice brings the first TSRS back."""

    def other(identity: Identity) -> Identity:
        return replace(identity, number=identity.number ^ STRANGER_MASK)

    tsrs = bench.rig.tsrs
    tsrs.disconnect()
    settings = tsrs.link.settings
    standby = tuple(replace(each, local=other(each.local)) for each in settings.standby)
    tsrs.link.settings = replace(settings, local=other(settings.local), standby=standby)


@action("a second TSRS takes the place of the first", "另一台TSRS取代原TSRS")
def second_tsrs(bench: Bench) -> None:
    """It has the same addresses and key, but an identity of its own."""
    tsrs = bench.rig.tsrs
    own = tsrs.link.settings.local

    def restore() -> None:
        if tsrs.link.settings.local != own:
            _swap_identity(bench)

    bench.rig.undo.append(restore)
    _swap_identity(bench)
    tsrs.reconnect()


@then(
    "the RBC tells the second TSRS nothing for {duration:duration}", "RBC在{duration}内不向另一台TSRS发送消息"
)
def ignores_second_tsrs(bench: Bench, duration: Duration) -> None:
    """Afterwards the first takes its place again, not yet connected."""
    tsrs = bench.rig.tsrs
    since_frame = bench.rig.recorder.last_frame
    bench.witness.forbid(
        "no message to a second TSRS",
        bench.witness.first(tsrs.inbox, lambda each: each.frame > since_frame),
        lambda _: "the RBC connected to it and sent it a message",
        duration(bench.declaration),
    )
    _swap_identity(bench)
