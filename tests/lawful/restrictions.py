"""Other lawful ways to give, withdraw and limit temporary speed restrictions."""

from functools import partial

from rbc_core.wire.ground.tsrs import TsrAction, TsrResult
from rbc_core.wire.radio import Mode, Packet, ToTrain, TrackPacket
from rbc_reference import messages
from rbc_reference.authorities import Authorities
from rbc_reference.outbox import Outbox
from rbc_reference.restriction_notices import RestrictionNotices
from rbc_reference.restrictions import Restrictions
from rbc_reference.train import StopCause

ABOVE_ANY_LINE_SPEED = 500 // 5


class RestrictionsAheadOfAuthority(Authorities):
    """In a general message, unless they lie behind the LRBG."""

    def send(self, train, needs_ack=True):
        if self.rbc.restriction_notices.due(train):
            self.rbc.restriction_notices.send_orders(train)
        super().send(train, needs_ack)

    def compose(self, train):
        message = super().compose(train)
        if message is None or message.nid != ToTrain.MOVEMENT_AUTHORITY:
            return message
        return message.replace(packets=[each for each in message.packets if each.nid != TrackPacket.TSR])


class RaisesInsteadOfRevoking(RestrictionNotices):
    """The second way of 6.7.6, for a restriction that is still in force."""

    def send_revocations(self, train):
        in_force = {tsr.nid_tsr for tsr in self.rbc.restrictions.in_force.values()}
        for nid in [nid for nid in train.tsrs_to_revoke if nid in in_force]:
            train.tsrs_to_revoke.remove(nid)
            self.rbc.outbox.post(train, f"raise {nid}", partial(self.compose_raise, train, nid), True)
        if train.tsrs_to_revoke:
            super().send_revocations(train)

    def compose_raise(self, train, nid):
        if nid in train.tsrs_told or not (train.location and train.legs):
            return None
        packet = Packet(
            TrackPacket.TSR,
            Q_DIR=train.location.q_dir,
            Q_SCALE=messages.METRES,
            NID_TSR=nid,
            D_TSR=max(round(train.legs[-1].reach_m), 0),
            L_TSR=1000,
            Q_FRONT=0,
            V_TSR=ABOVE_ANY_LINE_SPEED,
        )
        return messages.general(packet).replace(NID_LRBG=train.location.group.nid_lrbg)


def has_too_many(rbc, train):
    return len(rbc.restriction_notices.due(train)) > rbc.description.tsr_limit()


class StopsTrainBeyondLimit(Authorities):
    """6.7.10 and 6.7.11 do not name the safe measure."""

    def revise(self, train, location, may_extend):
        if train.is_supervised and has_too_many(self.rbc, train):
            self.rbc.emergency.stop_unconditionally(train, StopCause.NO_AUTHORITY_FITS)
        super().revise(train, location, may_extend)


class KeepsAuthorityBeyondLimit(Authorities):
    def revise(self, train, location, may_extend):
        if not has_too_many(self.rbc, train):
            super().revise(train, location, may_extend)


class SilentBeyondLimit(Outbox):
    def next_topic(self, train):
        return None if train.mode != Mode.SB and has_too_many(self.rbc, train) else super().next_topic(train)


class RefusesCommandBeyondLimit(Restrictions):
    def check(self, command):
        refusal = super().check(command)
        new = command.action is TsrAction.SET and command.restriction.number not in self.in_force
        if refusal is None and new:
            spans, _ = self.place(command.restriction)
            if any(self.would_overfill(train, spans) for train in self.rbc.sessions.trains.values()):
                return TsrResult.NO_ROOM
        return refusal

    def would_overfill(self, train, spans):
        if len(self.rbc.restriction_notices.due(train)) < self.rbc.description.tsr_limit():
            return False
        return any(True for _ in train.location.way_over(train.legs).path.overlaps(spans))
