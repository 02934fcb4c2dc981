"""The on-board unit against two scripted RBCs, which do only what a test tells them."""

from itertools import count
from random import Random

import pytest

from rbc_core.line import Direction as Way
from rbc_core.line import Position, bundled_line_path, load_line
from rbc_core.links import ID_RBC, KEY_BYTES, Identity, Key, RadioListener
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.radio import Direction, Level, Message, Mode, Packet, decode, encode, split_lrbg
from rbc_harness.trace import TraceRecorder
from rbc_stubs.train.odometry import Accuracy
from rbc_stubs.train.onboard import OnBoardUnit
from rbc_stubs.train.radio import RadioSettings
from rbc_stubs.train.session import Stage, TrainData
from rbc_stubs.train.track_data import POWERLESS, Zone
from rbc_stubs.train.train import Train
from rbc_stubs.world import Body, World

LINE = load_line(bundled_line_path())
KEY = Key(Random(1).randbytes(KEY_BYTES))
BORDER_M = 300
GROUP_BEFORE_BORDER_M = 15
AHEAD = {"Q_DIR": 2, "Q_SCALE": 1}


class ScriptedRbc:
    def __init__(self, runtime, name):
        self.identity = LINE.rbcs[name].identity
        self.address = runtime.reserve("127.0.0.1")
        self.heard, self._stamps = [], count(1)
        local = Identity(ID_RBC, self.identity)
        RadioListener(runtime, self.address, local, lambda engine: KEY, self._answer, Random(2)).start()

    @property
    def numbers(self):
        return [message.nid for message in self.heard]

    @property
    def reports(self):
        return [message.packet(0) for message in self.heard if message.nid == 136]

    def send(self, nid, *packets, lrbg=0xFFFFFF, **fields):
        header = {"T_TRAIN": next(self._stamps), "M_ACK": 0, "NID_LRBG": lrbg}
        self._call.send(encode(Message(nid, packets=list(packets), **header, **fields), Direction.TO_TRAIN))

    def _answer(self, call):
        self._call, call.on_data = call, self._hear
        call.accept()

    def _hear(self, data):
        self.heard.append(message := decode(data, Direction.TO_TRACK))
        answers = {155: (32, {"M_VERSION": 16}), 129: (8, {"T_TRAIN_ANSWERED": 0}), 156: (39, {})}
        if message.nid in answers:
            self.send(answers[message.nid][0], **answers[message.nid][1])


class Stand:
    """Distances are from where the train's front was placed."""

    def __init__(self, front, way=Way.DOWN):
        self.runtime = runtime = VirtualRuntime()
        self.first, self.second = ScriptedRbc(runtime, "RBC-CENTRE"), ScriptedRbc(runtime, "RBC-EAST")
        others = {self.second.identity: self.second.address}
        settings = RadioSettings(7, KEY, Identity(ID_RBC, self.first.identity), self.first.address, others)
        body = Body(World(LINE, runtime), front, way, 210)
        self.unit = OnBoardUnit(
            "train", runtime, body, settings, TrainData("1"), Accuracy(), TraceRecorder(runtime), Random(3)
        )
        self.unit.session.redials = False
        self.train = Train(runtime, self.unit)

    def register(self):
        self.unit.session.go_to(Stage.REGISTERED)
        self.runtime.run_for(2)
        self.tell(self.first, 3, *self.authority(3000))
        return self

    def tell(self, rbc, nid, *packets, **fields):
        rbc.send(nid, *packets, lrbg=self.unit.odometry.lrbg.nid, **fields)
        self.runtime.run_for(1)

    def distance(self, at_m):
        return round(at_m - self.unit.odometry.lrbg.at_m)

    def run_to(self, at_m):
        self.train.driver.stop_at_m = at_m
        self.unit.supervision.national = type(self.unit.supervision.national)(contact_s=1000)
        assert self.runtime.run_until(lambda: self.unit.body.odometer_m >= at_m - 0.5, 300)
        self.runtime.run_for(2)

    def authority(self, end_m):
        length = self.distance(end_m)
        untimed = dict.fromkeys(("V_LOA", "Q_SECTIONTIMER", "Q_ENDTIMER", "Q_DANGERPOINT", "Q_OVERLAP"), 0)
        return (
            Packet(15, **AHEAD, **untimed, T_LOA=1023, L_ENDSECTION=length),
            Packet(21, **AHEAD, gradients=[{"D_GRADIENT": 0, "Q_GDIR": 0, "G_A": 0}]),
            Packet(27, **AHEAD, speeds=[{"D_STATIC": 0, "V_STATIC": 60, "Q_FRONT": 0}]),
        )

    def handover(self, rbc):
        return Packet(131, **AHEAD, D_RBCTR=self.distance(BORDER_M), **naming(rbc))

    def level(self, level, at_m):
        entry = {"M_LEVELTR": level, "L_ACKLEVELTR": 0} | ({"NID_STM": 3} if level is Level.CTCS2 else {})
        return Packet(41, **AHEAD, D_LEVELTR=self.distance(at_m), levels=[entry])

    def conditions(self, from_m, length_m, kind):
        entry = {"D_TRACKCOND": self.distance(from_m), "L_TRACKCOND": length_m, "M_TRACKCOND": kind}
        return Packet(68, **AHEAD, Q_TRACKINIT=0, conditions=[entry])


def naming(rbc):
    nid_c, nid_rbc = split_lrbg(rbc.identity)
    return {"NID_C": nid_c, "NID_RBC": nid_rbc, "NID_RADIO": 0, "Q_SLEEPSESSION": 0}


def dismissal(rbc):
    return Packet(42, Q_DIR=2, Q_RBC=0, **naming(rbc))


@pytest.fixture
def stand():
    border = LINE.borders["EAST-D"].position
    return Stand(Position(border.track, border.at_m - BORDER_M)).register()


def test_with_two_radios_it_reports_to_both_and_changes_over_at_the_border(stand):
    unit, first, second = stand.unit, stand.first, stand.second
    stand.tell(first, 24, stand.handover(second))
    assert second.numbers[:3] == [155, 159, 129]
    stand.tell(second, 3, *stand.authority(5000))
    assert unit.contact(second.identity).radio.inbox[-1].message.nid == 3
    stand.run_to(BORDER_M - 100)
    assert (unit.supervising, round(unit.supervision.authority.end_m)) == (first.identity, 3000)
    stand.run_to(BORDER_M + 400)
    assert (unit.supervising, round(unit.supervision.authority.end_m)) == (second.identity, 5000)
    for rbc in (first, second):
        rears = [
            each["D_LRBG"] - GROUP_BEFORE_BORDER_M - each["L_DOUBTOVER"] - 210 for each in rbc.reports[-12:]
        ]
        assert any(0 <= rear_m < 10 for rear_m in rears)
    stand.tell(first, 16, NID_EM=0)
    stand.tell(first, 24, dismissal(first))
    assert (unit.mode, unit.session.stage, first.numbers[-1]) == (Mode.FS, Stage.OFF, 156)


def test_with_one_radio_it_calls_only_after_the_first_session(stand):
    stand.unit.radios = 1
    stand.tell(stand.first, 24, stand.handover(stand.second))
    stand.run_to(BORDER_M + 300)
    assert (stand.second.heard, stand.unit.supervising) == ([], stand.first.identity)
    stand.tell(stand.first, 24, dismissal(stand.first))
    assert stand.second.numbers[:4] == [155, 159, 129, 136]
    assert stand.unit.supervising == stand.second.identity


@pytest.mark.parametrize(("stage", "sent"), [(Stage.OFF, set()), (Stage.IN_SESSION, {155, 159})])
def test_the_call_can_be_held_back(stand, stage, sent):
    stand.unit.calls_as_far_as = stage
    stand.tell(stand.first, 24, stand.handover(stand.second))
    assert set(stand.second.numbers) - {136} == sent
    stand.unit.contact(stand.second.identity).session.go_to(Stage.REGISTERED)
    stand.runtime.run_for(1)
    assert 129 in stand.second.numbers and 157 not in stand.second.numbers


@pytest.mark.parametrize("by_packet", [42, 131])
def test_a_handover_order_can_be_withdrawn(stand, by_packet):
    stand.tell(stand.first, 24, stand.handover(stand.second))
    stand.tell(stand.first, 24, dismissal(stand.second) if by_packet == 42 else stand.handover(stand.first))
    assert (stand.unit.handover, stand.second.numbers[-1], stand.unit.radio.up) == (None, 156, True)


def test_a_mission_can_be_started_with_another_rbc():
    stand = Stand(Position("down", 105_000))
    stand.unit.contact(stand.second.identity).session.go_to(Stage.REGISTERED)
    stand.runtime.run_for(1)
    stand.tell(stand.second, 3, *stand.authority(1000))
    assert (stand.unit.mode, stand.first.heard, 157 in stand.second.numbers) == (Mode.FS, [], True)


@pytest.mark.parametrize(
    ("case", "outcome"),
    [
        ("authorised", (Level.CTCS3, Mode.FS)),
        ("no authority", (Level.CTCS3, Mode.TR)),
        ("told to stay", (Level.CTCS2, Mode.SN)),
        ("does not switch", (Level.CTCS2, Mode.SN)),
    ],
)
def test_entering_ctcs3(case, outcome):
    boundary = LINE.level_boundaries["WEST-D"]
    start_m = LINE.balise_groups[boundary.entry_call].position.at_m - 10
    stand, boundary_m = Stand(Position("down", start_m)), boundary.position.at_m - start_m
    unit = stand.unit
    unit.enter_level(Level.CTCS2)
    unit.enter_mode(Mode.SN)
    unit.switches_level = case != "does not switch"
    stand.run_to(20)
    assert stand.first.numbers[:3] == [155, 159, 129]
    order = stand.level(Level.CTCS3, boundary_m)
    if case == "no authority":
        stand.tell(stand.first, 24, order)
    else:
        stand.tell(stand.first, 3, *stand.authority(boundary_m + 2000), order)
    if case == "told to stay":
        stand.tell(stand.first, 24, stand.level(Level.CTCS2, boundary_m))
    assert unit.mode is Mode.SN
    stand.run_to(boundary_m + 0.4)
    assert (unit.level, unit.mode) == outcome
    assert (stand.first.reports[-1]["M_LEVEL"], stand.first.reports[-1]["M_MODE"]) == outcome


@pytest.mark.parametrize("ordered", [True, False])
def test_leaving_ctcs3_by_order_or_by_the_balise(ordered):
    stand = Stand(Position("up", LINE.level_boundaries["WEST-U"].position.at_m + 200), Way.UP).register()
    if ordered:
        stand.tell(stand.first, 24, stand.level(Level.CTCS2, 100))
    stand.run_to(150)
    assert (stand.unit.level is Level.CTCS2) == ordered
    stand.run_to(250)
    assert (stand.first.reports[-1]["M_LEVEL"], stand.unit.mode) == (Level.CTCS2, Mode.SN)


def test_in_a_radio_hole_it_loses_the_bearer_without_braking_and_calls_again(stand):
    unit = stand.unit
    stand.tell(stand.first, 24, stand.conditions(20, 600, 4))
    stand.train.driver.stop_at_m = 900
    stand.runtime.run_for(40)
    assert not unit.radio.in_call and not stand.train.contact_lost
    stand.runtime.run_for(20)
    assert unit.radio.up and len(unit.radio.calls) == 2 and stand.first.numbers.count(155) == 1


def test_track_conditions_replace_only_their_own_kind(stand):
    stand.tell(stand.first, 24, stand.conditions(1000, 400, 9))
    stand.tell(stand.first, 24, stand.conditions(800, 100, 4))
    stand.tell(stand.first, 24, stand.conditions(900, 400, 9))
    assert stand.unit.supervision.track.conditions_of(*POWERLESS) == [Zone(900, 1300, 9)]
    assert len(stand.unit.supervision.track.conditions) == 2


def test_after_a_trip_it_waits_for_the_rbc(stand):
    stand.unit.enter_mode(Mode.TR)
    stand.runtime.run_for(5)
    stand.tell(stand.first, 3, *stand.authority(1000))
    assert stand.unit.mode is Mode.PT and not stand.unit.start_after_trip()
    stand.tell(stand.first, 6)
    assert stand.unit.start_after_trip() and stand.first.reports[-1]["M_MODE"] == Mode.PT
