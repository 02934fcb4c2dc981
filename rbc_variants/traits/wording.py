"""Other ways to put the same authority into bits."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from rbc_core.wire.radio import Direction, Message, Packet, ToTrain, TrackPacket, encode
from rbc_reference.connections import Connections
from rbc_reference.description import MOST_ENTRIES, Description, Entry, Scope
from rbc_reference.location import Leg, Location
from rbc_reference.messages import TENS_OF_METRES
from rbc_variants.trait import trait

DECIMETRES = 0
LONGEST_SECTION_DM = 32_000
PROFILES: dict[int, tuple[str, str]] = {
    TrackPacket.GRADIENT_PROFILE: ("gradients", "D_GRADIENT"),
    TrackPacket.STATIC_SPEED_PROFILE: ("speeds", "D_STATIC"),
}


@trait("ends-short")
class EndsShort(Description):
    """An authority ends 7 m short of the section's end."""

    def end_m(self, legs: Sequence[Leg]) -> int:
        return super().end_m(legs) - 7


@trait("always-shifted")
class AlwaysShifted(Description):
    """Message 33 stands for message 3, counted from 30 m behind the LRBG where that track is known."""

    def origin_m(self, location: Location, legs: Sequence[Leg]) -> int:
        return super().origin_m(location, legs) or min(max(math.ceil(location.behind.start_m), -30), 0)


@trait("tens-of-metres")
class InTensOfMetres(Description):
    """The authority and its profiles count in tens of metres, rounded to the safe side."""

    def message(self, scope: Scope, packets: list[Packet]) -> Message:
        return super().message(scope, [self._coarse(packet, scope) for packet in packets])

    def _coarse(self, packet: Packet, scope: Scope) -> Packet:
        if packet.nid == TrackPacket.MOVEMENT_AUTHORITY:
            return packet.replace(Q_SCALE=TENS_OF_METRES, sections=[], L_ENDSECTION=scope.length_m // 10)
        if packet.nid in PROFILES:
            name, distance = PROFILES[packet.nid]
            rows = _coarse_profile([dict(each.fields) for each in packet.entries(name)], distance)
            return packet.replace(Q_SCALE=TENS_OF_METRES, **{name: rows})
        if packet.nid == TrackPacket.MODE_PROFILE and len(packet.entries("modes")) == 1:
            (row,) = packet.entries("modes")
            start, end = row["D_MAMODE"] // 10, math.ceil((row["D_MAMODE"] + row["L_MAMODE"]) / 10)
            lengths = {"D_MAMODE": start, "L_MAMODE": end - start, "L_ACKMAMODE": row["L_ACKMAMODE"] // 10}
            return packet.replace(Q_SCALE=TENS_OF_METRES, modes=[row.fields | lengths])
        return packet


def _coarse_profile(rows: list[Entry], distance: str) -> list[Entry]:
    """A lower value begins early and ends late. The end mark is the highest value of all."""
    values = [row["V_STATIC"] if "V_STATIC" in row else row["G_A"] * (2 * row["Q_GDIR"] - 1) for row in rows]
    rises = [False, *(after > before for before, after in pairwise(values))]
    starts_m = accumulate(row[distance] for row in rows)
    marks = [math.ceil(at_m / 10) if up else at_m // 10 for at_m, up in zip(starts_m, rises, strict=True)]
    gaps = [far - near for near, far in pairwise([0, *accumulate(marks, max)])]
    return [row | {distance: gap} for row, gap in zip(rows, gaps, strict=True)]


@trait("decimetres")
class InDecimetres(Description):
    """The authority counts in decimetres, in as many sections as that takes, and ends half a metre short."""

    def authority(self, scope: Scope) -> Packet:
        whole, rest = divmod(scope.length_m * 10 - 5, LONGEST_SECTION_DM)
        if whole > MOST_ENTRIES["sections"]:
            return super().authority(scope)
        sections = [{"L_SECTION": LONGEST_SECTION_DM, "Q_SECTIONTIMER": 0}] * whole
        return super().authority(scope).replace(Q_SCALE=DECIMETRES, sections=sections, L_ENDSECTION=rest)


@trait("reversed-packets")
class ReversedPackets(Connections):
    """The optional packets of each radio message come in reverse order."""

    def send(self, engine: int, message: Message) -> None:
        mandatory = int(message.nid in (ToTrain.MOVEMENT_AUTHORITY, ToTrain.SHIFTED_MOVEMENT_AUTHORITY))
        packets = [*message.packets[:mandatory], *reversed(message.packets[mandatory:])]
        super().send(engine, message.replace(packets=packets))


@trait("padded-with-ones")
class PaddedWithOnes(Connections):
    """Radio messages are padded to a whole byte with ones."""

    def send(self, engine: int, message: Message) -> None:
        self.rbc.maintenance.exchanged(str(engine), message, sent=True)
        self.calls[engine].connection.send(encode(message, Direction.TO_TRAIN, padding=1))
