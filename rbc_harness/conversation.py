"""One RSSP-II connection as the trace shows it, held to the rules that a receiver need not enforce."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from rbc_core.links import LinkSettings
from rbc_core.links.class_a import SWITCHES
from rbc_core.links.interface import LINKS_PER_CONNECTION
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety import ale
from rbc_core.wire.safety import sai_messages as sai
from rbc_core.wire.safety.mac import MAC_BYTES
from rbc_core.wire.safety.numbering import ahead16, ahead32
from rbc_core.wire.safety.sapdu import Kind, kind_of
from rbc_harness.trace import Trace


class Finding(NamedTuple):
    expected: str
    seen: str
    frame: int


class Seen(NamedTuple):
    frame: int
    at_s: float
    from_peer: bool
    link: int
    packet: ale.Packet


class Said(NamedTuple):
    frame: int
    at_s: float
    message: sai.SaiMessage


@dataclass
class Conversation:
    packets: list[Seen]
    """From the connection request on."""

    @property
    def began(self) -> int:
        return self.packets[0].frame

    @property
    def rbc_called(self) -> bool:
        return not self.packets[0].from_peer

    @property
    def in_class_a(self) -> bool:
        return self.packets[0].packet.body[8:9] == bytes([ale.CLASS_A])

    @staticmethod
    def is_safe_data(packet: bytes) -> bool:
        return packet[7] == ale.DT and kind_of(packet[ale.HEADER_BYTES :]) is Kind.DT

    def said(self, by_peer: bool = False) -> list[Said]:
        """The SAI messages of one side, each once. One that cannot be read has ended the connection."""
        first_copies: dict[int, Said] = {}
        for seen in self.packets:
            packet = seen.packet
            carries_data = packet.kind in (ale.DT, *SWITCHES) and kind_of(packet.body) is Kind.DT
            if seen.from_peer == by_peer and carries_data:
                try:
                    message = sai.decode_sai(packet.body[1:-MAC_BYTES])
                except DecodeError:
                    continue
                number = seen.frame if self.in_class_a else packet.sequence
                first_copies.setdefault(number, Said(seen.frame, seen.at_s, message))
        return list(first_copies.values())

    def wrong_modes(self, allowed: Collection[str]) -> Iterator[Finding]:
        modes = [("EC" if each.message.kind >= sai.EC_START else "TTS", each) for each in self.said()]
        for mode, each in modes:
            if mode not in allowed or mode != modes[0][0]:
                seen = f"{sai.NAMES[each.message.kind]} on a connection opened in {modes[0][0]}"
                yield Finding(f"{' or '.join(allowed)} mode", seen, each.frame)

    def findings(self, settings: LinkSettings, tolerance_s: float, asked_after: int) -> Iterator[Finding]:
        """Right after frame `asked_after`, the peer asked for a delay test or an offset refresh."""
        yield from self._ale_findings(settings)
        said = self.said()
        for before, after in pairwise(said):
            if ahead16(after.message.sequence, before.message.sequence) != 1:
                seen = f"{after.message.sequence} after {before.message.sequence}"
                yield Finding("SAI sequence numbers that rise by 1", seen, after.frame)
        in_ec = settings.sai.mode == "EC"
        yield from (_ec_findings if in_ec else _tts_findings)(said, tolerance_s)
        if request := next((each for each in self.said(by_peer=True) if each.frame > asked_after), None):
            yield from _answer_findings(said, request, in_ec, settings.sai.answer_s, tolerance_s)

    def _ale_findings(self, settings: LinkSettings) -> Iterator[Finding]:
        own = [seen for seen in self.packets if not seen.from_peer]
        for frame, _, _, link, packet in own:
            if packet.application_type != settings.application_type:
                expected = f"application type {settings.application_type:#04x}"
                yield Finding(expected, f"{packet.application_type:#04x}", frame)
            if packet.normal_link != (link == 0):
                expected = f"the N/R flag {int(link == 0)} on the {'redundant' if link else 'normal'} link"
                yield Finding(expected, str(packet.normal_link), frame)
        yield from (self._class_a_findings() if self.in_class_a else self._class_d_findings(own))

    def _class_a_findings(self) -> Iterator[Finding]:
        """After any switch, packets may cross, so which link is active is judged only up to the first."""
        active: int | None = self.packets[0].link
        for frame, _, from_peer, link, packet in self.packets:
            if packet.kind in SWITCHES:
                active = None
            elif from_peer:
                continue
            elif packet.kind == ale.DT and active not in (None, link):
                yield Finding("data on the active link only, in class A", "data on the other", frame)

    def _class_d_findings(self, own: list[Seen]) -> Iterator[Finding]:
        latest: dict[int, int] = {}
        copies: dict[int, dict[int, bytes]] = defaultdict(dict)
        for frame, _, _, link, packet in own:
            if packet.kind in (ale.CR, ale.CC):
                latest.pop(link, None)
                if packet.sequence:
                    yield Finding("the ALE number 0 in CR and CC", str(packet.sequence), frame)
            elif packet.kind == ale.DT:
                if link in latest and ahead16(packet.sequence, latest[link]) != 1:
                    yield Finding(
                        "ALE numbers that rise by 1", f"{packet.sequence} after {latest[link]}", frame
                    )
                latest[link] = packet.sequence
                copies[packet.sequence][link] = packet.body
                if len(set(copies[packet.sequence].values())) > 1:
                    yield Finding(
                        "the same packet on both links", f"two under number {packet.sequence}", frame
                    )
        for link in sorted({seen.link for seen in self.packets if seen.packet.kind == ale.CC} - set(latest)):
            name = "redundant" if link else "normal"
            yield Finding("every packet on both links", f"no data on the {name} link", own[-1].frame)


def _ec_findings(said: list[Said], tolerance_s: float) -> Iterator[Finding]:
    start = said[0]
    _, period_ms = sai.EC_START_BODY.unpack(start.message.body)
    for frame, at_s, message in said:
        if message.sent_at or message.peer_sent_at or message.peer_received_at:
            yield Finding("time stamps of zero in EC", "other values", frame)
        counted_s = ahead32(message.counter, start.message.counter) * period_ms / 1000
        if abs(counted_s - (at_s - start.at_s)) > period_ms / 1000 + tolerance_s:
            seen = f"it counted {counted_s:.1f} s in {at_s - start.at_s:.1f} s"
            yield Finding(f"an EC counter that keeps the announced {period_ms} ms", seen, frame)


def _tts_findings(said: list[Said], tolerance_s: float) -> Iterator[Finding]:
    start = said[0]
    for frame, at_s, message in said:
        counted_s = ahead32(message.sent_at, start.message.sent_at) / sai.STAMPS_PER_S
        if abs(counted_s - (at_s - start.at_s)) > 2 / sai.STAMPS_PER_S + tolerance_s:
            seen = f"they counted {counted_s:.1f} s in {at_s - start.at_s:.1f} s"
            yield Finding("time stamps in units of 10 ms", seen, frame)


def _answer_findings(
    said: list[Said], request: Said, in_ec: bool, limit_s: float, tolerance_s: float
) -> Iterator[Finding]:
    def answers(message: sai.SaiMessage) -> bool:
        if in_ec:
            return message.kind == sai.EC_DATA_WITH_ACK
        return not message.body and message.peer_sent_at == request.message.sent_at

    in_time = (each for each in said if each.frame > request.frame)
    if not any(
        answers(each.message) and each.at_s - request.at_s <= limit_s + tolerance_s for each in in_time
    ):
        asked = "delay test" if in_ec else "offset refresh"
        yield Finding(f"the answer to the {asked} within {limit_s:g} s", "none", request.frame)


def conversations(trace: Trace, peer: str, after_frame: int) -> list[Conversation]:
    """Those with this peer that were asked for after that frame, and got as far as SAI."""
    found: list[Conversation] = []
    current: dict[int, Conversation] = {}
    for number, frame in enumerate(trace.frames[after_frame:], after_frame + 1):
        if frame.peer != peer:
            continue
        try:
            packet = ale.decode_packet(frame.packet)
        except DecodeError:
            continue
        connection, link = divmod(frame.link_index, LINKS_PER_CONNECTION)
        known = current.get(connection)
        if packet.kind == ale.CR and not (known and known.packets[0].packet.body == packet.body):
            known = current[connection] = Conversation([])
            found.append(known)
        if known:
            known.packets.append(Seen(number, frame.at_s, frame.from_peer, link, packet))
    return [conversation for conversation in found if conversation.said()]
