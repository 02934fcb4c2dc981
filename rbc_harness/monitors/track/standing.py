"""The MAs that the device gave, and for how long each stood. Use `record.derived(authorities_of)`."""

import math
from collections import defaultdict

from rbc_core.declaration import TYPE_B_DEREGISTRATION_S as TYPE_B_DEREGISTRATION_S  # released here
from rbc_core.line import PointPosition, Position
from rbc_core.wire.ground.ctc import TrainChange, TrainEvent
from rbc_core.wire.radio import BetweenRbcs, Message, Mode, ToTrack, ToTrain, TrackPacket
from rbc_harness.monitors.base import Observation, Record
from rbc_harness.monitors.track.authority import BOTH_DIRECTIONS, Authority, Reach, Section, lay, length_of
from rbc_harness.monitors.track.ground import Ground
from rbc_harness.monitors.track.trains import NOMINAL, Heard, Report, Train, trains_of
from rbc_stubs.events import LinkDown

MA_MESSAGES = (ToTrain.MOVEMENT_AUTHORITY, ToTrain.SHIFTED_MOVEMENT_AUTHORITY)
NEWER_MA, UEM = "a newer MA", "unconditional emergency stop"
STOP_IGNORED = 1
"""Q_EMERGENCYSTOP."""
END_SESSION = 0
"""Q_RBC."""
_ENDED_BY_TRAIN: dict[int, str] = {
    ToTrack.END_OF_MISSION: "end of mission",
    ToTrack.SESSION_END: "session end",
    ToTrack.START_OF_MISSION_REPORT: "start of mission",
}


def authorities_of(record: Record) -> dict[str, list[Authority]]:
    """By the train's name, in order. An MA that cannot be laid on the line only ends the one before."""
    news: dict[int, list[Observation]] = defaultdict(list)
    for observation in record.observations:
        content = observation.content
        if isinstance(content, TrainEvent) and content.change is TrainChange.DEREGISTERED:
            news[content.engine].append(observation)
        elif (
            isinstance(content, Message) and content.nid == BetweenRbcs.TAKING_OVER and observation.from_peer
        ):
            news[content["NID_ENGINE"]].append(observation)
    return {
        name: _Follower(record, train).follow(news[train.engine])
        for name, train in record.derived(trains_of).items()
    }


class _Follower:
    """An MA counts from when the device sends it, whether or not the train takes it."""

    def __init__(self, record: Record, train: Train) -> None:
        self._record = record
        self._train = train
        self._given: list[Authority] = []
        self._standing: Authority | None = None
        self._report: Report | None = None
        self._passed: dict[str, PointPosition] = {}
        self._stops: dict[int, Position] = {}
        self._kept_m = math.inf
        self._proposals: dict[int, Heard] = {}
        self._heard_s = 0.0

    def follow(self, news: list[Observation]) -> list[Authority]:
        reports = {(report.at_s, report.frame): report for report in self._train.reports}
        for at_s, frame, peer, from_peer, content in sorted(
            [*self._train.observations, *news], key=lambda each: each[:2]
        ):
            self._lapse_by(at_s)
            if peer != self._train.name:
                self._end(at_s, "deregistration" if isinstance(content, TrainEvent) else "handover")
            elif isinstance(content, LinkDown) and content.by_far_end:
                self._end(at_s, "release of the connection")
            elif isinstance(content, Message) and from_peer:
                self._heard_s = at_s
                if report := reports.get((at_s, frame)):
                    self._take_report(report)
                self._from_train(Heard(at_s, frame, content))
            elif isinstance(content, Message):
                self._to_train(Heard(at_s, frame, content))
        self._lapse_by(self._record.end_s)
        return self._given

    def _lapse_by(self, now_s: float) -> None:
        """6.3.2.2, 6.3.2.3, as CTC may not be there to be told."""
        after_s = self._record.declaration.deregisters_after_s
        if self._standing and (lapses_s := self._heard_s + after_s - self._record.tolerance_s) < now_s:
            self._end(max(lapses_s, self._standing.at_s), "deregistration")

    def _take_report(self, report: Report) -> None:
        before, self._report = self._report, report
        if report.mode in (Mode.TR, Mode.PT):
            self._end(report.at_s, "trip")
        elif (
            before and (before.level, before.mode) != (report.level, report.mode) and not report.is_supervised
        ):
            self._end(report.at_s, "mode change" if before.level == report.level else "level change")
        if before and before.place and report.place and before.place.direction is not report.place.direction:
            self._passed.clear()

    def _from_train(self, heard: Heard) -> None:
        at_s, _, message = heard
        if cause := _ENDED_BY_TRAIN.get(message.nid):
            self._end(at_s, cause)
        elif message.nid == ToTrack.EMERGENCY_STOP_ACK and message["Q_EMERGENCYSTOP"] == STOP_IGNORED:
            if self._stops.pop(message["NID_EM"], None) is not None:
                self._cut(at_s)
        elif message.nid == ToTrack.SHORTEN_MA_GRANTED and message["T_TRAIN_ANSWERED"] in self._proposals:
            self._shorten(at_s, self._proposals.pop(message["T_TRAIN_ANSWERED"]))

    def _to_train(self, heard: Heard) -> None:
        at_s, _, message = heard
        if message.nid in MA_MESSAGES:
            self._give(heard)
        elif message.nid == ToTrain.SHORTEN_MA_REQUEST:
            self._proposals[message["T_TRAIN"]] = heard
        elif message.nid == ToTrain.UNCONDITIONAL_EMERGENCY_STOP:
            self._end(at_s, UEM)
        elif message.nid == ToTrain.CONDITIONAL_EMERGENCY_STOP:
            self._stop(at_s, message)
        elif message.nid == ToTrain.EMERGENCY_STOP_REVOCATION and message["NID_EM"] in self._stops:
            # The cut outlasts the stop, whose number is free again.
            self._keep_cut(self._stop_m(self._stops.pop(message["NID_EM"])))
        if self._is_dismissal(message):
            self._end(at_s, "session end")

    def _is_dismissal(self, message: Message) -> bool:
        device = self._record.line.rbcs[self._record.rbc]
        return any(
            (order["Q_RBC"], order["NID_C"], order["NID_RBC"]) == (END_SESSION, device.nid_c, device.nid_rbc)
            for order in message.all_packets(TrackPacket.SESSION_MANAGEMENT)
        )

    def _give(self, heard: Heard) -> None:
        self._end(heard.at_s, NEWER_MA)
        line, place = self._record.line, self._report.place if self._report else None
        self._note_points_passed()
        if group := line.group(heard.message["NID_LRBG"]):
            ground, facing = self._record.derived(Ground), place.direction if place else None
            if authority := lay(line, ground, heard, group, facing, self._passed):
                authority.train = self._train
                self._standing = authority
                self._given.append(authority)
                if self._stops:  # The train takes no MA until they are revoked.
                    self._cut(heard.at_s)

    def _note_points_passed(self) -> None:
        """They may since have been thrown for another train."""
        last = self._given[-1] if self._given else None
        if last and self._report and (front_m := last.offset_of(self._report.place)) is not None:
            for section in last.sections:
                if section.from_m < front_m and self._ran_over(last, section, self._report.at_s):
                    self._passed.update(section.segment.points)

    def _ran_over(self, authority: Authority, section: Section, by_s: float) -> bool:
        """Not over a route that was released ahead of the train, which may then have taken another."""
        route, ground = section.segment, authority.ground
        if not route.is_route or ground.locked_until_s(route, authority.at_s) < 0:
            return False
        later = self._train.reports_during(ground.locked_until_s(route, by_s), by_s)[1:]
        fronts_m = (authority.offset_of(report.place) for report in later)
        return all(front_m is None or front_m > section.from_m for front_m in fronts_m)

    def _offset_of(self, message: Message, q_dir: int, distance_m: float) -> float | None:
        """On the standing MA, of a place that a later message names."""
        authority, group = self._standing, self._record.line.group(message["NID_LRBG"])
        if authority is None or group is None:
            return None
        if q_dir != BOTH_DIRECTIONS and (q_dir == NOMINAL) != (authority.direction is group.nominal):
            return None
        group_m = authority.offset_of_group(group)
        return None if group_m is None else group_m + distance_m

    def _stop(self, at_s: float, message: Message) -> None:
        stop_m = self._offset_of(message, message["Q_DIR"], message.metres("D_EMERGENCYSTOP"))
        if self._standing and stop_m is not None and stop_m <= self._standing.path.length_m:
            self._stops[message["NID_EM"]] = self._standing.path.position_at(max(stop_m, 0))
            self._cut(at_s)

    def _stop_m(self, stop: Position) -> float:
        offset_m = self._standing.path.offset_of(stop) if self._standing else None
        return math.inf if offset_m is None else offset_m

    def _shorten(self, at_s: float, proposal: Heard) -> None:
        for packet in proposal.message.all_packets(TrackPacket.MOVEMENT_AUTHORITY):
            if (end_m := self._offset_of(proposal.message, packet["Q_DIR"], length_of(packet))) is not None:
                self._keep_cut(end_m)
                self._cut(at_s)

    def _keep_cut(self, end_m: float) -> None:
        self._kept_m = min(self._kept_m, end_m)

    def _cut(self, at_s: float) -> None:
        if authority := self._standing:
            ends_m = authority.length_m, self._kept_m, *map(self._stop_m, self._stops.values())
            authority.cuts.append(Reach(at_s, min(ends_m)))

    def _end(self, at_s: float, cause: str) -> None:
        if self._standing:
            self._standing.until_s, self._standing.ended_by = at_s, cause
        self._standing, self._kept_m = None, math.inf
        if cause != NEWER_MA:
            self._stops.clear()
