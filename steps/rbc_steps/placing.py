"""Choosing a site, and putting trains on it."""

from dataclasses import replace

from rbc_core.line import Direction
from rbc_core.wire.radio import Level
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import STANDS_BEFORE_BOUNDARY_M, reach, reach_full_supervision
from rbc_harness.bench.scene import LEAD, Actor
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type, given
from rbc_steps.kinds import action
from rbc_steps.roles import Spot, Where
from rbc_stubs.train.odometry import EXACT, Accuracy, PositionStatus
from rbc_stubs.train.session import Stage

FIRST_GROUP_OF_FIRST_STATION = 257
SHORT_OF_GROUP_M = 100


choice_type("way", {("down", "下行"): Direction.DOWN, ("up", "上行"): Direction.UP})
choice_type(
    "position",
    {
        ("valid", "有效"): PositionStatus.VALID,
        ("invalid", "无效"): PositionStatus.INVALID,
        ("unknown", "未知"): PositionStatus.UNKNOWN,
    },
)


@given("trains run in the {direction:way} direction", "列车{direction}运行")
def running_direction(bench: Bench, direction: Direction) -> None:
    """Put it before the first train. Without it the seed picks a site in either direction."""
    if bench.site:
        raise Inconclusive("the direction must be given before the first train is placed")
    bench.site_direction = direction


@given("a train standing {where:site}", "一列列车{where}，尚未呼叫RBC")
def train_standing(bench: Bench, where: Where) -> Actor:
    """It is in stand-by, 100 m before the end of its section, and has not called the RBC."""
    scene = bench.choose_site(where.find(bench.sites), where.name)
    own = scene.piece(scene.own_index)
    return scene.place(LEAD, own.to_m - min(STANDS_BEFORE_BOUNDARY_M, (own.to_m - own.from_m) / 2))


@given("a registered train {where:site}", "一列已注册的列车{where}")
def registered_train(bench: Bench, where: Where) -> None:
    """It is in stand-by, and the RBC has acknowledged its train data."""
    reach(bench, train_standing(bench, where), Stage.REGISTERED)


@given("a train in full supervision {where:site}", "一列完全监控模式的列车{where}")
def supervised_train(bench: Bench, where: Where) -> None:
    """It stands still. No route is set."""
    reach_full_supervision(bench, train_standing(bench, where))


@action("{train:train} stands {spot:spot}", "{train}停在{spot}")
def train_stands(bench: Bench, train: str, spot: Spot) -> None:
    """Places a further train, or moves one that has not yet called the RBC."""
    bench.scene.place(train, spot.on(bench))


@action("{train:train} stands undetected {spot:spot}", "{train}停在{spot}且轨道电路未检测到")
def train_stands_undetected(bench: Bench, train: str, spot: Spot) -> None:
    """The track under it never shows occupied."""
    bench.scene.place(train, spot.on(bench), shunts_track=False)


@given("{train:train} has exact odometry", "{train}的测距无误差")
def exact_odometry(bench: Bench, train: str) -> None:
    """No error and a confidence of 2 m, for scenarios on both sides of a distance."""
    bench.actor(train).unit.odometry.accuracy = EXACT


@given("the odometry of {train:train} over-reads", "{train}的测距偏大")
def over_reading(bench: Bench, train: str) -> None:
    """By 1 %, within its confidence interval. Each balise group sets its position back."""
    bench.actor(train).unit.odometry.accuracy = Accuracy(error=0.01)


@given("the clock of {train:train} wraps round in {seconds:number} s", "{train}的时钟将在{seconds} s后翻转")
def clock_wraps(bench: Bench, train: str, seconds: float) -> None:
    """T_TRAIN then starts again from 0. For a train that has not yet called the RBC."""
    unit = bench.actor(train).unit
    if unit.radio.calls:
        raise Inconclusive(f"{train} has called the RBC, so its clock cannot be set")
    unit.clock.wrap_in(seconds)


@given("the stored position of {train:train} is {status:position}", "{train}存储的位置{status}")
def stored_position(bench: Bench, train: str, status: PositionStatus) -> None:
    """An invalid position still names a balise group; an unknown one does not."""
    odometry = bench.actor(train).unit.odometry
    if status is PositionStatus.UNKNOWN:
        odometry.forget()
    odometry.status = status


@given(
    "{train:train} has changed ends, so that its last balise group lies ahead of it",
    "{train}已换端，其LRBG位于列车前方",
)
def changed_ends(bench: Bench, train: str) -> None:
    """It came the other way, and now stands 100 m short of a group in its section. It has not yet called."""
    scene = bench.scene
    own = scene.piece(scene.site.index_at(bench.actor(train).front_m))
    groups = bench.line.groups_on(scene.site.path)
    inside = [each for each in groups if own.from_m + SHORT_OF_GROUP_M < each[0] < own.to_m]
    if not inside:
        raise NotApplicable(f"{own.name} has no balise group with room for a train's front before it")
    at_m, group = inside[-1]
    odometry = scene.place(train, at_m - SHORT_OF_GROUP_M).unit.odometry
    odometry.forget()
    odometry.pass_group(SHORT_OF_GROUP_M, group, linked=True)


@action("{train:train} reads a balise group that is not on the line", "{train}读到不属于本线路的应答器组")
def foreign_group(bench: Bench, train: str) -> None:
    """The group becomes its LRBG, in a region that the line does not use."""
    unit = bench.actor(train).unit
    groups = bench.line.balise_groups.values()
    used = {group.nid_c for group in groups}
    region = next(nid_c for nid_c in range(9, 1024) if nid_c % 8 and nid_c not in used)
    foreign = replace(next(iter(groups)), nid_c=region, nid_bg=FIRST_GROUP_OF_FIRST_STATION)
    unit.odometry.pass_group(unit.body.odometer_m, foreign, linked=True)
    unit.report_position()


@given("{train:train} is in CTCS-2", "{train}处于CTCS-2等级")
def in_ctcs2(bench: Bench, train: str) -> None:
    """For a train that has not yet called the RBC."""
    bench.actor(train).unit.enter_level(Level.CTCS2)


@action("{train:train} is taken off the line", "{train}撤离线路")
def taken_off(bench: Bench, train: str) -> None:
    """It no longer occupies the track. End its mission first."""
    bench.actor(train).unit.body.remove()
    bench.rig.report_track()
