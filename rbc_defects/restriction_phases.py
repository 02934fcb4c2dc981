"""Restrictions that go astray in one phase or place, or the second time round (6.7)."""

from collections.abc import Sequence
from dataclasses import replace

from rbc_core.line import Direction, Segment
from rbc_core.wire.radio import Message, Packet, TrackPacket
from rbc_defects.defect import defect
from rbc_reference.description import MAX_TSRS
from rbc_reference.handover.handing_over import Handover
from rbc_reference.handover.route_info import RouteInfo
from rbc_reference.handover.route_requests import RouteRequests
from rbc_reference.location import Leg, Location
from rbc_reference.restriction_notices import REVOCATION_TOPIC, RestrictionNotices, TsrOnWay
from rbc_reference.restrictions import Tsr
from rbc_reference.train import Train

MISPLACED_M = 20


@defect("tsr-under-train-left-out", "6.7.2")
class TsrUnderTrainLeftOut(RestrictionNotices):
    """A restriction that begins behind the train's front is taken to have been passed."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        return [each for each in super().along(location, legs) if each.from_m >= location.front_m]


@defect("tsr-in-last-section-left-out", "6.7.2")
class TsrInLastSectionLeftOut(RestrictionNotices):
    """The search for restrictions stops one section short of the end of authority."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        found = super().along(location, legs)
        return [each for each in found if not legs[-1].start_m <= each.from_m < legs[-1].end_m]


@defect("tsr-begins-late-running-up", "6.7.2")
class TsrBeginsLateRunningUp(RestrictionNotices):
    """For an up train, every restriction begins 20 m too late."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        late_m = MISPLACED_M if location.direction is Direction.UP else 0
        return [each._replace(from_m=each.from_m + late_m) for each in super().along(location, legs)]


@defect("revoked-tsr-not-restored", "6.7.2")
class RevokedTsrNotRestored(RestrictionNotices):
    """A restriction that was revoked for a shortening is left out when the MA is extended again."""

    def install(self) -> None:
        super().install()
        self.spent: list[object] = []

    def record(self, train: Train) -> None:
        told = train.tsrs_told
        super().record(train)
        self.spent += [tsr for nid, tsr in told.items() if nid not in train.tsrs_told]

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        in_force = self.rbc.restrictions.in_force.values()
        spent = {tsr.nid_tsr for tsr in in_force if any(tsr is each for each in self.spent)}
        return [each for each in super().packets(location, legs, origin_m) if each["NID_TSR"] not in spent]


@defect("no-new-tsr-in-handover", "6.7.3")
class NoNewTsrInHandover(RestrictionNotices):
    """A train that is being handed over is told of a new restriction only with its next MA."""

    def send_orders(self, train: Train) -> None:
        if self.rbc.handing_over.of(train) is None:
            super().send_orders(train)


@defect("no-new-tsr-under-conditional-stop", "6.7.3")
class NoNewTsrUnderConditionalStop(RestrictionNotices):
    """A train that runs on towards a conditional stop is told of no new restriction before it."""

    def send_orders(self, train: Train) -> None:
        if not any(stop.section for stop in train.stops):
            super().send_orders(train)


@defect("new-tsr-begins-at-group", "6.7.3")
class NewTsrBeginsAtGroup(RestrictionNotices):
    """A new restriction always goes in a general message, which cannot describe track short of the LRBG."""

    def update(self, train: Train) -> None:
        if train.location and self.has_news_for(train):
            self.send_orders(train)
            self.record(train)
        super().update(train)


@defect("revocation-to-one-train", "6.7.4")
class RevocationToOneTrain(RestrictionNotices):
    """A cancellation goes to the first train that holds the restriction, and to no other."""

    def send_revocations(self, train: Train) -> None:
        others = [each for each in self.rbc.sessions.trains.values() if each is not train]
        if not any(set(train.tsrs_to_revoke) & set(other.tsrs_to_revoke) for other in others):
            super().send_revocations(train)


@defect("second-revocation-lost", "6.7.4")
class SecondRevocationLost(RestrictionNotices):
    """A revocation that falls due while another is unacknowledged is dropped."""

    def record(self, train: Train) -> None:
        if REVOCATION_TOPIC in train.unacknowledged:
            train.tsrs_told = self.due(train)
        else:
            super().record(train)


@defect("tsr-kept-after-route-failure", "6.7.6 6.7.7")
class TsrKeptAfterRouteFailure(RestrictionNotices):
    """When an MA is shortened to a home or starting signal, restrictions beyond it are not revoked."""

    def record(self, train: Train) -> None:
        if train.legs and any(each.is_route for each in self.line.successors(train.legs[-1].segment)):
            due, in_force = self.due(train), list(self.rbc.restrictions.in_force.values())
            told = train.tsrs_told.items()
            train.tsrs_told = {nid: tsr for nid, tsr in told if nid in due or tsr not in in_force}
        super().record(train)


@defect("neighbours-tsr-shifted", "6.7.8")
class NeighboursTsrShifted(RouteRequests):
    """The neighbour's restrictions are passed on 20 m too far ahead."""

    def take(self, handover: Handover, info: RouteInfo, message: Message) -> None:
        tsrs = (
            replace(tsr, from_m=tsr.from_m + MISPLACED_M, to_m=tsr.to_m + MISPLACED_M) for tsr in info.tsrs
        )
        super().take(handover, replace(info, tsrs=tuple(tsrs)), message)


@defect("tsr-spread-running-down-only", "6.7.14 6.7.15")
class TsrSpreadRunningDownOnly(RestrictionNotices):
    """A restriction holds for the whole of a diverging route only if that runs down."""

    def touches(self, tsr: Tsr, route: Segment) -> bool:
        return route.direction is Direction.DOWN and super().touches(tsr, route)


@defect("only-first-tsr-identity-checked", "6.7.17 6.7.18")
class OnlyFirstTsrIdentityChecked(RouteRequests):
    """Of the restrictions in route information, only the first has its identity checked."""

    def has_own_tsr_identity(self, message: Message) -> bool:
        return super().has_own_tsr_identity(message.replace(packets=message.all_packets(TrackPacket.TSR)[:1]))


@defect("eleventh-revocation-waits", "6.7.4")
class EleventhRevocationWaits(RestrictionNotices):
    """Once ten revocations are unacknowledged, a further one waits for them."""

    def send_revocations(self, train: Train) -> None:
        if len(train.tsrs_to_revoke) <= MAX_TSRS:
            super().send_revocations(train)


@defect("revocations-overflow", "6.7.4")
class RevocationsOverflow(RestrictionNotices):
    """Only the ten latest revocations are kept for a train that cannot be reached."""

    def send_revocations(self, train: Train) -> None:
        if not train.in_contact:
            del train.tsrs_to_revoke[:-MAX_TSRS]
        super().send_revocations(train)
