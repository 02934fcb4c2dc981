"""Other ways to withdraw and to limit temporary speed restrictions."""

from functools import partial

from rbc_core.line import Span
from rbc_core.wire.ground.tsrs import TsrAction, TsrCommand, TsrResult
from rbc_core.wire.radio import Message, Mode, Packet, TrackPacket
from rbc_reference import ReferenceRbc, messages
from rbc_reference.authorities import Authorities
from rbc_reference.location import Location
from rbc_reference.outbox import Outbox
from rbc_reference.restriction_notices import RestrictionNotices
from rbc_reference.restrictions import Restrictions
from rbc_reference.train import StopCause, Train
from rbc_variants.trait import trait

ABOVE_ANY_LINE_SPEED = 500 // 5


@trait("raises-tsr", only="A")
class RaisesInsteadOfRevoking(RestrictionNotices):
    """A TSR beyond a shortened authority is raised above the line speed, and not revoked (6.7.6)."""

    def send_revocations(self, train: Train) -> None:
        in_force = {tsr.nid_tsr for tsr in self.rbc.restrictions.in_force.values()}
        for nid in [nid for nid in train.tsrs_to_revoke if nid in in_force]:
            train.tsrs_to_revoke.remove(nid)
            self.rbc.outbox.post(train, f"raise {nid}", partial(self.compose_raise, train, nid), True)
        if train.tsrs_to_revoke:
            super().send_revocations(train)

    def compose_raise(self, train: Train, nid: int) -> Message | None:
        if nid in train.tsrs_told or not (train.location and train.legs):
            return None
        packet = Packet(
            TrackPacket.TSR,
            Q_DIR=train.location.q_dir,
            Q_SCALE=messages.METRES,
            NID_TSR=nid,
            D_TSR=min(max(round(train.legs[-1].reach_m), 0), messages.LONGEST_M),
            L_TSR=1000,
            Q_FRONT=0,
            V_TSR=ABOVE_ANY_LINE_SPEED,
        )
        return messages.general(packet).replace(NID_LRBG=train.location.group.nid_lrbg)


def _has_too_many(rbc: ReferenceRbc, train: Train) -> bool:
    return len(rbc.restriction_notices.due(train)) > rbc.description.tsr_limit()


@trait("stops-at-tsr-limit")
class StopsTrainBeyondLimit(Authorities):
    """Too many TSRs in an authority bring an unconditional stop (6.7.10, 6.7.11)."""

    def revise(self, train: Train, location: Location, may_extend: bool) -> None:
        if train.is_supervised and _has_too_many(self.rbc, train):
            self.rbc.emergency.stop_unconditionally(train, StopCause.NO_AUTHORITY_FITS)
        super().revise(train, location, may_extend)


class KeepsAuthorityBeyondLimit(Authorities):
    def revise(self, train: Train, location: Location, may_extend: bool) -> None:
        if not _has_too_many(self.rbc, train):
            super().revise(train, location, may_extend)


@trait("silent-at-tsr-limit", also=(KeepsAuthorityBeyondLimit,))
class SilentBeyondLimit(Outbox):
    """With too many TSRs in its authority, a train is sent nothing more (6.7.10, 6.7.11)."""

    def next_topic(self, train: Train) -> str | None:
        return None if train.mode != Mode.SB and _has_too_many(self.rbc, train) else super().next_topic(train)


@trait("refuses-at-tsr-limit")
class RefusesCommandBeyondLimit(Restrictions):
    """It refuses a TSR that would be one too many in an authority (6.7.10, 6.7.11)."""

    def check(self, command: TsrCommand) -> TsrResult | None:
        refusal = super().check(command)
        new = command.action is TsrAction.SET and command.restriction.number not in self.in_force
        if refusal is None and new:
            spans, _ = self.place(command.restriction)
            if any(self.would_overfill(train, spans) for train in self.rbc.sessions.trains.values()):
                return TsrResult.NO_ROOM
        return refusal

    def would_overfill(self, train: Train, spans: tuple[Span, ...]) -> bool:
        full = len(self.rbc.restriction_notices.due(train)) >= self.rbc.description.tsr_limit()
        location = train.location
        return full and location is not None and bool(location.way_over(train.legs).path.overlaps(spans))
