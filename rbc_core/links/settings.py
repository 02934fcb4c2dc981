"""What the two ends of a trackside link agree outside the protocol."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from rbc_core.runtime.base import Address
from rbc_core.wire.safety.identity import APP_RBC_INTERLOCKING, LARGEST_AUTHENTICATED_ID_TYPE, Identity, Key
from rbc_core.wire.safety.mac import MacAlgorithm, mac_for_key
from rbc_core.wire.safety.masl import ESTABLISH_S
from rbc_core.wire.safety.sai_settings import SaiSettings


class Pairing(NamedTuple):
    """The half, 1 or 2, of the RBC and of its peer that a safe connection joins."""

    rbc_half: int
    peer_half: int

    def __str__(self) -> str:
        return f"RBC half {self.rbc_half} to peer half {self.peer_half}"


PAIRINGS = (Pairing(1, 1), Pairing(1, 2), Pairing(2, 1), Pairing(2, 2))
MAIN = PAIRINGS[0]


@dataclass(frozen=True)
class Standby:
    """What sets a further connection to the same peer apart from the main one."""

    pairing: Pairing
    local: Identity
    remote: Identity
    addresses: tuple[Address, ...]
    bind_hosts: tuple[str, ...] | None = None
    """Those of the main connection, unless given."""


@dataclass(frozen=True)
class LinkSettings:
    local: Identity
    remote: Identity
    key: Key
    initiator: bool
    addresses: tuple[Address, ...]
    """Where the responder listens: the normal link, then the redundant one if there is one."""
    application_type: int = APP_RBC_INTERLOCKING
    sai: SaiSettings = field(default_factory=SaiSettings)
    bind_hosts: tuple[str, ...] = ()
    redial_s: float = 1.0
    establish_s: float = ESTABLISH_S
    delivery: Literal["any_newer", "next_only"] = "any_newer"
    report_after_dials: int = 3
    ale_version: int = 1
    mac: MacAlgorithm = field(default=mac_for_key, repr=False)
    standby: tuple[Standby, ...] = ()
    """A `SafeLink` is the main connection alone; an `Interface` runs these too."""
    service_class: Literal["A", "D"] = "D"
    keep_alive_s: float = 0.5
    """Class A's period, at both ends."""

    def connections(self) -> "dict[Pairing, LinkSettings]":
        return {MAIN: replace(self, standby=())} | {
            each.pairing: replace(
                self,
                local=each.local,
                remote=each.remote,
                addresses=each.addresses,
                standby=(),
                bind_hosts=self.bind_hosts if each.bind_hosts is None else each.bind_hosts,
            )
            for each in self.standby
        }

    def __post_init__(self) -> None:
        if len(self.addresses) not in (1, 2):
            raise ValueError(f"a link has one or two addresses, not {len(self.addresses)}")
        if len(self.bind_hosts) not in (0, len(self.addresses)):
            raise ValueError("bind_hosts must be empty or name one host for each address")
        for identity in (self.local, self.remote):
            if identity.kind > LARGEST_AUTHENTICATED_ID_TYPE:
                raise ValueError(f"the ID type of a link's end is 0 to 7, not {identity.kind}")
        for name in ("application_type", "ale_version"):
            if not 0 <= getattr(self, name) <= 0xFF:
                raise ValueError(f"{name} is 0 to 255, not {getattr(self, name)}")
        for name in ("redial_s", "establish_s", "report_after_dials", "keep_alive_s"):
            if not 0 < getattr(self, name) < math.inf:
                raise ValueError(f"{name} must be more than 0, not {getattr(self, name)}")
        if self.delivery not in ("any_newer", "next_only"):
            raise ValueError(f"delivery is any_newer or next_only, not {self.delivery!r}")
        if self.service_class not in ("A", "D"):
            raise ValueError(f"service_class is A or D, not {self.service_class!r}")
