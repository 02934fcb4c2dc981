"""Faults in reading route information that another make of RBC has written (6.6.7, 6.6.17, 6.6.18)."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from rbc_core.wire.radio import BetweenRbcs, Message, Packet, Record, TrackPacket
from rbc_defects.defect import defect
from rbc_reference.handover.handing_over import Handover
from rbc_reference.handover.route_info import RouteInfo
from rbc_reference.handover.route_requests import RouteRequests
from rbc_reference.handover.transaction import Transaction
from rbc_reference.levels import Levels
from rbc_reference.location import Leg, Location
from rbc_reference.messages import LONGEST_M, METRES
from rbc_reference.neighbours import Neighbours

HALF_FULL = 16


def _with(message: Message, nid: int, change: Callable[[Packet], Packet]) -> Message:
    return message.replace(packets=[change(each) if each.nid == nid else each for each in message.packets])


class _Misreads(RouteRequests):
    packet: int = TrackPacket.MOVEMENT_AUTHORITY

    def misread(self, packet: Packet) -> Packet:
        raise NotImplementedError

    def on_route_info(self, handover: Handover, message: Message) -> None:
        super().on_route_info(handover, _with(message, self.packet, self.misread))


@defect("neighbours-scale-ignored", "6.6.7")
class NeighboursScaleIgnored(_Misreads):
    """The length of the neighbour's authority is taken to be in metres, whatever its Q_SCALE."""

    def misread(self, packet: Packet) -> Packet:
        return packet.replace(Q_SCALE=METRES)


@defect("neighbours-parameters-scale-ignored", "6.6.18")
class NeighboursParametersScaleIgnored(_Misreads):
    """The distances in the neighbour's configuration parameters are passed on as metres."""

    packet = TrackPacket.NATIONAL_VALUES

    def misread(self, packet: Packet) -> Packet:
        return packet.replace(Q_SCALE=METRES)


@defect("neighbours-parameters-too-near", "6.6.18")
class NeighboursParametersTooNear(RouteRequests):
    """The neighbour's parameters are placed as if the train's own section ended at the border."""

    def compose_national_values(self, handover: Handover) -> Message | None:
        def nearer(packet: Packet) -> Packet:
            between_m = handover.train.legs[-1].end_m - handover.train.legs_reached[-1].end_m
            unit_m = 1 if packet["Q_SCALE"] == METRES else 10
            return packet.replace(D_VALIDNV=max(packet["D_VALIDNV"] - round(between_m / unit_m), 0))

        message = super().compose_national_values(handover)
        return message and _with(message, TrackPacket.NATIONAL_VALUES, nearer)


@defect("neighbours-end-section-alone", "6.6.7")
class NeighboursEndSectionAlone(_Misreads):
    """Of the sections of the neighbour's authority, only the last is counted."""

    def misread(self, packet: Packet) -> Packet:
        return packet.replace(sections=[])


@defect("neighbours-timer-dropped", "6.6.7")
class NeighboursTimerDropped(_Misreads):
    """Track that the neighbour gives under a section timer is given without one."""

    def misread(self, packet: Packet) -> Packet:
        return packet.replace(Q_SECTIONTIMER=0)


@defect("neighbours-end-timer-dropped", "6.6.7")
class NeighboursEndTimerDropped(_Misreads):
    """Track that the neighbour gives under an end section timer is given without one."""

    def misread(self, packet: Packet) -> Packet:
        return packet.replace(Q_ENDTIMER=0)


@defect("neighbours-endless-profile-cut", "6.6.7")
class NeighboursEndlessProfileCut(_Misreads):
    """A mode profile of infinite length is passed on as one of a metre."""

    packet = TrackPacket.MODE_PROFILE

    def misread(self, packet: Packet) -> Packet:
        modes = [each.fields | {"L_MAMODE": each["L_MAMODE"] % LONGEST_M} for each in packet.entries("modes")]
        return packet.replace(modes=modes)


@defect("neighbours-second-profile-dropped", "6.6.7")
class NeighboursSecondProfileDropped(_Misreads):
    """Of the neighbour's mode profiles, only the first is passed on."""

    packet = TrackPacket.MODE_PROFILE

    def misread(self, packet: Packet) -> Packet:
        return packet.replace(modes=packet.entries("modes")[:1])


@defect("neighbours-late-speeds-drawn-back", "7.1.5 7.1.6 7.1.7")
class NeighboursLateSpeedsDrawnBack(_Misreads):
    """A speed profile that begins beyond the border is taken to hold from the border."""

    packet = TrackPacket.STATIC_SPEED_PROFILE

    def misread(self, packet: Packet) -> Packet:
        first, *later = (each.fields for each in packet.entries("speeds"))
        if later:
            later[0] = later[0] | {"D_STATIC": first["D_STATIC"] + later[0]["D_STATIC"]}
        return packet.replace(speeds=[first | {"D_STATIC": 0}, *later] if later else [first])


@defect("neighbours-parameters-not-rebased", "6.13.5")
class NeighboursParametersNotRebased(RouteRequests):
    """The neighbour's configuration parameters keep the distance that counted from the border's group."""

    def compose_national_values(self, handover: Handover) -> Message | None:
        message = super().compose_national_values(handover)
        return message and _with(message, TrackPacket.NATIONAL_VALUES, lambda each: each.replace(D_VALIDNV=0))


@defect("neighbours-category-speed-for-all", "6.6.7")
class NeighboursCategorySpeedForAll(_Misreads):
    """A speed that the neighbour gives to one category of train is given to every train."""

    packet = TrackPacket.STATIC_SPEED_PROFILE

    def misread(self, packet: Packet) -> Packet:
        def highest(entry: Record) -> int:
            return max([entry["V_STATIC"], *(each["V_DIFF"] for each in entry.entries("categories"))])

        speeds = [each.fields | {"V_STATIC": highest(each)} for each in packet.entries("speeds")]
        return packet.replace(speeds=speeds)


@defect("neighbours-overlap-given", "6.6.7")
class NeighboursOverlapGiven(RouteRequests):
    """The authority is led to the end of the neighbour's overlap."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        more_m = message.packets[0].get("D_OL", 0)
        super().take(handover, replace(info, length_m=info.length_m + more_m), message)


@defect("border-restriction-taken-for-own", "6.7.8")
class BorderRestrictionTakenForOwn(RouteRequests):
    """A restriction of the neighbour's that begins at the border is left for the RBC's own data to give."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        beyond = tuple(each for each in info.tsrs if each.from_m > 1)
        super().take(handover, replace(info, tsrs=beyond), message)


@defect("further-limits-unchecked", "6.6.17")
class FurtherLimitsUnchecked(RouteRequests):
    """Of the limits in its request, only the distance and the number of restrictions are enforced."""

    def limit_exceeded(self, handover: Handover, message: Message) -> str | None:
        limit = super().limit_exceeded(handover, message)
        return limit if limit in ("D_REMAINDISTANCE", "N_REMAINTSR") else None


@defect("margins-not-counted", "6.6.17")
class MarginsNotCounted(RouteRequests):
    """The neighbour's danger point and overlap are not held to the distance that was requested."""

    def limit_exceeded(self, handover: Handover, message: Message) -> str | None:
        bare = _with(message, TrackPacket.MOVEMENT_AUTHORITY, lambda each: each.replace(D_DP=0, D_OL=0))
        return super().limit_exceeded(handover, bare)


@defect("asks-for-more-than-it-takes", "6.6.7")
class AsksForMoreThanItTakes(RouteRequests):
    """Route information with more than 16 entries in a list is refused, though the request allowed them."""

    def limit_exceeded(self, handover: Handover, message: Message) -> str | None:
        lists = (value for each in message.packets for value in each.fields.values())
        is_long = any(isinstance(each, list) and len(each) > HALF_FULL for each in lists)
        return "a buffer" if is_long else super().limit_exceeded(handover, message)


@defect("neighbours-level-order-dropped", "6.5.3a")
class NeighboursLevelOrderDropped(Levels):
    """No order is given for a level boundary that lies in the neighbour's area."""

    def exit_order(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return super().exit_order(location, [*legs[:-1], replace(legs[-1], onward=None)], origin_m)


@defect("neighbours-stamps-unchecked", "7.1.5 7.1.6 7.1.7")
class NeighboursStampsUnchecked(Neighbours):
    """A neighbour's message is used even if its time stamp is older than the last one."""

    def header_fault(self, name: str, message: Message) -> str | None:
        self.newest_heard.pop(name, None)
        return super().header_fault(name, message)


@defect("shortening-confirmed-unmade", "7.1.3")
class ShorteningConfirmedUnmade(Neighbours):
    """A shortening that the neighbour asks for is confirmed, although the train keeps its authority."""

    def transmit(self, transaction: Transaction, message: Message, needs_ack: bool) -> int:
        if message.nid == BetweenRbcs.ROUTE_INFO_CONFIRMATION:
            message = message.replace(Q_RRICONFSTATUS=2)
        return super().transmit(transaction, message, needs_ack)
