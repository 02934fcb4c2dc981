"""The bench file's `[radio]`: the trains, and the bearer on which they call."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, StrictFloat, StrictInt, model_validator

from rbc_core.files.toml import Table
from rbc_core.links.modem import Dialling
from rbc_core.wire.circuit.hdlc import HdlcSettings
from rbc_harness.setup.fields import AddressText, BaudRate, HostText, Id24, PortText, keys_of
from rbc_stubs.impairment import LOSSES_IN_WINDOW, TCP_REPEAT_S, Impairment

EXCHANGE_BITS = 7500
"""A request, and an answer of the 500 bytes that a message may have, with the framing of either bearer."""


def _check_number(number: str) -> str:
    if not number or set(number) - set("0123456789+*#,"):
        raise ValueError("must be digits, with + * # or a comma where the network wants them")
    return number


def _check_at_command(command: str) -> str:
    if not (command.isascii() and command.isprintable() and command.upper().startswith("AT")):
        raise ValueError("must be one AT command, such as AT+CBST=70,0,0")
    return command


class SerialTable(Table):
    ports: tuple[PortText, ...] = Field(min_length=1, max_length=256)
    """One for each modem, and so for each call at a time."""
    baud_rate: BaudRate = 9600
    number: Annotated[str, AfterValidator(_check_number)]
    init: tuple[Annotated[str, AfterValidator(_check_at_command)], ...] = ("ATE0",)
    guard_s: Annotated[StrictFloat, Field(gt=0, le=10)] = 1.0
    answer_s: Annotated[StrictFloat, Field(gt=0, le=300)] = 5.0
    connect_s: Annotated[StrictFloat, Field(gt=0, le=120)] = 30.0
    allowance_s: Annotated[StrictFloat, Field(ge=0, le=10)] = 2.0
    """What the real bearer adds to an exchange."""
    hdlc: Annotated[HdlcSettings, keys_of(HdlcSettings)] = HdlcSettings()

    @model_validator(mode="after")
    def _each_port_once(self) -> Self:
        if len(set(self.ports)) < len(self.ports):
            raise ValueError("ports: a port is given twice")
        return self

    @property
    def dialling(self) -> Dialling:
        return Dialling(self.number, self.init, self.guard_s, self.answer_s, self.connect_s)


class EmulateTable(Table):
    delay_s: Annotated[StrictFloat, Field(ge=0, le=4)] = 0.0
    loss: Annotated[StrictFloat, Field(ge=0, le=0.5)] = 0.0
    bit_rate: Annotated[StrictInt, Field(ge=1200, le=10_000_000)] | None = None


class RadioTable(Table):
    address: AddressText | None = None
    bind: HostText | None = None
    engines: tuple[Id24, ...] = Field(min_length=3)
    """NID_ENGINE of trains on the RBC's list."""
    unlisted_engine: Id24
    serial: SerialTable | None = None
    emulate: EmulateTable | None = None

    @model_validator(mode="after")
    def _engines_differ(self) -> Self:
        if len({*self.engines, self.unlisted_engine}) <= len(self.engines):
            raise ValueError("engines and unlisted_engine must all differ")
        return self

    @model_validator(mode="after")
    def _one_bearer(self) -> Self:
        if (self.address is None) == (self.serial is None):
            raise ValueError("give either address, for TCP, or the table [radio.serial], for modems")
        if self.bind and self.serial:
            raise ValueError("bind goes with address, not with [radio.serial]")
        return self

    @property
    def impairment(self) -> Impairment:
        return Impairment(**self.emulate.model_dump()) if self.emulate else Impairment()

    @property
    def allowance_s(self) -> float:
        """What the bearer may add to an exchange with a train. It is added to the tolerance."""
        emulated, serial = self.impairment, self.serial
        round_trip_s = 2 * emulated.delay_s
        repeat_s = serial.hdlc.answer_s + round_trip_s if serial else TCP_REPEAT_S
        return (
            (serial.allowance_s if serial else 0.0)
            + round_trip_s
            + (EXCHANGE_BITS / emulated.bit_rate if emulated.bit_rate else 0.0)
            + (LOSSES_IN_WINDOW * repeat_s if emulated.loss else 0.0)
        )
