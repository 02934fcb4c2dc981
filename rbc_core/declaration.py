"""What a vendor declares about its RBC. The suite holds the device to it; the reference is built from it."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field, StrictFloat, StrictInt, field_validator

from rbc_core.files.toml import Table, did_you_mean

RbcType = Literal["A", "B"]
Seconds = Annotated[StrictFloat, Field(gt=0, le=3600)]
Count = Annotated[StrictInt, Field(ge=1, le=250)]
TsrIdentity = Annotated[StrictInt, Field(ge=0, le=254)]
TYPE_B_DEREGISTRATION_S = 90.0

OPTIONS: Mapping[str, str] = {
    "authority_on_taf": "Type B gives an authority on a track-ahead-free confirmation (6.4.21)",
    "authority_from_newer_lrbg": "Type B repeats an unchanged authority from a newer LRBG (6.4.24)",
    "disaster_areas": "Type A takes disaster alarms from the CBI (7.2.2.1); Type B always does",
    "initialisation_lists_restrictions": "The TSRS's initialisation command names the restrictions in force",
    "radio_holes": "It announces the line's radio holes to trains as track conditions",
    "emergency_stop": "Type A obeys CTC's emergency stop (6.10.11); Type B always does",
    "transition_order": "It orders a train to change RBC itself, and does not leave that to the balises",
    "full_linking": "Its authorities and route information link every balise group within them",
    "repeats_to_trains": "It sends an order, a text or parameters again within 15 s if the train misses them",
    "subset_039": "It keeps Subset-039's rules on change flags, requests, train data and confirmations",
    "fault_alarms": "It raises alarms for invalid messages, failed handovers and lost redundancy",
    "event_log": "It logs each call of a train, and each use of the key store, as an event",
    "shunting": "It authorises shunting for a train that stands within a shunting area",
}


class Declaration(Table):
    type: RbcType
    reaction_s: Seconds = 2.0
    """From any stimulus to the answer, where the standard gives no time."""
    startup_s: Seconds = 30.0
    """From a restart until every ground link is up."""
    clock_sync_s: Seconds = 10.0
    """From CTC's first time message until the RBC's clock follows it (6.1.6)."""
    max_trains: Count
    max_connections: Count
    capacity_alarm_threshold: Count = 3
    """The alarm is due once fewer than this many more trains could register (6.3.1.3, 6.3.1.4)."""
    max_authority_m: Annotated[StrictInt, Field(ge=1000, le=300_000)] = 20_000
    """How far ahead of a train's front the RBC extends an authority when all is clear."""
    link_silence_s: Seconds = 60.0
    """Type A releases a train's safe connection after this much silence (6.2.5)."""
    deregistration_s: Seconds = 120.0
    """Type A deregisters a train this long after losing its connection (6.3.2.2)."""
    emergency_repeat_s: Seconds = 7.0
    """Type A repeats an unacknowledged emergency stop at this interval (6.10.15)."""
    cbi_timeout_s: Seconds = 3.0
    tsrs_timeout_s: Seconds = 6.0
    ctc_timeout_s: Seconds = 6.0
    csm_timeout_s: Seconds = 10.0
    radio_timeout_s: Seconds = 30.0
    """A silent train counts as lost, with an alarm (7.5.3)."""
    level_entry_s: Seconds = 20.0
    level_entry_m: Annotated[StrictInt, Field(ge=1, le=10_000)] = 200
    """Type A dismisses a train still in CTCS-2 this long or far past the boundary (6.3.2.4e)."""
    border_occupation_s: Seconds = 10.0
    """Type A waits this long to see whether the train itself occupies the track beyond a border (6.4.19)."""
    handover_resend_s: Seconds = 4.0
    """Type A repeats a message that the neighbour has not acknowledged (6.6.22)."""
    handover_ack_s: Seconds = 4.0
    """Type A takes a later acknowledgement for invalid (6.6.37)."""
    handover_radio_loss_s: Seconds = 40.0
    """The handover is cancelled this long after the train was last heard (6.6.24d, 6.6.25d)."""
    handover_report_s: Seconds = 75.0
    """Type A, accepting, gives up this long after the announcement (6.6.32)."""
    handover_hold_s: Seconds = 60.0
    """Type A keeps up a handover this long after the train has crossed and deregistered (6.6.34)."""
    handover_start_check: Literal["pre_announcement", "route_request"] = "pre_announcement"
    handover_start_s: Seconds = 9.0
    """Type B gives up if that message is still unacknowledged this long after the first 201 (6.6.46)."""
    neighbour_timeout_s: Seconds = 9.0
    """Type A takes a neighbour that is silent during a handover for lost (7.4.3.2)."""
    max_tsrs_in_authority: Count = 10
    """Type A's limit (6.7.10)."""
    tsr_identities: tuple[TsrIdentity, TsrIdentity] = (127, 254)
    """The first and last NID_TSR that it gives to trains (6.7.16). Its neighbours use the others."""
    options: tuple[str, ...] = ()

    @field_validator("options")
    @classmethod
    def _refuse_unknown_options(cls, options: tuple[str, ...]) -> tuple[str, ...]:
        for option in options:
            if option not in OPTIONS:
                raise ValueError(f"unknown option '{option[:40]}'{did_you_mean(option[:40], OPTIONS)}")
        return options

    @field_validator("tsr_identities")
    @classmethod
    def _refuse_an_empty_range(cls, identities: tuple[int, int]) -> tuple[int, int]:
        if identities[0] > identities[1]:
            raise ValueError("the first identity must not be above the last")
        return identities

    @property
    def deregisters_after_s(self) -> float:
        """Without word from a train, for either type (6.3.2.2, 6.3.2.3)."""
        return self.deregistration_s if self.type == "A" else TYPE_B_DEREGISTRATION_S

    @property
    def functions(self) -> frozenset[str]:
        """The declared options, with those that the standard makes compulsory for this type."""
        compulsory = ("disaster_areas", "emergency_stop") if self.type == "B" else ()
        return frozenset((*self.options, *compulsory))
