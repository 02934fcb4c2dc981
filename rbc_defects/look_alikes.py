"""Faults that look like the right behaviour to a check that only asks whether some message came."""

from collections.abc import Iterator
from functools import partial

from rbc_core.line import Segment
from rbc_core.wire.radio import Message, Mode
from rbc_defects.defect import defect
from rbc_reference.allocation import Allocation, Claim
from rbc_reference.authorities import Authorities
from rbc_reference.location import Leg, Location
from rbc_reference.on_sight import OnSight
from rbc_reference.train import Train


@defect("taf-shows-behind-train", "6.4.23", only="B")
class TafShowsBehindTrain(OnSight):
    """The TAF request is sent, but shows only over the first metre after the LRBG."""

    def compose_taf_request(self, train: Train) -> Message | None:
        request = super().compose_taf_request(train)
        return request and request.replace(D_TAFDISPLAY=0, L_TAFDISPLAY=1)


@defect("no-taf-in-station-call-on", "6.4.23", only="B")
class NoTafInStationCallOn(OnSight):
    """A train in CO gets a TAF request on open line, but none in a station."""

    def taf_section(self, train: Train, location: Location) -> Leg | None:
        own = super().taf_section(train, location)
        return None if own and own.segment.is_route and train.mode == Mode.CO else own


@defect("second-answer-lifts-call-on", "6.4.13", only="A")
class SecondAnswerLiftsCallOn(Authorities):
    """A request in CO gets the right MA, and a second later one with FS up to the signal."""

    def on_request(self, train: Train) -> None:
        super().on_request(train)
        if len(train.legs) > len(train.legs_reached) and train.mode == Mode.CO:
            self.rbc.timers.after(1.0, partial(self.lift_unduly, train))

    def lift_unduly(self, train: Train) -> None:
        for leg in train.legs_reached:
            leg.on_sight = False
        self.repeat(train)


@defect("other-trains-unknown", "6.4.2")
class OtherTrainsUnknown(Allocation):
    """Only the CBI keeps trains apart: neither their authorities nor their reported places count."""

    def _others(self, train: Train, section: Segment) -> Iterator[Claim]:
        return iter(())
