"""Faults in telling trains of speed restrictions (6.7.1 to 6.7.11)."""

from collections.abc import Sequence
from dataclasses import replace

from rbc_core.wire.ground.tsrs import MainLineExtent, Restriction, TsrAction, TsrCommand, TsrResult
from rbc_core.wire.radio import IRREVOCABLE_TSR, Mode, Packet, TrackPacket
from rbc_defects.defect import defect
from rbc_defects.restriction_data import Placed
from rbc_reference import messages
from rbc_reference.authorities import Authorities
from rbc_reference.description import Description
from rbc_reference.location import Leg, Location
from rbc_reference.outbox import Outbox
from rbc_reference.restriction_notices import ORDER_TOPIC, RestrictionNotices, TsrOnWay
from rbc_reference.restrictions import Restrictions
from rbc_reference.train import Dispatch, Train

SLIP_M = 30


def changed(packet: Packet, **fields: int) -> Packet:
    return Packet(packet.nid, **{**packet.fields, **fields})


@defect("revocation-misnumbered", "6.7.1")
class RevocationMisnumbered(RestrictionNotices):
    """A revocation names the newest restriction that the train was sent, whichever was cancelled."""

    def record(self, train: Train) -> None:
        self.newest = max(train.tsrs_told, default=0)
        super().record(train)

    def send_revocations(self, train: Train) -> None:
        train.tsrs_to_revoke = [self.newest]
        super().send_revocations(train)


@defect("tsr-sent-irrevocable", "6.7.1 6.7.16")
class TsrSentIrrevocable(RestrictionNotices):
    """Restrictions go out with NID_TSR 255, and are revoked under their own numbers."""

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return [changed(each, NID_TSR=IRREVOCABLE_TSR) for each in super().packets(location, legs, origin_m)]


@defect("only-first-tsr-sent", "6.7.2")
class OnlyFirstTsrSent(RestrictionNotices):
    """A message carries one restriction, however many the authority holds."""

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return super().packets(location, legs, origin_m)[:1]


@defect("overlapped-tsr-dropped", "6.7.2")
class OverlappedTsrDropped(RestrictionNotices):
    """A restriction that lies inside another is left out, even if it is the slower."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        found = super().along(location, legs)
        return [a for a in found if not any(b.from_m < a.from_m and a.to_m < b.to_m for b in found)]


@defect("tsr-only-in-normal-direction", "6.7.2 6.7.3")
class TsrOnlyInNormalDirection(RestrictionNotices):
    """A train that runs against the normal direction of its track is sent no restriction."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        stretches = [self.line.stretches[leg.segment.stretch] for leg in legs if leg.segment.stretch]
        against = any(stretch.normal_direction is not location.direction for stretch in stretches)
        return [] if against else super().along(location, legs)


@defect("tsr-ends-early", "6.7.2 6.7.3")
class TsrEndsEarly(RestrictionNotices):
    """Every restriction is sent 30 m too short."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        return [each._replace(to_m=each.to_m - SLIP_M) for each in super().along(location, legs)]


@defect("tsr-one-step-too-fast", "6.7.2 6.7.3")
class TsrOneStepTooFast(RestrictionNotices):
    """Every restriction is sent 5 km/h too high."""

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return [changed(each, V_TSR=each["V_TSR"] + 1) for each in super().packets(location, legs, origin_m)]


@defect("tsr-for-front-only", "6.7.2 6.7.3")
class TsrForFrontOnly(RestrictionNotices):
    """Every restriction ends as soon as the train's front has left it."""

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return [changed(each, Q_FRONT=1) for each in super().packets(location, legs, origin_m)]


@defect("tsr-to-end-of-authority", "6.7.2 6.7.3")
class TsrToEndOfAuthority(RestrictionNotices):
    """Every restriction runs on to the end of the authority."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        return [each._replace(to_m=legs[-1].end_m) for each in super().along(location, legs)]


@defect("tsr-left-out-of-call-on", "6.7.2 6.7.3")
class TsrLeftOutOfCallOn(RestrictionNotices):
    """An authority with a call-on route carries no restriction."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        return [] if any(leg.call_on for leg in legs) else super().along(location, legs)


@defect("tsr-sent-once-only", "6.7.2")
class TsrSentOnceOnly(Outbox):
    """A restriction goes to an on-board unit once: not in repeats, later authorities or a new mission."""

    def install(self) -> None:
        super().install()
        self.sent: set[tuple[int, int]] = set()

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        def is_new(packet: Packet) -> bool:
            return packet.nid != TrackPacket.TSR or (train.engine, packet["NID_TSR"]) not in self.sent

        compose, message = dispatch.compose, dispatch.compose()
        if message:
            message = message.replace(packets=[each for each in message.packets if is_new(each)])
            self.sent |= {(train.engine, each["NID_TSR"]) for each in message.all_packets(TrackPacket.TSR)}
        dispatch.compose = lambda: message
        super().send(train, topic, dispatch)
        dispatch.compose = compose


@defect("new-tsr-waits-for-authority", "6.7.3")
class NewTsrWaitsForAuthority(RestrictionNotices):
    """A new restriction goes out only with the next authority."""

    def send_orders(self, train: Train) -> None:
        pass


@defect("new-tsr-to-one-train", "6.7.3")
class NewTsrToOneTrain(RestrictionNotices):
    """A new restriction goes to the first train that it concerns, and to no other."""

    def send_orders(self, train: Train) -> None:
        due = self.due(train).keys()
        trains = self.rbc.sessions.trains.values()
        if not any(due & other.tsrs_told.keys() for other in trains if other is not train):
            super().send_orders(train)


@defect("new-tsr-waits-for-acknowledgement", "6.7.3")
class NewTsrWaitsForAcknowledgement(RestrictionNotices):
    """A new restriction is not sent while the one before is unacknowledged, and that alone is repeated."""

    def send_orders(self, train: Train) -> None:
        if ORDER_TOPIC not in train.unacknowledged and (message := self.compose_orders(train)):
            self.rbc.outbox.post(train, ORDER_TOPIC, message, needs_ack=True)


@defect("new-tsr-lost-with-connection", "6.7.3")
class NewTsrLostWithConnection(RestrictionNotices):
    """A restriction counts as sent although the train had no connection."""

    def send_orders(self, train: Train) -> None:
        if train.in_contact:
            super().send_orders(train)


@defect("tsr-on-both-tracks", "6.7.3")
class TsrOnBothTracks(Restrictions):
    """A restriction applies to every main track that has its chainages."""

    def place(self, restriction: Restriction) -> Placed:
        spans, zone = super().place(restriction)
        if spans and isinstance(extent := restriction.extent, MainLineExtent):
            for number in {track.line_number for track in self.line.tracks.values()}:
                if number is not None and number != extent.line_number:
                    spans += super().place(replace(restriction, extent=replace(extent, line_number=number)))[
                        0
                    ]
        return spans, zone


@defect("cancellation-not-passed-on", "6.7.4")
class CancellationNotPassedOn(RestrictionNotices):
    """A cancellation is confirmed to the TSRS, but no train is told."""

    def send_revocations(self, train: Train) -> None:
        pass


@defect("unacknowledged-tsr-not-revoked", "6.7.4")
class UnacknowledgedTsrNotRevoked(RestrictionNotices):
    """A restriction counts as sent only once it is acknowledged, so until then it is not revoked."""

    def send_revocations(self, train: Train) -> None:
        if not train.unacknowledged:
            super().send_revocations(train)


@defect("no-revocation-in-call-on", "6.7.4")
class NoRevocationInCallOn(RestrictionNotices):
    """Only a train in full supervision is sent a revocation."""

    def send_revocations(self, train: Train) -> None:
        if train.report and train.report.mode == Mode.FS:
            super().send_revocations(train)


@defect("cancellation-revokes-all", "6.7.1 6.7.4")
class CancellationRevokesAll(RestrictionNotices):
    """One cancellation revokes every restriction that the train holds."""

    def send_revocations(self, train: Train) -> None:
        train.tsrs_to_revoke = list({*train.tsrs_to_revoke, *train.tsrs_told})
        super().send_revocations(train)


@defect("partly-covered-tsr-left-out", "6.7.5")
class PartlyCoveredTsrLeftOut(RestrictionNotices):
    """A restriction is sent only once the authority covers all of it."""

    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        return [each for each in super().along(location, legs) if each.to_m < legs[-1].end_m]


@defect("tsr-kept-after-shortening", "6.7.6 6.7.7")
class TsrKeptAfterShortening(RestrictionNotices):
    """A restriction beyond a shortened authority is not revoked while it is in force."""

    def send_revocations(self, train: Train) -> None:
        in_force = {tsr.nid_tsr for tsr in self.rbc.restrictions.in_force.values()}
        train.tsrs_to_revoke = [nid for nid in train.tsrs_to_revoke if nid not in in_force]
        super().send_revocations(train)


@defect("shortening-revokes-all", "6.7.6 6.7.7")
class ShorteningRevokesAll(Authorities):
    """A shortened authority is followed by the revocation of every restriction, even those still in it."""

    def send_shortened(self, train: Train) -> None:
        super().send_shortened(train)
        packets = [
            Packet(TrackPacket.TSR_REVOCATION, Q_DIR=messages.BOTH_WAYS, NID_TSR=nid)
            for nid in train.tsrs_told
        ]
        self.rbc.outbox.post(train, "all revoked", messages.general(*packets), needs_ack=True)


@defect("surplus-tsrs-dropped", "6.7.10 6.7.11")
class SurplusTsrsDropped(RestrictionNotices):
    """Restrictions over the limit are left out, and the authority stays as long as it was."""

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        return super().packets(location, legs, origin_m)[: self.rbc.description.tsr_limit()]


@defect("tsr-limit-one-too-high", "6.7.10 6.7.11")
class TsrLimitOneTooHigh(Description):
    """An authority may hold one restriction more than the limit."""

    def tsr_limit(self) -> int:
        return super().tsr_limit() + 1


@defect("tsr-limit-one-too-low", "6.7.10 6.7.11")
class TsrLimitOneTooLow(Description):
    """An authority is cut back when it holds exactly the limit."""

    def tsr_limit(self) -> int:
        return super().tsr_limit() - 1


@defect("untold-tsr-not-cancelled", "6.7.4")
class UntoldTsrNotCancelled(Restrictions):
    """The cancellation of a restriction that no train holds is confirmed, but not applied."""

    def obey(self, command: TsrCommand) -> TsrResult:
        held = self.in_force.get(command.restriction.number)
        told = any(held in train.tsrs_told.values() for train in self.rbc.sessions.trains.values())
        return TsrResult.DONE if command.action is TsrAction.CANCEL and not told else super().obey(command)
