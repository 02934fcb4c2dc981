"""Steps for the trains of free-running traffic."""

from enum import Enum, auto
from functools import partial
from random import Random

from rbc_core.line import Direction, Path, Segment
from rbc_core.wire.radio import Level, Mode
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import NotApplicable
from rbc_harness.vocabulary import choice_type
from rbc_steps.free_running.crew import Crew, Mishap
from rbc_steps.free_running.lookout import stopping_way, track_under
from rbc_steps.free_running.railway import Railway, named
from rbc_steps.kinds import action
from rbc_steps.roles import Duration
from rbc_stubs.train.odometry import PositionStatus
from rbc_stubs.train.session import TrainData

DOUBLE_UNIT_M = 420


class Start(Enum):
    PLAIN = auto()
    ON_SIGHT = auto()
    INVALID_POSITION = auto()
    NO_POSITION = auto()
    ONE_RADIO = auto()
    DOUBLE_UNIT = auto()


STARTS = {
    ("in stand-by", "以待机模式"): Start.PLAIN,
    ("on sight", "以目视模式"): Start.ON_SIGHT,
    ("with an invalid position", "以无效位置"): Start.INVALID_POSITION,
    ("with no position", "以未知位置"): Start.NO_POSITION,
    ("with one radio", "以单电台"): Start.ONE_RADIO,
    ("as a double unit", "以重联编组"): Start.DOUBLE_UNIT,
}
MISHAPS = {
    ("has no radio", "无线中断"): Mishap.NO_RADIO,
    ("has no radio, unknown to the RBC,", "无线中断且RBC未察觉"): Mishap.DEAD_BEARER,
    ("sends nothing", "不发送任何消息"): Mishap.SILENT,
    ("acknowledges nothing", "不确认任何消息"): Mishap.NO_ACKNOWLEDGEMENTS,
    ("is stopped by CTC", "被CTC紧急停车"): Mishap.STOPPED_BY_CTC,
    ("has its handovers cancelled by the neighbour", "的移交被相邻RBC取消"): Mishap.REFUSED_BY_NEIGHBOUR,
    ("is held by its driver", "由司机停车"): Mishap.HELD,
    ("is switched off", "停车断电"): Mishap.SWITCHED_OFF,
    ("is out of service", "停车并结束任务"): Mishap.OUT_OF_SERVICE,
    ("wants to shunt", "停车并请求调车"): Mishap.SHUNTING,
    ("is driven in CTCS-2", "人工转为CTCS-2级运行"): Mishap.IN_CTCS2,
    ("is driven on sight", "人工转为目视运行"): Mishap.ON_SIGHT,
}
choice_type("start", STARTS)
choice_type("mishap", MISHAPS)


def segment_named(bench: Bench, name: str, direction: Direction) -> Segment:
    segments = {each.id: each for each in bench.line.segments if each.direction is direction}
    return named(bench, f"{direction} block section or route", segments, name)


@action(
    "train {number:int} starts {start:start} in {section:text}, "
    "{metres:int} m before its {direction:way} end",
    "{number}号车在{section}内距{direction}端{metres} m处{start}启动",
)
def starts(bench: Bench, number: int, start: Start, section: str, metres: int, direction: Direction) -> None:
    """From now on it drives itself, and starts a new mission when it must. It does not appear where another
    train stands or may run, nor in a station's throat."""
    rig, railway = bench.rig, bench.kept(Railway)
    segment = segment_named(bench, section, direction)
    if not 0 < metres < segment.length_m:
        raise NotApplicable(f"{section} has no place {metres} m before its end")
    front = segment.path.position_at(segment.length_m - metres)
    length_m = DOUBLE_UNIT_M if start is Start.DOUBLE_UNIT else TrainData.length_m
    place = rig.world.walk(front, direction.opposite, length_m)
    engines_left = len(railway.crews) < len(rig.setup.file.radio.engines)
    if number in railway.crews or not engines_left or not _is_vacant(bench, place):
        rig.recorder.note("bench", f"has no room for train {number}")
        return
    # Its odometry depends on the step alone, so a file runs alike under any id and seed.
    rng, usual_m = Random(f"{number} {section}"), rig.train_length_m
    rig.train_length_m = length_m
    train = rig.add_train(f"train {number}", rig.radio_settings(rig.next_engine()), front, direction, rng)
    rig.train_length_m = usual_m
    crew = railway.crews[number] = Crew(rig, train)
    unit = train.unit
    unit.radios = 1 if start is Start.ONE_RADIO else 2
    if start is Start.NO_POSITION:
        unit.odometry.forget()
    elif start is Start.INVALID_POSITION and unit.odometry.lrbg:
        unit.odometry.status = PositionStatus.INVALID
    crew.start_mission()
    if start is Start.ON_SIGHT and unit.level is Level.CTCS3:
        unit.enter_mode(Mode.OS)


def _is_vacant(bench: Bench, place: Path) -> bool:
    world, line = bench.rig.world, bench.line
    circuits = {circuit.id for _, _, circuit in line.circuits_on(place)}
    for points in line.points.values():
        if (circuit := line.circuit_at(points.position, points.facing)) and circuit.id in circuits:
            return False
    for train in bench.rig.trains:
        body, held = train.unit.body, train.unit.supervision.authority
        taken = [track_under(world, body), stopping_way(world, body)]
        if held:
            taken.append(world.walk(body.front, body.direction, max(held.end_m - body.odometer_m, 0)))
        if any(place.overlaps(each.spans) for each in taken):
            return False
    return True


@action("train {number:int} {mishap:mishap} for {duration:duration}", "{number}号车{mishap}，持续{duration}")
def suffers(bench: Bench, number: int, mishap: Mishap, duration: Duration) -> None:
    """For what is done at a stand, its driver brakes first. Nothing happens if there is no such train."""
    railway, ctc = bench.kept(Railway), bench.rig.ctc
    if not (crew := railway.crews.get(number)):
        return
    what, duration_s = (number, mishap), duration(bench.declaration)
    if mishap is not Mishap.STOPPED_BY_CTC:
        crew.mishaps.add(mishap)
        railway.keep_up(what, duration_s, partial(crew.mishaps.discard, mishap))
    elif "emergency_stop" in bench.declaration.functions and ctc.link.up and not ctc.conduct.silent:
        ctc.stop_train(crew.unit.engine)
        lift = partial(ctc.lift_stop, crew.unit.engine)
        railway.keep_up(what, duration_s, lift, may_end=lambda: ctc.link.up and not ctc.conduct.silent)
