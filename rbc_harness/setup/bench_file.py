"""The bench file: how to reach a device, and what its vendor declares. See docs/bench-file.md."""

import ipaddress
from itertools import chain
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StrictFloat, StrictInt, model_validator

from rbc_core.declaration import Declaration
from rbc_core.files.toml import Table
from rbc_core.links import APP_RBC_INTERLOCKING, ID_INTERLOCKING, MAIN, Pairing, SaiSettings
from rbc_core.runtime.base import Address

BENCH_FORMAT = 1
MAX_SPEED = 100
MAX_TOLERANCE_S = 10.0
TSRS = "TSRS"
CTC = "CTC"


def parse_address(text: str) -> Address:
    host, _, port = text.rpartition(":")
    try:
        host = str(ipaddress.ip_address(host.removeprefix("[").removesuffix("]")))
        if 1 <= int(port) <= 0xFFFF:
            return Address(host, int(port))
    except ValueError:
        pass
    raise ValueError("must be an IP address and a port, such as 127.0.0.1:30993")


def _check_port(port: str) -> str:
    # pyserial's other URLs write to files or load classes.
    scheme, is_url, _ = port.partition("://")
    if not port.isprintable() or (is_url and scheme not in ("socket", "rfc2217")):
        raise ValueError(
            "must be a serial device, such as /dev/ttyUSB0 or COM3, or a socket:// or rfc2217:// URL"
        )
    return port


AddressText = Annotated[str, AfterValidator(lambda text: str(parse_address(text)))]
Id24 = Annotated[StrictInt, Field(ge=0, le=0xFFFFFF)]
Half = Annotated[StrictInt, Field(ge=1, le=2)]
Addresses = Annotated[tuple[AddressText, ...], Field(min_length=1, max_length=2)]
"""Where the called side listens: the normal link, then the redundant one."""


class DeviceTable(Table):
    name: str = Field(min_length=1)
    rbc: str | None = None
    """Its id in the line file; the line's first RBC if absent."""
    adapter: Literal["none", "served"] = "none"
    control_address: AddressText | None = None

    @model_validator(mode="after")
    def _served_needs_an_address(self) -> Self:
        if (self.adapter == "served") != (self.control_address is not None):
            raise ValueError("control_address goes with adapter = 'served', and only with it")
        return self


class Tolerance(Table):
    time_s: Annotated[StrictFloat, Field(ge=0, le=MAX_TOLERANCE_S)] = 0.5
    """Allowed on both sides of every time."""
    distance_m: Annotated[StrictFloat, Field(ge=0, le=50)] = 10.0
    """How far short of a boundary an authority may end and still count as ending there."""


class RadioTable(Table):
    address: AddressText
    engines: tuple[Id24, ...] = Field(min_length=3)
    """NID_ENGINE of trains on the RBC's list."""
    unlisted_engine: Id24

    @model_validator(mode="after")
    def _engines_differ(self) -> Self:
        if len({*self.engines, self.unlisted_engine}) <= len(self.engines):
            raise ValueError("engines and unlisted_engine must all differ")
        return self


class StandbyTable(Table):
    rbc_half: Half
    peer_half: Half
    addresses: Addresses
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
    application_type: Annotated[StrictInt, Field(ge=0, le=0xFF)] = APP_RBC_INTERLOCKING
    caller: Literal["peer", "rbc"] = "peer"
    addresses: Addresses
    sai: SaiSettings = SaiSettings()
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


class CsmTable(Table):
    port: Annotated[str, Field(min_length=1, max_length=1000), AfterValidator(_check_port)]
    """The bench's end of the line."""
    baud_rate: Annotated[StrictInt, Field(ge=50, le=4_000_000)] = 19200


class BenchFile(Table):
    format: int
    line: str
    keys: str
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
