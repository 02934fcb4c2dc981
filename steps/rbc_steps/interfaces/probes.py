"""For each link, a test message on which the RBC must act, and the effect by which that shows."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from rbc_core.wire.ground.cbi import Authorities, CbiMessage, RawStates
from rbc_core.wire.ground.ctc import TextForDriver
from rbc_core.wire.ground.tsrs import TsrAction, TsrCommand, TsrReply, TsrStage
from rbc_core.wire.radio import BetweenRbcs, Message, Mode, ToTrain, TrackPacket
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import reach_full_supervision
from rbc_harness.bench.scene import LEAD, ON_BOUNDARY_M
from rbc_harness.verdicts import NotApplicable
from rbc_steps.authority import end_of, expect_held
from rbc_steps.extents import INSIDE_SECTION_M, Target, between
from rbc_steps.peers import THE_NEIGHBOUR
from rbc_steps.restrictions import new_restriction
from rbc_stubs.ground_peer import GroundPeer
from rbc_stubs.neighbour.transaction import Transaction
from rbc_stubs.recording import Received
from rbc_stubs.train.onboard import OnBoardUnit
from rbc_stubs.train.session import TrainData

RESTRICTION_KMH = 160
ANSWERS_TO_RECONNECT = 3


def reconnect(bench: Bench, unit: OnBoardUnit) -> None:
    """The RBC may have hung up over a faulty frame, or over the loss of a CBI."""
    if not unit.radio.up:
        unit.session.reconnect()
        bench.rig.wait(lambda: unit.radio.up, ANSWERS_TO_RECONNECT)
        bench.rig.runtime.run_for(bench.rig.patience_s)


class Probe(ABC):
    effect: str
    inbox: Sequence[Received[Any]]
    """Where the effect shows."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench

    @abstractmethod
    def is_effect(self, message: Any) -> bool: ...

    def take_back(self) -> None:  # noqa: B027
        """Undo the effect, so that the message could have it once more."""


class GroundProbe(Probe):
    peer: GroundPeer[Any]

    @abstractmethod
    def compose(self) -> object:
        """The message, under a new number or time stamp if it has one."""

    @contextmanager
    def sending(self) -> Iterator[None]:
        """What the peer and the train do around the message, however it is sent."""
        yield


class FreeSection(GroundProbe):
    """The report is false, so that no report before or after it can have the same effect."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        rig, scene = bench.rig, bench.scene
        self._actor = bench.actor()
        piece = scene.piece(scene.own_index + 2)
        assert piece.segment
        if piece.segment.is_route or piece.segment.cbi not in rig.cbis:
            raise NotApplicable("the 2nd section ahead is no block section of this RBC's")
        self._block, self._start_m = piece.segment.id, piece.from_m
        self.peer = rig.cbis[piece.segment.cbi]
        self.effect = f"an authority into {piece.name}, which only that report shows free"
        self.inbox = self._actor.train.reception.authorities
        rig.world.stray_occupations.add(piece.segment.circuits[0])
        self.take_back()

    def compose(self) -> CbiMessage:
        report = self.peer.last_sent(Authorities if self.bench.declaration.type == "A" else RawStates)
        if isinstance(report, Authorities):
            section = replace(report.sections[self._block], occupied=False)
            return replace(report, sections={**report.sections, self._block: section})
        assert isinstance(report, RawStates)
        return replace(report, blocks_occupied={**report.blocks_occupied, self._block: False})

    def is_effect(self, message: Any) -> bool:
        return end_of(self._actor, message) > self._start_m + ON_BOUNDARY_M

    def take_back(self) -> None:
        bench, unit = self.bench, self._actor.unit
        bench.rig.report_track()
        bench.rig.runtime.run_for(bench.rig.patience_s)
        if unit.mode is not Mode.FS:
            # An RBC may answer the occupation with an unconditional stop.
            reach_full_supervision(bench, self._actor)
            bench.rig.runtime.run_for(bench.rig.patience_s)
        bench.witness.stimulus_given()
        expected = "an authority short of the occupied section"
        expect_held(bench, LEAD, expected, lambda held: not self.is_effect(held))

    @contextmanager
    def sending(self) -> Iterator[None]:
        """The true reports pause for as long as the RBC will not miss them, so that it has time to act."""
        conduct, declared = self.peer.conduct, self.bench.declaration
        cycle_s = self.peer.link.settings.sai.cycle_s
        reconnect(self.bench, self._actor.unit)
        conduct.silent = True
        try:
            yield
            self._actor.unit.request_authority()
            pause_s = min(self.bench.rig.patience_s, declared.cbi_timeout_s - 3 * cycle_s)
            self.bench.rig.runtime.run_for(max(pause_s, 0.0))
        finally:
            conduct.silent = False


class Verification(GroundProbe):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.peer, piece = bench.rig.tsrs, bench.scene.piece(bench.scene.own_index + 1)
        extent = between(bench, piece.from_m + INSIDE_SECTION_M, piece.to_m - INSIDE_SECTION_M)
        self._restriction = new_restriction(bench, RESTRICTION_KMH, Target(piece.name, lambda _: extent))
        self.effect = f"an answer to the command to verify restriction {self._restriction.number}"
        self.inbox = self.peer.inbox

    def compose(self) -> TsrCommand:
        return TsrCommand(TsrAction.SET, TsrStage.VERIFY, self._restriction)

    def is_effect(self, message: Any) -> bool:
        return isinstance(message, TsrReply) and message.number == self._restriction.number


class Text(GroundProbe):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.peer, self._unit = bench.rig.ctc, bench.actor().unit
        self.effect = "CTC's text at the train"
        self.inbox = self._unit.radio.inbox
        self._text = ""
        self._command = 0xF000

    def compose(self) -> TextForDriver:
        self._command += 1
        self._text = f"TEST{self._command}"
        return TextForDriver(self._command, self._unit.engine, self._text)

    def is_effect(self, message: Any) -> bool:
        return any(self._text in packet.text for packet in message.all_packets(TrackPacket.PLAIN_TEXT))


class PreAnnouncement(GroundProbe):
    """Of a train that is still too far away to call."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        rig, line = bench.rig, bench.line
        self.peer = self._neighbour = rig.neighbours[bench.rng.choice(THE_NEIGHBOUR.on(bench)).name]
        sides = {rig.setup.rbc, self.peer.name}
        border = next(each for each in line.borders.values() if {each.up_side, each.down_side} == sides)
        self._transaction = Transaction(rig.next_engine(), line.balise_groups[border.group].nid_lrbg)
        self._stamp: int | None = None
        self.effect = f"the acknowledgement of {self.peer.name}'s pre-announcement"
        self.inbox = self.peer.inbox
        rig.undo.append(self.take_back)

    def compose(self) -> Message:
        if self._stamp is not None:
            self.take_back()
        conduct, data = self._neighbour.conduct, TrainData("1234").packet()
        usual, conduct.silent = conduct.silent, True
        message = self._neighbour.tell(
            BetweenRbcs.PRE_ANNOUNCEMENT, self._transaction, data, ack=True, M_MODE=Mode.FS
        )
        conduct.silent, self._stamp = usual, message["T_RBC"]
        return message

    def is_effect(self, message: Any) -> bool:
        return bool(message.nid == BetweenRbcs.ACK and message["T_RBCACK"] == self._stamp)

    def take_back(self) -> None:
        self._neighbour.cancel(self._transaction)


class TrainDataProbe(Probe):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.unit = bench.actor().unit
        self.effect = "the acknowledgement of the train data"
        self.inbox = self.unit.radio.inbox

    def is_effect(self, message: Any) -> bool:
        return bool(message.nid == ToTrain.TRAIN_DATA_ACK)


PROBES: dict[tuple[str, str], Callable[[Bench], Probe]] = {
    ("a CBI", "联锁"): FreeSection,
    ("the TSRS", "TSRS"): Verification,
    ("CTC", "CTC"): Text,
    ("a neighbour", "相邻RBC"): PreAnnouncement,
    ("the train", "列车"): TrainDataProbe,
}
