"""Commands of the TSRS that are invalid or out of order, and a TSRS that is not the RBC's own."""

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
    TsrStage,
)
from rbc_harness.bench.bench import Bench
from rbc_harness.monitors.content.orders import spans_of
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.dispatcher import latest_slip
from rbc_steps.extents import Target
from rbc_steps.kinds import action
from rbc_steps.restrictions import new_restriction
from rbc_steps.roles import Duration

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
    _send_regardless(bench, TsrAction.CANCEL, flaw(bench, latest_slip(bench).restriction))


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
    restriction = Restriction(latest_slip(bench).restriction.number, kmh, target.on(bench))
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
