"""What the driver does, and the mode that follows."""

from rbc_core.wire.radio import Level, Mode, ToTrack
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import RUNS_INTO_SECTION_M, drive_or_fail, move_up_to_request
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import then
from rbc_steps.connections import connected
from rbc_steps.kinds import action, check
from rbc_steps.roles import Place, Point, Spot

CLEARS_GROUP_M = 20


@action("{train:train} runs to {spot:spot}", "{train}运行至{spot}停车")
def runs_to(bench: Bench, train: str, spot: Spot) -> None:
    """As fast as its authority allows, and stops there."""
    drive_or_fail(bench, bench.actor(train), spot.on(bench))


@action("{train:train} runs into {place:place} and keeps going", "{train}驶入{place}并继续运行")
def runs_into(bench: Bench, train: str, place: Place) -> None:
    """The next step begins when its front is 100 m inside."""
    actor, piece = bench.actor(train), place.on(bench)
    if actor.front_m > piece.to_m:
        raise Inconclusive(f"{train} has already left {piece.name}")
    drive_or_fail(bench, actor, bench.scene.site.path.length_m, piece.from_m + RUNS_INTO_SECTION_M)


@action("{train:train} runs over the next balise group", "{train}越过下一个应答器组")
def runs_over_group(bench: Bench, train: str) -> None:
    """It stops just beyond it."""
    actor = bench.actor(train)
    ahead_m = [at_m for at_m, _ in bench.line.groups_on(bench.scene.site.path) if at_m > actor.front_m]
    if not ahead_m:
        raise Inconclusive(f"the site has no balise group ahead of {train}")
    drive_or_fail(bench, actor, ahead_m[0] + CLEARS_GROUP_M)


@action("{train:train} passes {point:point} on sight", "{train}以目视模式越过{point}")
def passes_on_sight(bench: Bench, train: str, point: Point) -> None:
    """The driver overrides, runs past in OS mode and stops 100 m beyond."""
    actor = bench.actor(train)
    actor.train.reception.overriding = True
    actor.unit.enter_mode(Mode.OS)
    drive_or_fail(bench, actor, point.on(bench) + RUNS_INTO_SECTION_M)
    actor.train.reception.overriding = False


@action("{train:train} goes into {mode:mode} mode", "{train}转入{mode}模式")
def goes_into_mode(bench: Bench, train: str, mode: Mode) -> None:
    """It reports the change, and its driver acknowledges no trip. FS and CO only come with an authority."""
    actor = bench.actor(train)
    if mode in (Mode.FS, Mode.CO):
        raise Inconclusive(f"only an authority can put {train} into {mode.name} mode")
    actor.train.driver.acknowledges_trip = False
    actor.unit.enter_mode(mode)


@action("the driver of {train:train} changes to CTCS-2", "{train}的司机人工转为CTCS-2等级")
def changes_level(bench: Bench, train: str) -> None:
    """By hand, at standstill."""
    connected(bench, train).unit.enter_level(Level.CTCS2)


@action("{train:train} reports its position", "{train}报告位置")
def reports_position(bench: Bench, train: str) -> None:
    """Once, even if it is otherwise silent."""
    unit = connected(bench, train).unit
    with unit.radio.conduct.insisting():
        unit.radio.send(ToTrack.POSITION_REPORT, unit.position())


@action("{train:train} asks for a movement authority", "{train}请求行车许可")
def asks(bench: Bench, train: str) -> None:
    """Once, even if it is otherwise silent."""
    unit = connected(bench, train).unit
    with unit.radio.conduct.insisting():
        unit.request_authority()


@action("{train:train} asks for a movement authority if it is connected", "{train}若有连接则请求行车许可")
def asks_if_connected(bench: Bench, train: str) -> None:
    """For when the RBC may lawfully have turned it away."""
    if bench.actor(train).unit.radio.up:
        asks(bench, train)


@action(
    "{train:train} goes into {mode:mode} mode and asks for a movement authority",
    "{train}转入{mode}模式并请求行车许可",
)
def asks_in_mode(bench: Bench, train: str, mode: Mode) -> None:
    """The request follows the report at once, before the RBC could end the session."""
    goes_into_mode(bench, train, mode)
    asks(bench, train)


def _withhold_too(bench: Bench, train: str, *numbers: int) -> None:
    conduct = bench.actor(train).unit.radio.conduct
    earlier = conduct.withhold
    conduct.withhold = lambda message: message.nid in numbers or earlier(message)


@action("{train:train} stops reporting and asking by itself", "{train}不再自动报告位置和请求行车许可")
def stops_reporting(bench: Bench, train: str) -> None:
    """It still acknowledges, and sends what a later step orders."""
    _withhold_too(bench, train, ToTrack.POSITION_REPORT, ToTrack.MA_REQUEST)


@action("{train:train} stops asking by itself", "{train}不再自动请求行车许可")
def stops_asking(bench: Bench, train: str) -> None:
    """It still reports its position."""
    _withhold_too(bench, train, ToTrack.MA_REQUEST)


@action("{train:train} stops acknowledging", "{train}不再确认消息")
def stops_acknowledging(bench: Bench, train: str) -> None:
    """Neither messages nor emergency stops."""
    _withhold_too(bench, train, ToTrack.ACK, ToTrack.EMERGENCY_STOP_ACK)


@action("the driver of {train:train} confirms that the track ahead is free", "{train}的司机确认前方轨道空闲")
def confirms_track_free(bench: Bench, train: str) -> None:
    """The RBC must have asked. If the question shows only further on, the train moves up first."""
    actor = connected(bench, train)
    unit = actor.unit
    bench.rig.wait(lambda: unit.track_free_window)
    move_up_to_request(bench, actor)
    if not unit.is_asked_if_track_is_free:
        raise bench.witness.failure(
            f"the driver of {train} to be asked whether the track is free", "no such request"
        )
    unit.confirm_track_free()


@action("{train:train} sends a track-ahead-free confirmation unasked", "{train}在未收到请求时发送TAF确认")
def confirms_unasked(bench: Bench, train: str) -> None:
    """Not applicable if the RBC has sent its request already, which it may do early."""
    unit = connected(bench, train).unit
    if unit.track_free_window:
        raise NotApplicable(f"the RBC has asked {train} already")
    unit.radio.send(ToTrack.TRACK_AHEAD_FREE_GRANTED, unit.position())


@action("the driver of {train:train} confirms whenever asked", "{train}的司机对每次TAF请求均予确认")
def always_confirms(bench: Bench, train: str) -> None:
    """That the track ahead is free, from now on."""
    bench.actor(train).train.driver.confirms_track_free = True


@check("{train:train} is in {mode:mode} mode", "{train}处于{mode}模式")
def is_in_mode(bench: Bench, train: str, mode: Mode) -> None:
    """Now, or within the reaction time."""
    unit = bench.actor(train).unit
    if not bench.rig.wait(lambda: unit.mode is mode):
        raise bench.witness.failure(f"{train} in {mode.name} mode", f"it in {unit.mode.name} mode")


@then("{train:train} has stayed in full supervision", "{train}始终保持完全监控模式")
def stayed_supervised(bench: Bench, train: str) -> None:
    """Since the stimulus began."""
    unit = bench.actor(train).unit
    changes = [mode for at_s, mode in unit.mode_changes if at_s > bench.witness.window_s]
    if other := [mode for mode in (*changes, unit.mode) if mode is not Mode.FS]:
        raise bench.witness.failure(f"{train} to stay in full supervision", f"it was in {other[0].name} mode")
