"""The track beyond a border, as the accepting RBC's route information (message 221) describes it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from rbc_core.line import Step
from rbc_core.wire.radio import END_OF_GRADIENT_PROFILE, Message, Packet, Record, TrackPacket
from rbc_reference.handover.transaction import Crossing
from rbc_reference.messages import BOTH_WAYS


class UnusableRouteInfo(ValueError):
    pass


class Placed(NamedTuple):
    """An entry of one of the neighbour's lists."""

    at_m: float
    entry: Record


@dataclass(frozen=True)
class NeighboursTsr:
    nid_tsr: int
    from_m: float
    to_m: float
    speed_kmh: int


@dataclass(frozen=True)
class RouteInfo:
    """Metres count from the border. The flags that tell of changes are not read (6.6.39)."""

    crossing: Crossing
    length_m: float
    gradients: tuple[Step, ...]
    speeds: tuple[Step, ...]
    links: tuple[Placed, ...]
    """Each with its NID_C."""
    conditions: tuple[Step, ...]
    modes: tuple[Placed, ...]
    tsrs: tuple[NeighboursTsr, ...]
    level_order: Placed | None

    @classmethod
    def read(cls, crossing: Crossing, message: Message) -> "RouteInfo":
        reader = _Reader(crossing, message)
        length_m = reader.authority_m()
        info = cls(
            crossing,
            length_m,
            reader.profile(TrackPacket.GRADIENT_PROFILE, "gradients", "D_GRADIENT", _permille),
            reader.profile(TrackPacket.STATIC_SPEED_PROFILE, "speeds", "D_STATIC", _kmh),
            tuple(reader.links()),
            tuple(
                Step(at_m, at_m + entry.metres("L_TRACKCOND"), entry["M_TRACKCOND"])
                for at_m, entry in reader.placed(TrackPacket.TRACK_CONDITION, "conditions", "D_TRACKCOND")
            ),
            reader.placed(TrackPacket.MODE_PROFILE, "modes", "D_MAMODE"),
            tuple(reader.tsrs()),
            reader.level_order(),
        )
        if length_m > 0 and not all(info.is_covered_by(steps) for steps in (info.gradients, info.speeds)):
            raise UnusableRouteInfo("its speeds and gradients do not cover its authority")
        return info

    def is_covered_by(self, steps: Sequence[Step]) -> bool:
        start_m = max(self.crossing.group_m, 0)
        return bool(steps) and steps[0].from_m <= start_m and steps[-1].to_m >= self.length_m


def packets_for(crossing: Crossing, message: Message, nid: int) -> list[Packet]:
    return [each for each in message.all_packets(nid) if each["Q_DIR"] in (crossing.q_dir, BOTH_WAYS)]


class _Reader:
    def __init__(self, crossing: Crossing, message: Message) -> None:
        self.crossing = crossing
        self.message = message

    def packets(self, nid: int) -> list[Packet]:
        return packets_for(self.crossing, self.message, nid)

    def authority_m(self) -> float:
        """Our MAs have no timers, so it stops short of the first section that has one."""
        packets = self.packets(TrackPacket.MOVEMENT_AUTHORITY)
        if not packets:
            raise UnusableRouteInfo("its authority is for the opposite direction")
        authority, end_m = packets[0], self.crossing.group_m
        sections = [(each, "L_SECTION") for each in authority.entries("sections")]
        for section, length in (*sections, (authority, "L_ENDSECTION")):
            if section["Q_SECTIONTIMER"] or section.get("Q_ENDTIMER"):
                break
            end_m += section.metres(length)
        return end_m if end_m > max(self.crossing.group_m, 0) else 0

    def placed(self, nid: int, name: str, distance: str) -> tuple[Placed, ...]:
        entries = [entry for packet in self.packets(nid)[:1] for entry in packet.entries(name)]
        starts = accumulate(entry.metres(distance) for entry in entries)
        return tuple(
            Placed(self.crossing.group_m + at_m, entry) for at_m, entry in zip(starts, entries, strict=True)
        )

    def profile(
        self, nid: int, name: str, distance: str, value_of: Callable[[Record], float | None]
    ) -> tuple[Step, ...]:
        placed, steps = self.placed(nid, name, distance), []
        for (from_m, entry), to_m in zip(
            placed, [*(each.at_m for each in placed[1:]), math.inf], strict=False
        ):
            if (value := value_of(entry)) is None:
                break
            steps.append(Step(from_m, to_m, value))
        return tuple(steps)

    def links(self) -> Iterator[Placed]:
        region = self.crossing.group.nid_c
        for at_m, entry in self.placed(TrackPacket.LINKING, "links", "D_LINK"):
            region = entry.get("NID_C", region)
            yield Placed(at_m, Record({**entry.fields, "NID_C": region}))

    def tsrs(self) -> Iterator[NeighboursTsr]:
        """One that begins at a group beyond the border may begin earlier, and holds from the border."""
        for packet in self.packets(TrackPacket.TSR):
            from_m = self.crossing.group_m + packet.metres("D_TSR")
            to_m = from_m + packet.metres("L_TSR")
            from_m = from_m if packet["D_TSR"] else min(from_m, 0)
            yield NeighboursTsr(packet["NID_TSR"], from_m, to_m, packet.kmh("V_TSR"))

    def level_order(self) -> Placed | None:
        for packet in self.packets(TrackPacket.LEVEL_TRANSITION):
            if (at_m := packet.metres("D_LEVELTR")) is None:
                raise UnusableRouteInfo("it orders a change of level at once")
            return Placed(self.crossing.group_m + at_m, packet.entries("levels")[0])
        return None


def _permille(entry: Record) -> float | None:
    if entry["G_A"] == END_OF_GRADIENT_PROFILE:
        return None
    return entry["G_A"] if entry["Q_GDIR"] else -entry["G_A"]


def _kmh(entry: Record) -> float | None:
    """The lowest, whatever the train's category."""
    basic = entry.kmh("V_STATIC")
    return (
        None if basic is None else min([basic, *(each.kmh("V_DIFF") for each in entry.entries("categories"))])
    )
