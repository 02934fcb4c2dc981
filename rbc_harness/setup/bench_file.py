"""The bench file: how to reach a device, and what its vendor declares. See docs/bench-file.md."""

from itertools import chain
from typing import Annotated, Literal, Self

from pydantic import Field, StrictFloat, StrictInt, model_validator

from rbc_core.declaration import Declaration
from rbc_core.files.toml import Table
from rbc_core.links import APP_RBC_INTERLOCKING, ESTABLISH_S, ID_INTERLOCKING, MAIN, Pairing, SaiSettings
from rbc_harness.setup.device_table import DeviceTable as DeviceTable
from rbc_harness.setup.fields import AddressText, BaudRate, HostText, Id24, PortText, keys_of
from rbc_harness.setup.fields import parse_address as parse_address
from rbc_harness.setup.radio_table import RadioTable as RadioTable

BENCH_FORMAT = 1
MAX_SPEED = 100
MAX_TOLERANCE_S = 10.0
TSRS = "TSRS"
CTC = "CTC"


Half = Annotated[StrictInt, Field(ge=1, le=2)]
Addresses = Annotated[tuple[AddressText, ...], Field(min_length=1, max_length=2)]
"""Where the called side listens: the normal link, then the redundant one."""
Hosts = Annotated[tuple[HostText, ...], Field(min_length=1, max_length=2)]
"""The local address from which the bench calls each of them."""
Byte = Annotated[StrictInt, Field(ge=0, le=0xFF)]
Seconds = Annotated[StrictFloat, Field(ge=0.001, le=600)]


class Tolerance(Table):
    time_s: Annotated[StrictFloat, Field(ge=0, le=MAX_TOLERANCE_S)] = 0.5
    """Allowed on both sides of every time."""
    distance_m: Annotated[StrictFloat, Field(ge=0, le=50)] = 10.0
    """How far short of a boundary an authority may end and still count as ending there."""


class StandbyTable(Table):
    rbc_half: Half
    peer_half: Half
    addresses: Addresses
    bind: Hosts | None = None
    identity: Id24 | None = None
    rbc_identity: Id24 | None = None
    """Each only where that half does not share the identity of the first."""

    @property
    def pairing(self) -> Pairing:
        return Pairing(self.rbc_half, self.peer_half)


class LinkTable(Table):
    id: str
    """TSRS, CTC, or the id of a CBI or a neighbouring RBC in the line file."""
    identity: Id24
    id_type: Annotated[StrictInt, Field(ge=0, le=7)] = ID_INTERLOCKING
    application_type: Byte = APP_RBC_INTERLOCKING
    caller: Literal["peer", "rbc"] = "peer"
    addresses: Addresses
    bind: Hosts | None = None
    rbc_identity: Id24 | None = None
    """Only if it is not the one that the line gives the RBC."""
    service_class: Literal["A", "D"] = "D"
    keep_alive_s: Seconds = 0.5
    ale_version: Byte = 1
    delivery: Literal["any_newer", "next_only"] = "any_newer"
    redial_s: Seconds = 1.0
    establish_s: Seconds = ESTABLISH_S
    rbc_cycle_s: Seconds | None = None
    """The EC period that the RBC announces, if it is not the same as the bench's."""
    sai: Annotated[SaiSettings, keys_of(SaiSettings)] = SaiSettings()
    standby: tuple[StandbyTable, ...] = ()
    """The connections besides that between the first halves."""

    @model_validator(mode="after")
    def _each_pairing_once(self) -> Self:
        pairings = [MAIN, *(each.pairing for each in self.standby)]
        for pairing in pairings:
            if pairings.count(pairing) > 1:
                hint = "; the link's own addresses are that connection" if pairing == MAIN else ""
                raise ValueError(f"standby: the connection of {pairing} is given twice{hint}")
        return self

    @model_validator(mode="after")
    def _a_local_address_for_each(self) -> Self:
        for bind, addresses in (
            (self.bind, self.addresses),
            *((each.bind or self.bind, each.addresses) for each in self.standby),
        ):
            if bind and self.caller == "rbc":
                raise ValueError(
                    "bind: the RBC calls here, so addresses already says where the bench listens"
                )
            if bind and len(bind) != len(addresses):
                raise ValueError("bind: give one local address for each of addresses")
        return self


class CsmTable(Table):
    port: PortText
    """The bench's end of the line."""
    baud_rate: BaudRate = 19200


class BenchFile(Table):
    format: int
    line: str
    keys: str
    layers: str | None = None
    """A Python file with the vendor's application layers."""
    capacity_bench: str | None = None
    """Another bench file, for an RBC loaded with the capacity line. Chapter 8 runs there."""
    speed: Annotated[StrictFloat, Field(ge=1, le=MAX_SPEED)] = 1.0
    standby: Literal["always", "on_demand"] = "always"
    """When the standby connections are up: all the time, or only in the scenarios that ask for them."""
    device: DeviceTable
    declaration: Declaration
    tolerance: Tolerance = Tolerance()
    radio: RadioTable
    links: tuple[LinkTable, ...]
    csm: CsmTable | None = None

    @model_validator(mode="after")
    def _only_our_clock_can_be_scaled(self) -> Self:
        if self.speed != 1 and self.device.adapter != "served":
            raise ValueError("speed must be 1 unless the device is a served reference RBC")
        return self

    @model_validator(mode="after")
    def _bench_listens_once_on_an_address(self) -> Self:
        taken: set[str] = set()
        for link in (link for link in self.links if link.caller == "rbc"):
            for address in chain(link.addresses, *(each.addresses for each in link.standby)):
                if address in taken:
                    raise ValueError(f"links[{link.id}]: the bench would have to listen twice on {address}")
                taken.add(address)
        return self

    @model_validator(mode="after")
    def _only_type_b_has_csm(self) -> Self:
        if self.csm and self.declaration.type != "B":
            raise ValueError("csm: only a Type B RBC has a link to CSM")
        return self
