"""What the RBC's messages measure from, and whether what they measure agrees with the line."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from rbc_core.line import Step
from rbc_core.wire.radio import UNKNOWN_LRBG, Message, Packet, ToTrack, ToTrain
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import drive_or_fail, reach_full_supervision
from rbc_harness.bench.scene import Actor
from rbc_harness.monitors import watch
from rbc_harness.monitors.radio.references import group_name, measures, way_name
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.connections import connected
from rbc_steps.held_restrictions import restrictions_in, restricts, warranted_restrictions
from rbc_steps.kinds import action
from rbc_steps.messages import summary
from rbc_steps.neutral_sections import neutral_sections, powerless_in
from rbc_steps.roles.line_features import LONE_BALISE
from rbc_steps.survey import ROUNDING_M, WIDEST_MARGIN_M, Located, Survey, overlap, stretch, widened
from rbc_stubs.recording import Received
from rbc_stubs.train.track_data import Reference, TrackDescription, Zone, covers, read_authority

BEYOND_BALISE_M = 20


@action("{train:train} tries to gain full supervision", "{train}尝试进入完全监控模式")
def tries_for_supervision(bench: Bench, train: str) -> None:
    """As when it is brought into it, but a later step judges the outcome."""
    with suppress(Failure):
        reach_full_supervision(bench, bench.actor(train))


@action("{train:train} runs over the lone balise without linking", "{train}在无链接信息的情况下越过单应答器")
def runs_over_lone_balise(bench: Bench, train: str) -> None:
    """It cannot tell which way it passed, so it reports two groups. It is about to stop just beyond."""
    actor = bench.actor(train)
    unit, conduct, balise_m = actor.unit, actor.unit.radio.conduct, LONE_BALISE.on(bench)
    # Any linking that the RBC has sent would give the direction away in the report at the balise.
    withhold, conduct.withhold = conduct.withhold, lambda message: actor.front_m >= balise_m
    drive_or_fail(bench, actor, balise_m + BEYOND_BALISE_M, until_m=balise_m + ROUNDING_M)
    conduct.withhold = withhold
    if len(unit.odometry.fixes) < 2:
        raise Inconclusive(f"{train} has not passed two balise groups")
    unit.odometry.fixes[-1].oriented = False
    unit.report_position()


def _alter_packets(actor: Actor, alter: Callable[[Packet], Packet]) -> None:
    actor.unit.radio.conduct.alter = lambda message: message.replace(packets=[*map(alter, message.packets)])


@action("{train:train} reports that it faces the other way", "{train}报告其朝向相反")
def reports_other_way(bench: Bench, train: str) -> None:
    """From the same place, as after a change of cab. So do its later reports."""
    actor = bench.actor(train)

    def turned(packet: Packet) -> Packet:
        facing = packet.get("Q_DIRLRBG")
        return packet.replace(Q_DIRLRBG=1 - facing) if facing in (0, 1) else packet

    _alter_packets(actor, turned)
    actor.unit.report_position()


choice_type(
    "previous_group",
    {
        ("no group", "未知应答器组"): lambda lrbg: UNKNOWN_LRBG,
        ("the same group", "同一应答器组"): lambda lrbg: lrbg,
    },
)


@given(
    "{train:train} names {previous:previous_group} as the one before its last",
    "{train}将{previous}报告为其LRBG之前的应答器组",
)
def names_previous_group(bench: Bench, train: str, previous: Callable[[int], int]) -> None:
    """In each report from two groups, until it sends valid messages again."""

    def falsified(packet: Packet) -> Packet:
        return packet.replace(NID_PRVBG=previous(packet["NID_LRBG"])) if "NID_PRVBG" in packet else packet

    _alter_packets(bench.actor(train), falsified)


@then(
    "{train:train} is assigned the co-ordinate system of its last balise group", "{train}被分配其LRBG的坐标系"
)
def assigned_coordinates(bench: Bench, train: str) -> None:
    """Message 45 names that group, and says which way the train passed it according to the line data."""
    actor, witness = connected(bench, train), bench.witness
    lrbg = actor.unit.odometry.lrbg
    fix = Survey(bench).fix(lrbg.nid) if lrbg else None
    if fix is None:
        raise Inconclusive(f"{train} has no LRBG on the site")
    passed = group_name(bench.line, fix.nid)
    expected = f"{train} to be told that it passed {passed} in its {way_name(fix.facing)} direction"
    inbox = actor.unit.radio.inbox

    def assigns(received: Received[Message]) -> bool:
        return received.message.nid == ToTrain.COORDINATE_ASSIGNMENT

    found = witness.expect(
        expected, witness.first(inbox, assigns), lambda: "no co-ordinate system assignment"
    )
    named, facing = found.message["NID_LRBG"], found.message["Q_ORIENTATION"]
    if found.refusal or (named, facing) != (fix.nid, fix.facing):
        seen = found.refusal or f"{group_name(bench.line, named)} in its {way_name(facing)} direction"
        raise witness.failure(expected, seen, found)


@then(
    "every location sent to {train:train} is measured from the LRBG that it last reported",
    "发给{train}的位置均以其最近报告的LRBG为基准",
)
def from_reported_group(bench: Bench, train: str) -> None:
    """Since the stimulus began, before which the train stood and reported. There must be at least one."""
    actor, witness = bench.actor(train), bench.witness
    witness.await_answers()
    lrbg = actor.unit.odometry.lrbg
    sent = [
        each
        for each in actor.unit.radio.inbox
        if each.frame > witness.window_frame and measures(each.message)
    ]
    if lrbg is None or not sent:
        raise Inconclusive(f"{train} was sent no location")
    for received in sent:
        if (named := received.message["NID_LRBG"]) != lrbg.nid:
            seen = f"{summary(received.message)} from {group_name(bench.line, named)}"
            raise witness.failure(f"locations from {group_name(bench.line, lrbg.nid)}", seen, received)


@then("that acknowledgement quotes the train data of {train:train}", "该确认消息对应{train}的列车数据")
def quotes_train_data(bench: Bench, train: str) -> None:
    """By the time stamp of the latest message 129."""
    found, radio = bench.witness.latest_match, bench.actor(train).unit.radio
    stamps = [message["T_TRAIN"] for message in radio.sent if message.nid == ToTrack.TRAIN_DATA]
    if not (stamps and found and found in radio.inbox and found.message.nid == ToTrain.TRAIN_DATA_ACK):
        raise Inconclusive("the step before found no acknowledgement of train data")
    if (quoted := found.message["T_TRAIN_ANSWERED"]) != stamps[-1]:
        raise bench.witness.failure(f"the time stamp {stamps[-1]} quoted", f"{quoted}", found)


def refuse_bold_data(bench: Bench) -> None:
    """Directions, profiles and linking, as the monitors judge them."""
    for found in watch(bench.record()):
        if found.clause == "6.13.5":
            raise Failure(found.expected, found.seen, found.at_s, found.frame)


class Comparison:
    """One train's messages against the line, from its front on, in what the monitors leave alone."""

    def __init__(self, bench: Bench, actor: Actor) -> None:
        self._bench = bench
        self._actor = actor
        self._survey = survey = Survey(bench)
        self._speeds = bench.line.speeds_on(survey.track, bench.scene.site.segments)
        self._gradients = bench.line.gradients_on(survey.track)
        self._ends_m = list(bench.scene.boundaries_m())
        self._slack_m = max(bench.tolerance.distance_m, ROUNDING_M)
        self._known_m = survey.track.length_m
        self._reach_m = bench.scene.site.path.length_m

    def faults(self, received: Received[Message], warranted: list[Zone]) -> Iterator[str]:
        message = received.message
        fix = self._survey.fix(message["NID_LRBG"])
        if fix is None:
            yield f"it measures from {group_name(self._bench.line, message['NID_LRBG'])}, off the train's way"
            return
        reference = Reference.of(message, fix)
        to_m = self._reach_m
        if authority := read_authority(message, reference):
            to_m = authority.end_m
            if not any(-ROUNDING_M <= end_m - to_m <= self._slack_m for end_m in self._ends_m):
                yield f"the authority ends at {self._bench.scene.describe(to_m)}"
        description = TrackDescription()
        description.read(message, reference)
        yield from self._profile("km/h", description.speeds, self._speeds, to_m)
        yield from self._profile("per mille", description.gradients, self._gradients, to_m)
        located = Located(received, reference)
        restrictions = [zone for _, zone in restrictions_in(located) if restricts(self._bench, zone)]
        yield from self._zones("a restriction", restrictions, warranted, to_m)
        neutral = neutral_sections(self._bench, self._survey)
        yield from self._zones("a powerless section", list(powerless_in(located)), neutral, to_m)

    def _profile(self, unit: str, sent: list[Zone], true: Sequence[Step], to_m: float) -> Iterator[str]:
        """Steps may be merged at the lower value, but not below any that the line has."""
        lowest = min((step.value for step in true if step.from_m < to_m + WIDEST_MARGIN_M), default=0)
        for zone in sent:
            from_m, until_m = max(zone.from_m, self._actor.front_m), min(zone.to_m, to_m, self._known_m)
            if until_m - from_m > self._slack_m and zone.value <= lowest - 1:
                where = stretch(self._bench, from_m, until_m)
                yield f"it gives {zone.value:g} {unit} {where}, where the line has at least {lowest:g}"

    def _zones(self, name: str, sent: list[Zone], true: list[Zone], to_m: float) -> Iterator[str]:
        generous = [widened(zone, WIDEST_MARGIN_M) for zone in true]
        for zone in sent:
            if overlap(zone, self._actor.front_m, to_m):
                ahead = max(zone.from_m, self._actor.front_m), min(zone.to_m, to_m)
                if not covers(generous, *ahead):
                    yield f"it puts {name} {stretch(self._bench, zone.from_m, zone.to_m)}"


@then(
    "all that {train:train} was sent agrees with the line, measured from each message's own LRBG",
    "以各消息自身的LRBG为基准，发给{train}的数据均与线路一致",
)
def agrees_with_line(bench: Bench, train: str) -> None:
    """Directions, the authority's end, speeds, gradients, linking, restrictions and neutral sections."""
    actor = bench.actor(train)
    bench.witness.await_answers()
    sent = [received for received in actor.unit.radio.inbox if measures(received.message)]
    if not sent:
        raise Inconclusive(f"{train} was sent no location")
    refuse_bold_data(bench)
    comparison = Comparison(bench, actor)
    for received in sent:
        for fault in comparison.faults(received, warranted_restrictions(bench)):
            seen = f"{summary(received.message)}: {fault}"
            raise bench.witness.failure(f"every message to {train} to agree with the line", seen, received)
