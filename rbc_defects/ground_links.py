"""Faults in RSSP-II on the ground links (5.1.5, 7.1.3, 7.1.9 to 7.1.11, 7.4.1.3, 7.4.1.4)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from rbc_core.links import SafeLink, SaiSettings
from rbc_core.links.connection import Connection
from rbc_core.links.supervised import MACHINES, Machines
from rbc_core.wire.radio import Message
from rbc_core.wire.safety import ale
from rbc_core.wire.safety import sai_messages as messages
from rbc_core.wire.safety.ec import EcSai
from rbc_core.wire.safety.masl import MaslInitiator, MaslResponder
from rbc_core.wire.safety.numbering import ahead16
from rbc_core.wire.safety.sai import Sai
from rbc_core.wire.safety.sai_messages import SaiMessage
from rbc_core.wire.safety.sapdu import Kind, kind_of
from rbc_core.wire.safety.tts import TtsSai
from rbc_defects.defect import defect
from rbc_reference.halves import Halves
from rbc_reference.neighbours import Neighbours

NEVER = 10_000


class _WithLinks(Halves):
    faulty_link: type[SafeLink]

    def link_type(self, peer: str) -> type[SafeLink]:
        return self.faulty_link


def _link_with(machines: Machines) -> type[SafeLink]:
    return type("FaultyLink", (SafeLink,), {"machines": {**MACHINES, **machines}})


def _both_modes(fault: type) -> type[SafeLink]:
    return _link_with({"EC": type("Ec", (fault, EcSai), {}), "TTS": type("Tts", (fault, TtsSai), {})})


def _with_settings(**changes: int) -> type[SafeLink]:
    class Lax(Sai):
        def __init__(self, settings: SaiSettings, *rest: object) -> None:
            super().__init__(replace(settings, **changes), *rest)  # type: ignore[arg-type]

    return _both_modes(Lax)


class _TakesOldNumbers(Sai):
    latest: SaiMessage

    def receive(self, data: bytes, now: float) -> None:
        newest, message = self._peer_sequence, messages.decode_sai(data)
        if self.up and newest is not None and ahead16(message.sequence, newest) < 1:
            self._take(message._replace(sent_at=self.latest.sent_at, counter=self.latest.counter), now)
        else:
            self.latest = message
            super().receive(data, now)


class _TakesOldStamps(Neighbours):
    def header_fault(self, name: str, message: Message) -> str | None:
        self.newest_heard.pop(name, None)
        return super().header_fault(name, message)


@defect("old-sequence-number-accepted", "5.1.5", also=(_TakesOldStamps,))
class OldSequenceNumberAccepted(_WithLinks):
    """On the ground links a repeated or overtaken message is delivered like a new one."""

    faulty_link = _both_modes(_TakesOldNumbers)


@defect("sequence-window-too-wide", "5.1.5")
class SequenceWindowTooWide(_WithLinks):
    """One lost message more than agreed is forgiven."""

    faulty_link = _with_settings(sequence_window=SaiSettings().sequence_window + 1)


@defect("late-message-accepted", "5.1.5 7.1.8")
class LateMessageAccepted(_WithLinks):
    """Neither the EC counter nor the age of a TTS message is checked."""

    faulty_link = _with_settings(ec_alarm=NEVER, max_age_s=NEVER)


class _BlindToDataMacs(SafeLink):
    def _add(self, masl: MaslInitiator | MaslResponder) -> Connection:
        setattr(masl, "is_authentic_data", lambda pdu: kind_of(pdu) is Kind.DT)  # noqa: B010
        return super()._add(masl)


@defect("ground-mac-unchecked", "5.1.5")
class GroundMacUnchecked(_WithLinks):
    """Once a ground link is set up, messages are accepted whatever their MAC."""

    faulty_link = _BlindToDataMacs


class _BlindToKeys(_BlindToDataMacs):
    def _add(self, masl: MaslInitiator | MaslResponder) -> Connection:
        setattr(masl, "_verifies", lambda message, covered: True)  # noqa: B010
        return super()._add(masl)


@defect("ground-key-unchecked", "5.1.5")
class GroundKeyUnchecked(_WithLinks):
    """A ground peer is accepted whatever key it uses."""

    faulty_link = _BlindToKeys


class _AlwaysNormal(SafeLink):
    def start(self) -> None:
        self.outgoing_filter = lambda index, packet: [
            ale.encode_packet(*ale.decode_packet(packet)._replace(normal_link=1))
        ]
        super().start()


@defect("redundant-link-marked-normal", "7.1.3")
class RedundantLinkMarkedNormal(_WithLinks):
    """The N/R flag says 'normal' on both links."""

    faulty_link = _AlwaysNormal


class _CountsMessages(EcSai):
    headers = 0

    def _header(self, kind: int, now: float) -> bytes:
        self.headers += 1
        counter = (self._first_counter + self.headers) & 0xFFFFFFFF
        return messages.EC_HEADER.pack(kind, self._take_sequence(), 0, 0, 0, counter)


@defect("ec-counts-messages", "7.1.3")
class EcCountsMessages(_WithLinks):
    """The EC counter rises with each message, not with each cycle."""

    faulty_link = _link_with({"EC": _CountsMessages})


class _DeafToTests(Sai):
    def _take(self, message: SaiMessage, now: float) -> str | None:
        if message.kind == messages.EC_DATA_WANTING_ACK:
            message = message._replace(kind=messages.EC_DATA)
        elif message.kind == messages.TTS_DATA and not message.body and not self._answer.running:
            return None
        return super()._take(message, now)  # type: ignore[safe-super]


@defect("delay-test-unanswered", "7.1.3")
class DelayTestUnanswered(_WithLinks):
    """A peer's EC delay test or TTS offset refresh gets no answer."""

    faulty_link = _both_modes(_DeafToTests)


class _DataInEc(TtsSai):
    def wrap(self, data: bytes, now: float) -> bytes:
        if not data:
            return super().wrap(data, now)
        return messages.EC_HEADER.pack(messages.EC_DATA, self._take_sequence(), 0, 0, 0, 0) + data


@defect("neighbour-modes-mixed", "7.1.9 7.1.10")
class NeighbourModesMixed(_WithLinks):
    """The link to a neighbour starts up in TTS, and its data then goes out under EC headers."""

    faulty_link = _link_with({"TTS": _DataInEc})


class Agreement(NamedTuple):
    """What the vendor of a faulty RBC would have the lab write in the bench file, so that links come up."""

    peer: Literal["CBI", "TSRS", "CTC", "neighbour"]
    mode: Literal["EC", "TTS"] | None = None
    swaps_caller: bool = False


AGREEMENTS: Mapping[str, Agreement] = {
    "ec-towards-neighbours": Agreement("neighbour", mode="EC"),
    "tts-towards-cbis": Agreement("CBI", mode="TTS"),
    "tts-towards-ctc": Agreement("CTC", mode="TTS"),
    "tts-towards-tsrs": Agreement("TSRS", mode="TTS"),
    "larger-identity-serves": Agreement("neighbour", swaps_caller=True),
}


@defect("ec-towards-neighbours", "7.1.10", only="B")
class EcTowardsNeighbours(Halves):
    """The links to neighbours use EC, and the bench file says so."""


@defect("tts-towards-cbis", "7.1.11")
class TtsTowardsCbis(Halves):
    """The links to the CBIs use TTS, and the bench file says so."""


@defect("tts-towards-ctc", "7.1.11")
class TtsTowardsCtc(Halves):
    """The link to CTC uses TTS, and the bench file says so."""


@defect("tts-towards-tsrs", "7.1.11")
class TtsTowardsTsrs(Halves):
    """The link to the TSRS uses TTS, and the bench file says so."""


@defect("larger-identity-serves", "7.4.1.3 7.4.1.4")
class LargerIdentityServes(Halves):
    """Of two RBCs the one with the smaller identity calls, and the bench file says so."""
