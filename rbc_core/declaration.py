"""What a vendor declares about its RBC. The suite holds the device to it; the reference is built from it."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field, StrictFloat, StrictInt, field_validator

from rbc_core.files.toml import Table, did_you_mean

RbcType = Literal["A", "B"]
Seconds = Annotated[StrictFloat, Field(gt=0, le=3600)]
Count = Annotated[StrictInt, Field(ge=1, le=250)]

OPTIONS: Mapping[str, str] = {
    "authority_on_taf": "Type B gives an authority on a track-ahead-free confirmation (6.4.21)",
    "authority_from_newer_lrbg": "Type B repeats an unchanged authority from a newer LRBG (6.4.24)",
    "disaster_areas": "Type A takes disaster alarms from the CBI (7.2.2.1); Type B always does",
    "initialisation_lists_restrictions": "The TSRS's initialisation command names the restrictions in force",
    "emergency_stop": "Type A obeys CTC's emergency stop (6.10.11); Type B always does",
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
    options: tuple[str, ...] = ()

    @field_validator("options")
    @classmethod
    def _refuse_unknown_options(cls, options: tuple[str, ...]) -> tuple[str, ...]:
        for option in options:
            if option not in OPTIONS:
                raise ValueError(f"unknown option '{option[:40]}'{did_you_mean(option[:40], OPTIONS)}")
        return options

    @property
    def functions(self) -> frozenset[str]:
        """The declared options, with those that the standard makes compulsory for this type."""
        compulsory = ("disaster_areas", "emergency_stop") if self.type == "B" else ()
        return frozenset((*self.options, *compulsory))
