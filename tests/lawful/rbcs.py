"""RBCs other than the reference, by name."""

from dataclasses import dataclass, field

from rbc_core.wire.radio import Mode
from rbc_reference.allocation import Allocation
from rbc_reference.authorities import Authorities
from rbc_reference.connections import Connections
from rbc_reference.on_sight import OnSight
from tests.lawful import authorities, handovers, messages, restrictions


@dataclass(frozen=True)
class Rbc:
    parts: tuple = ()
    declared: dict = field(default_factory=dict)
    types: str = "AB"
    neighbour_mode: str | None = None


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
            "radio_timeout_s": 12.0,  # releasing the connection raises the alarm, so no later than that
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
        ),
    ),
    "refuses-early-calls": Rbc((messages.RefusesCallsUntilInitialised,)),
    "ignores-early-calls": Rbc((messages.IgnoresCallsUntilInitialised,)),
    "rejects-early-trains": Rbc((messages.RejectsTrainsUntilInitialised,)),
    "shifted": Rbc((messages.AlwaysShifted,)),
    "short-timers": Rbc(
        declared={
            "level_entry_s": 10.0,
            "level_entry_m": 80,
            "border_occupation_s": 6.0,
            "handover_resend_s": 2.0,
            "handover_ack_s": 2.0,
            "handover_radio_loss_s": 20.0,
            "handover_report_s": 40.0,
            "handover_hold_s": 25.0,
            "handover_start_s": 5.0,
            "neighbour_timeout_s": 6.0,
            "emergency_repeat_s": 4.0,
        }
    ),
    "long-timers": Rbc(
        declared={
            "level_entry_s": 40.0,
            "level_entry_m": 500,
            "border_occupation_s": 20.0,
            "handover_resend_s": 7.0,
            "handover_ack_s": 10.0,
            "handover_radio_loss_s": 70.0,
            "handover_report_s": 120.0,
            "handover_hold_s": 100.0,
            "neighbour_timeout_s": 15.0,
            "emergency_repeat_s": 10.0,
        }
    ),
    "times-the-request": Rbc((), {"handover_start_check": "route_request", "handover_start_s": 16.0}, "B"),
    "ec-to-neighbours": Rbc(types="A", neighbour_mode="EC"),
    "orders-apart": Rbc((handovers.OrdersInGeneralMessage,)),
    "withdraws-by-42": Rbc((handovers.WithdrawsByEndingSession,)),
    "seldom-asks": Rbc((handovers.SeldomAsks, handovers.SeldomGivesLifeSign)),
    "asks-for-less": Rbc((handovers.AsksForLess,)),
    "no-further-limits": Rbc((handovers.AsksWithoutFurtherLimits,)),
    "releases-train": Rbc((handovers.ReleasesTrainWithoutNeighbour,), types="A"),
    "stops-on-timeout": Rbc((handovers.StopsTrainOnTimeout,), types="A"),
    "cuts-on-timeout": Rbc((handovers.CutsBackOnTimeout,), types="A"),
    "stops-on-clash": Rbc((handovers.StopsTrainOnIdentityClash,)),
    "silent-on-clash": Rbc((handovers.FallsSilentOnIdentityClash, handovers.SilentWhileDistrusting)),
    "tsrs-apart": Rbc((restrictions.RestrictionsAheadOfAuthority,)),
    "raises-tsr": Rbc((restrictions.RaisesInsteadOfRevoking,), types="A"),
    "low-tsr-identities": Rbc(declared={"tsr_identities": (0, 39)}),
    "six-tsrs": Rbc(declared={"max_tsrs_in_authority": 6}, types="A"),
    "stops-at-tsr-limit": Rbc((restrictions.StopsTrainBeyondLimit,)),
    "silent-at-tsr-limit": Rbc((restrictions.KeepsAuthorityBeyondLimit, restrictions.SilentBeyondLimit)),
    "refuses-at-tsr-limit": Rbc((restrictions.RefusesCommandBeyondLimit,)),
}

# Each lawful RBC is in at least one mix. Two that change the same rule are never in the same one.
MIXES = {
    "A1": "slow other-limits coarse asks-too uem rejects-early-trains long-timers ec-to-neighbours "
    "releases-train no-further-limits low-tsr-identities refuses-at-tsr-limit",
    "A2": "on-sight-first reticent cem other-order fine short-timers orders-apart withdraws-by-42 "
    "stops-on-timeout stops-on-clash tsrs-apart six-tsrs stops-at-tsr-limit",
    "A3": "call-on-first talkative cem-and-sma ends-short refuses-early-calls shifted seldom-asks "
    "asks-for-less cuts-on-timeout raises-tsr silent-at-tsr-limit",
    "B1": "call-on-first reticent other-order ignores-early-calls fine times-the-request orders-apart "
    "seldom-asks asks-for-less stops-on-clash tsrs-apart low-tsr-identities stops-at-tsr-limit",
    "B2": "nothing-in-stand-by early-taf cem-and-sma talkative ends-short shifted short-timers "
    "withdraws-by-42 no-further-limits silent-on-clash refuses-at-tsr-limit",
    "B3": "slow other-limits coarse unasked-in-stand-by beyond-signal cem long-timers silent-at-tsr-limit",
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
