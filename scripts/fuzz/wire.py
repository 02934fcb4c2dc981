"""Targets for the wire layers. Checksums and MACs are made to fit, or nothing would get past them."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import zip_longest
from random import Random
from typing import Any

from rbc_core.line import bundled_line
from rbc_core.links import (
    ID_ENGINE,
    ID_INTERLOCKING,
    ID_RBC,
    Identity,
    Key,
    LinkSettings,
    RadioConnection,
    RadioListener,
    SafeLink,
    SaiSettings,
    dial_radio,
)
from rbc_core.runtime.base import Address
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.circuit import frames, t70
from rbc_core.wire.circuit.hdlc import Hdlc, HdlcSettings
from rbc_core.wire.circuit.transport import Transport
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground.layers import End
from rbc_core.wire.ground.provisional import ProvisionalLayers
from rbc_core.wire.ground.words import plain
from rbc_core.wire.radio import Direction, decode, decode_packet, describe, encode, explain
from rbc_core.wire.safety import ale

KEY = Key(bytes(range(24)))
RBC, CBI, ENGINE = Identity(ID_RBC, 1), Identity(ID_INTERLOCKING, 2), Identity(ID_ENGINE, 3)
ADDRESSES = (Address("127.0.0.1", 1), Address("127.0.0.1", 2))
"""On virtual time: no socket is opened."""
MOST_MOVES = 24


def moves(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each is a byte that says what to do, a length, and as many bytes."""
    for _ in range(MOST_MOVES):
        if len(data) < 2:
            return
        yield data[0], data[2 : 2 + data[1]]
        data = data[2 + data[1] :]


def radio(data: bytes) -> None:
    # The ten bits after the first byte are the length.
    fitted = data[:1] + (len(data) % 1024 << 6 | int.from_bytes(data[1:3]) & 63).to_bytes(2) + data[3:]
    for way in Direction:
        with suppress(DecodeError):
            explain(decode_packet(data, way), way)
        for each in (data, fitted):
            try:
                message = decode(each, way)
            except DecodeError:
                continue
            describe(message, way)
            explain(message, way)
            assert decode(encode(message, way), way) == message


def ground(data: bytes) -> None:
    layers, area = ProvisionalLayers(), next(iter(bundled_line().cbis.values()))
    fitted = b"\x01" + data[:1] + len(data[1:]).to_bytes(2) + data[1:]
    for end in End:
        serial = layers.csm(end)
        codecs: list[Any] = [layers.cbi(end, "A", area), layers.cbi(end, "B", area)]
        codecs += [layers.tsrs(end), layers.ctc(end), serial]
        for codec in codecs:
            for each in (data, fitted, *(serial.frames(data) if codec is serial else ())):
                with suppress(DecodeError):
                    plain(list(codec.decode(each)))


def _packet(how: int, body: bytes, application_type: int) -> bytes:
    head = body.ljust(4, b"\0")
    sequence = int.from_bytes(head[:2])
    return body if how & 8 else ale.encode_packet(1, application_type, sequence, head[2], head[3], body[4:])


def _altered(body: bytes, message: bytes, whole: bool) -> bytes:
    flipped = (a ^ b for a, b in zip_longest(message, body, fillvalue=0))
    return body if whole and body else bytes(flipped)


def rssp2(data: bytes) -> None:
    """ALE, MASL and SAI of a ground link, in set-up or up."""
    first, runtime = int.from_bytes(data[:1]), VirtualRuntime()
    common: dict[str, Any] = {
        "addresses": ADDRESSES,
        "sai": SaiSettings("TTS" if first & 1 else "EC"),
        "service_class": "A" if first & 2 else "D",
    }
    ends = [
        SafeLink(runtime, LinkSettings(RBC, CBI, KEY, False, **common), Random(1)),
        SafeLink(runtime, LinkSettings(CBI, RBC, KEY, True, **common), Random(2)),
    ]
    for each in ends:
        each.start()
    runtime.run_for((first >> 2) / 400)
    for how, body in moves(data[1:]):
        end = ends[how & 1]
        if not how & 2:
            end.inject(how >> 2 & 1, _packet(how, body, end.settings.application_type))
        elif end.up:
            end.send_sealed(end.seal(b"x", partial(_altered, body, whole=bool(how & 4))))
        runtime.run_for((how >> 4) ** 2 / 100)


def euroradio(data: bytes) -> None:
    """ALE and MASL of a train's call."""
    runtime, calls = VirtualRuntime(), []

    def accept(call: RadioConnection) -> None:
        calls.append(call)
        call.accept()

    RadioListener(runtime, ADDRESSES[0], RBC, lambda engine: KEY, accept, Random(1)).start()
    calls.append(dial_radio(runtime, ADDRESSES[0], ENGINE, RBC, KEY, Random(2)))
    for how, body in moves(data):
        runtime.run_for((how >> 4) ** 3 / 500)
        calls[how % len(calls)].inject(_packet(how, body, 0x10))
    runtime.run_for(1)


def circuit(data: bytes) -> None:
    """HDLC, T.70 and X.224."""
    deframer, segments, transport, now = frames.Deframer(), t70.Reassembly(), Transport(1), 0.0
    hdlc = Hdlc(HdlcSettings(), bool(int.from_bytes(data[:1]) & 1), now)
    for how, body in moves(data[1:]):
        now += how >> 4
        if how & 3 == 3:
            hdlc.send(body)
            hdlc.delivered.append(body)
        else:
            sound = (body + frames.fcs(body)).replace(b"\x7d", b"\x7d\x5d").replace(b"\x7e", b"\x7d\x5e")
            for frame in deframer.feed(b"\x7e" + sound + b"\x7e" if how & 3 else body):
                hdlc.receive(frame, now)
        while hdlc.delivered:
            with suppress(DecodeError):
                if (whole := segments.take(hdlc.delivered.pop(0))) is not None:
                    transport.receive(whole)
        hdlc.poll(now)
        hdlc.output(now)
        transport.output()
