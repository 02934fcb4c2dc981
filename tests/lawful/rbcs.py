"""RBCs other than the reference, by name."""

from dataclasses import dataclass, field

from rbc_core.wire.radio import Mode
from rbc_reference.allocation import Allocation
from rbc_reference.authorities import Authorities
from rbc_reference.connections import Connections
from rbc_reference.on_sight import OnSight
from tests.lawful import authorities, messages


@dataclass(frozen=True)
class Rbc:
    parts: tuple = ()
    declared: dict = field(default_factory=dict)
    types: str = "AB"


LAWFUL = {
    "nothing-in-stand-by": Rbc((authorities.NothingInStandBy,)),
    "unasked-in-stand-by": Rbc((authorities.UnaskedInStandBy,)),
    "call-on-first": Rbc((authorities.CallOnToEndOfBlockSection,)),
    "on-sight-first": Rbc((authorities.OnSightIntoNextSection,), types="A"),
    "beyond-signal": Rbc((authorities.FullSupervisionBeyondSignal,), types="B"),
    "early-taf": Rbc((authorities.EarlyTrackAheadFree,), types="B"),
    "asks-too": Rbc((authorities.TypeAAsksToo,), types="A"),
    "reticent": Rbc((authorities.OnlyOnWordFromTrain,), {"options": ()}),
    "talkative": Rbc((authorities.RepeatsAtEveryReport,)),
    "cem": Rbc((authorities.ShortensByConditionalStop, authorities.StopStandsUntilClear)),
    "cem-and-sma": Rbc((authorities.StopsAsWellAsShortens, authorities.StopStandsUntilClear)),
    "uem": Rbc((authorities.ShortensByUnconditionalStop,), types="A"),
    "slow": Rbc((messages.SlowRadio,)),
    "other-limits": Rbc(
        (messages.CountsOwnConnection,),
        {
            "reaction_s": 5.0,
            "link_silence_s": 15.0,
            "deregistration_s": 20.0,
            "max_trains": 12,
            "max_connections": 16,
            "capacity_alarm_threshold": 1,
            "max_authority_m": 12_000,
            "options": (),
        },
    ),
    "ends-short": Rbc((messages.EndsShort,)),
    "coarse": Rbc((messages.InTensOfMetres,)),
    "fine": Rbc((messages.InDecimetres,)),
    "other-order": Rbc(
        (
            messages.ParametersAtOnce,
            messages.NoParametersOfTheirOwn,
            messages.NationalValuesWithAuthority,
            messages.ListsTrainBeforeItsData,
        )
    ),
    "refuses-early-calls": Rbc((messages.RefusesCallsUntilInitialised,)),
    "ignores-early-calls": Rbc((messages.IgnoresCallsUntilInitialised,)),
    "rejects-early-trains": Rbc((messages.RejectsTrainsUntilInitialised,)),
}


class Mute(Connections):
    def send(self, engine, message):
        pass


class NoRequestInStation(OnSight):
    def taf_section(self, train, location):
        own = super().taf_section(train, location)
        return None if own and own.segment.is_route and train.mode == Mode.CO else own


class SharesSections(Allocation):
    def _others(self, train, section):
        return iter(())


class RequestShowsBehindTrain(OnSight):
    def compose_taf_request(self, train):
        request = super().compose_taf_request(train)
        return request and request.replace(D_TAFDISPLAY=0, L_TAFDISPLAY=1)


class FullSupervisionOnRequest(Authorities):
    """Its first answer is right, and the one that follows is not."""

    def on_request(self, train):
        super().on_request(train)
        if len(train.legs) > len(train.legs_reached) and train.mode == Mode.CO:
            self.rbc.timers.after(1.0, lambda: self.lift_unduly(train))

    def lift_unduly(self, train):
        for leg in train.legs_reached:
            leg.on_sight = False
        self.repeat(train)


UNLAWFUL = {
    "request-behind-train": Rbc((RequestShowsBehindTrain,), types="B"),
    "second-answer-wrong": Rbc((FullSupervisionOnRequest,), types="A"),
    "mute": Rbc((Mute,)),
    "no-request-in-station": Rbc((NoRequestInStation,), types="B"),
    "shares-sections": Rbc((SharesSections,)),
}
