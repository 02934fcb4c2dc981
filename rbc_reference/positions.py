"""From a position report to a place on the line (6.13.2, 6.13.4)."""

from rbc_core.line import BaliseGroup, Direction, PointPosition
from rbc_core.wire.radio import UNKNOWN_LRBG, Message, Packet, ToTrack, ToTrain, TrainPacket
from rbc_reference.function import Function
from rbc_reference.handover.transaction import Crossing
from rbc_reference.location import HAIR_M, Leg, Location, Way
from rbc_reference.train import Report, Train

NOMINAL = 1
UNKNOWN_SIDE = 2
VALID = 1
MAX_GROUP_GAP_M = 10_000


class Positions(Function):
    def is_ours(self, lrbg: int) -> bool:
        group = self.line.group(lrbg)
        return group is not None and group.lies_in(self.area.id)

    def take(self, train: Train, message: Message) -> Report:
        """A train with an authority keeps its last location if the new one cannot be found."""
        packet = message.packets[0]
        lrbg = packet["NID_LRBG"]
        if message.nid == ToTrack.START_OF_MISSION_REPORT:
            train.invalid_lrbg = None if message["Q_STATUS"] == VALID else lrbg
        if lrbg == train.invalid_lrbg:
            lrbg = UNKNOWN_LRBG
        elif lrbg != UNKNOWN_LRBG:
            train.invalid_lrbg = None
        now = self.rbc.timers.now()
        train.report = Report(now, packet["M_LEVEL"], packet["M_MODE"], packet.kmh("V_TRAIN"), lrbg)
        group = self.line.group(lrbg)
        if train.data and group and self.is_ours(lrbg):
            train.from_neighbour = False
        usable = self.is_ours(lrbg) or train.from_neighbour or self.rbc.accepting.expects(train)
        location = self.locate(train, group, packet) if group and usable else None
        if location and train.legs and not self.place_legs(train, location):
            self.rbc.supervision.on_outside_authority(train)
        train.is_adrift = bool(group and usable) and location is None
        if location or not train.legs:
            train.location = location
        return train.report

    def locate(self, train: Train, group: BaliseGroup, packet: Packet) -> Location | None:
        nominal = self.nominal_of_report(train, group, packet)
        distance_m, over_m = packet.metres("D_LRBG"), packet.metres("L_DOUBTOVER")
        under_m = packet.metres("L_DOUBTUNDER")
        if nominal is None or distance_m is None or over_m is None or under_m is None:
            return None
        if UNKNOWN_SIDE in (packet["Q_DIRLRBG"], packet["Q_DLRBG"]):
            return None
        facing = nominal if packet["Q_DIRLRBG"] == NOMINAL else nominal.opposite
        front_m = distance_m if packet["Q_DLRBG"] == packet["Q_DIRLRBG"] else -distance_m
        length_m = train.data.length_m if train.data else 0
        lies: dict[str, PointPosition | None] = {}
        if train.location and train.location.direction is not facing:
            train.points_passed = {}

        def lie(point: str) -> PointPosition | None:
            lies[point] = self.lie_under(train, point)
            return lies[point]

        back = self.line.walk(group.position, facing.opposite, max(over_m + length_m - front_m, 0) + 1, lie)
        onward = self.line.walk(group.position, facing, max(front_m, 0), lie)
        if not -back.length_m <= front_m <= onward.length_m + HAIR_M:
            return None
        train.points_passed = lies
        known = Way(back.reversed() + onward, -back.length_m)
        behind = Way(known.between(known.start_m, front_m), known.start_m)
        return Location(group, facing, front_m, front_m - over_m, front_m + under_m, length_m, behind)

    def lie_under(self, train: Train, point: str) -> PointPosition | None:
        """Points behind a train may since have been thrown for another."""
        for leg in train.legs:
            if point in leg.segment.points and not leg.routeless:
                return leg.segment.points[point]
        if passed := train.points_passed.get(point):
            return passed
        others = (each for each in self.rbc.sessions.trains.values() if each is not train)
        if any(point in leg.segment.points for other in others for leg in other.legs_in_use):
            return None
        return self.rbc.interlockings.lie_under_train(point)

    def nominal_of_report(self, train: Train, group: BaliseGroup, packet: Packet) -> Direction | None:
        """In packet 1, nominal means from the previous group to the last. The train is told the truth."""
        if packet.nid == TrainPacket.POSITION_REPORT:
            return group.nominal
        previous = self.line.group(packet["NID_PRVBG"])
        passed = self.direction_between(previous, group) if previous and previous is not group else None
        if passed:
            assignment = Message(
                ToTrain.COORDINATE_ASSIGNMENT,
                NID_LRBG=group.nid_lrbg,
                Q_ORIENTATION=int(passed is group.nominal),
            )
            self.rbc.outbox.post(train, "co-ordinates", assignment)  # 6.13.2
        return passed

    def direction_between(self, first: BaliseGroup, second: BaliseGroup) -> Direction | None:
        for direction in Direction:
            reached = [
                (segment, -(segment.path.offset_of(first.position) or 0))
                for segment in self.line.segments_at(first.position, direction)
            ]
            seen = set()
            for segment, start_m in reached:
                offset_m = segment.path.offset_of(second.position)
                if offset_m is not None and start_m + offset_m > 0:
                    return direction
                end_m = start_m + segment.length_m
                if end_m < MAX_GROUP_GAP_M and segment not in seen:
                    seen.add(segment)
                    reached += [(successor, end_m) for successor in self.line.successors(segment)]
        return None

    def border_m(self, location: Location, crossing: Crossing) -> float | None:
        """Where the border lies, if that is between the LRBG or the rear and the max safe front."""
        if location.group is crossing.group:
            return -crossing.group_m
        border, behind = crossing.border.position, location.behind
        doubt_m = location.max_front_m - location.front_m
        ahead = self.line.walk(behind.path.end, location.direction, doubt_m, lambda _: None)
        for way in (behind, Way(ahead, location.front_m)):
            if (offset_m := way.path.offset_of(border)) is not None:
                return way.start_m + offset_m
        return None

    def place_legs(self, train: Train, location: Location) -> bool:
        """Count the authority from the new LRBG, and drop what lies behind. False if the train is off it."""
        if train.legs[0].segment.direction is not location.direction:
            return False
        if (found := self.own_leg_start(location, train.legs)) is None:
            return False
        leg, start_m = found
        shift_m = round(start_m - leg.start_m, 3)
        for each in train.legs:
            each.start_m += shift_m
        behind_m = min(location.min_rear_m, 0)
        train.legs = [each for each in train.legs if each.end_m >= behind_m or each is leg]
        return True

    def own_leg_start(self, location: Location, legs: list[Leg]) -> tuple[Leg, float] | None:
        tries, last = [(location.front_m, leg) for leg in legs], legs[-1]
        # At the end of its authority, a train's estimated front may be a little beyond.
        tries.append((max(location.min_front_m, location.behind.start_m), last))
        for at_m, leg in tries:
            offset_m = leg.segment.path.offset_of(location.behind.position_at(at_m))
            if offset_m is not None:
                return leg, at_m - offset_m
        border_m = self.border_m(location, last.onward.crossing) if last.onward else None
        return None if border_m is None else (last, border_m - last.segment.length_m)
