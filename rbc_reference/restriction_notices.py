"""Telling each train the TSRs within its authority (6.7)."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from rbc_core.line import Segment
from rbc_core.wire.radio import IRREVOCABLE_TSR, Message, Packet, TrackPacket
from rbc_reference import messages
from rbc_reference.description import LONGEST_M, MAX_TSRS
from rbc_reference.function import Function
from rbc_reference.handover.route_info import NeighboursTsr
from rbc_reference.location import Leg, Location
from rbc_reference.restrictions import Tsr
from rbc_reference.train import Dispatch, Train

ORDER_TOPIC = "TSR"
REVOCATION_TOPIC = "TSR revocation"


class TsrOnWay(NamedTuple):
    tsr: Tsr | NeighboursTsr
    from_m: float
    to_m: float


class RestrictionNotices(Function):
    def along(self, location: Location, legs: Sequence[Leg]) -> list[TsrOnWay]:
        """6.7.2, 6.7.5: from the min safe rear to the end of authority, and cut off there."""
        found = self.beyond_border(legs[-1]) if legs else []
        if not legs or not self.rbc.restrictions.in_force:
            return found
        way = location.way_over(legs)
        diverging = [leg for leg in legs if leg.segment.diverging and not leg.routeless]
        for tsr in self.rbc.restrictions.in_force.values():
            pieces = [(way.start_m + near, way.start_m + far) for near, far in way.path.overlaps(tsr.spans)]
            pieces += [(leg.start_m, leg.end_m) for leg in diverging if self.touches(tsr, leg.segment)]
            if pieces:
                from_m, to_m = min(pieces)[0], min(max(far for _, far in pieces), legs[-1].end_m)
                if to_m > max(location.min_rear_m, way.start_m + 1, from_m):
                    found.append(TsrOnWay(tsr, from_m, to_m))
        return found

    def beyond_border(self, last: Leg) -> list[TsrOnWay]:
        """6.7.8. One that the neighbour no longer gives is revoked like any other (6.7.9)."""
        return [
            TsrOnWay(tsr, last.end_m + tsr.from_m, min(last.end_m + tsr.to_m, last.reach_m))
            for tsr in (last.onward.tsrs if last.onward else ())
            if last.end_m + tsr.from_m < last.reach_m
        ]

    def touches(self, tsr: Tsr, route: Segment) -> bool:
        """6.7.14, 6.7.15, 6.7.19: then it holds for the whole of a diverging route."""
        if tsr.siding_zone:
            return tsr.siding_zone == route.siding_zone
        return any(
            span.track == own.track and span.low_m < own.high_m and own.low_m < span.high_m
            for circuit in route.circuits
            for own in self.line.circuits[circuit].spans
            for span in tsr.spans
        )

    def packets(self, location: Location, legs: Sequence[Leg], origin_m: int) -> list[Packet]:
        packets = []
        for tsr, from_m, to_m in self.along(location, legs):
            start_m = max(math.floor(round(from_m, 3)), origin_m)
            length_m = math.ceil(round(to_m, 3)) - start_m
            if length_m <= 0 and location.front_m < min(to_m, origin_m):
                length_m = 1  # route information cannot reach back to a border that lies before its group
            if length_m > 0:
                packets.append(
                    Packet(
                        TrackPacket.TSR,
                        Q_DIR=location.q_dir,
                        Q_SCALE=messages.METRES,
                        NID_TSR=tsr.nid_tsr,
                        D_TSR=start_m - origin_m,
                        L_TSR=length_m,
                        Q_FRONT=0,
                        V_TSR=(tsr.restriction if isinstance(tsr, Tsr) else tsr).speed_kmh // 5,
                    )
                )
        return packets

    def due(self, train: Train) -> dict[int, object]:
        """Most reviews change nothing that this rests on, so the answer is kept."""
        if (basis := self.basis(train)) != train.tsrs_due[0]:
            along = self.along(train.location, train.legs) if train.location else []
            train.tsrs_due = (basis, {each.tsr.nid_tsr: each.tsr for each in along})
        return dict(train.tsrs_due[1])

    def basis(self, train: Train) -> tuple[object, ...]:
        """All that the description of the train's authority depends on."""
        return (train.location, *train.legs, *self.rbc.restrictions.in_force.values())

    def has_news_for(self, train: Train) -> bool:
        return any(train.tsrs_told.get(nid) != tsr for nid, tsr in self.due(train).items())

    def forget_passed(self, train: Train) -> None:
        """After a report, what is no longer due lies behind the train and needs no revocation."""
        if train.tsrs_told and train.legs and not self.rbc.interlockings.is_blind_to(train):
            due, in_force = self.due(train), list(self.rbc.restrictions.in_force.values())
            told = train.tsrs_told.items()
            train.tsrs_told = {nid: tsr for nid, tsr in told if nid in due or tsr not in in_force}

    def update(self, train: Train) -> None:
        """6.7.3, 6.7.4"""
        if train.location and self.has_news_for(train):
            if self.rbc.description.origin_m(train.location, train.legs) and not train.stops:
                self.rbc.authorities.send(train)  # only an MA can describe track behind the LRBG
            else:
                self.send_orders(train)
        if train.tsrs_told or train.legs:
            self.record(train)

    def on_authority_sent(self, train: Train) -> None:
        self.record(train)

    def record(self, train: Train) -> None:
        """Revoke what was cancelled (6.7.4), or now lies beyond the authority (6.7.6, 6.7.7)."""
        if train.legs:
            due = self.due(train)
        else:
            in_force = list(self.rbc.restrictions.in_force.values())
            due = {
                nid: tsr
                for nid, tsr in train.tsrs_told.items()
                if tsr in in_force or isinstance(tsr, NeighboursTsr)
            }
        gone = [nid for nid in train.tsrs_told if nid not in due and nid != IRREVOCABLE_TSR]
        train.tsrs_told = due
        train.tsrs_to_revoke = [nid for nid in train.tsrs_to_revoke if nid not in due] + gone
        if gone:
            self.send_revocations(train)

    def send_orders(self, train: Train) -> None:
        self.rbc.outbox.post(train, ORDER_TOPIC, partial(self.compose_orders, train), needs_ack=True)  # 6.4.8

    def compose_orders(self, train: Train) -> Message | None:
        if train.location is None:
            return None
        packets = self.packets(train.location, train.legs, 0)
        packets = [each for each in packets if max(each["D_TSR"], each["L_TSR"]) <= LONGEST_M + 1][:MAX_TSRS]
        return messages.general(*packets).replace(NID_LRBG=train.location.group.nid_lrbg) if packets else None

    def send_revocations(self, train: Train) -> None:
        """The newest first, as they must not wait for the acknowledgement of older ones (6.7.4)."""
        batch = train.tsrs_to_revoke[-MAX_TSRS:]

        def compose() -> Message | None:
            packets = [
                Packet(TrackPacket.TSR_REVOCATION, Q_DIR=messages.BOTH_WAYS, NID_TSR=nid)
                for nid in batch
                if nid in train.tsrs_to_revoke
            ]
            return messages.general(*packets) if packets else None

        def acknowledged(_: Dispatch) -> None:
            train.tsrs_to_revoke = [nid for nid in train.tsrs_to_revoke if nid not in batch]
            if train.tsrs_to_revoke:
                self.send_revocations(train)

        self.rbc.outbox.post(train, REVOCATION_TOPIC, compose, needs_ack=True, on_ack=acknowledged)  # 6.4.8
