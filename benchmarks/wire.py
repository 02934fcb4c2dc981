"""The cost of a safe message and of the radio codec."""

import json
import struct
from binascii import crc_hqx
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.measuring import Figure, best_cpu_s
from rbc_core.links import ID_INTERLOCKING, ID_RBC, Identity, Key, LinkSettings, SafeLink
from rbc_core.runtime.base import Address
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.radio import Direction, decode
from rbc_core.wire.radio.construct_form import message_struct
from rbc_core.wire.safety.mac import TdesMac

VECTORS = Path(__file__).parents[2] / "shared/vectors/radio"
KEY, DATA, CYCLES = Key(bytes(range(24))), bytes(200), 2000
_ALE, _SAI = struct.Struct(">HBBHBB"), struct.Struct(">BH12xI")


def _bare_loop(messages: int) -> None:
    """One MAC to seal and one to check, and a header with its CRC made and checked for each link."""
    sender, receiver = TdesMac(KEY), TdesMac(KEY)
    for number in range(messages):
        covered = b"\x0a" + _SAI.pack(0x86, number & 0xFFFF, number) + DATA
        pdu = covered + sender(covered)
        for link in (0, 1):
            head = _ALE.pack(8 + len(pdu), 1, 0x1A, number & 0xFFFF, link, 3)
            packet = head + crc_hqx(head, 0xFFFF).to_bytes(2) + pdu
            _ALE.unpack_from(packet)
            assert crc_hqx(packet[:10], 0xFFFF) == 0
        assert receiver(packet[10:-8]) == packet[-8:]
        _SAI.unpack_from(packet, 11)


def _send(end: SafeLink) -> None:
    end.send(DATA)


def link(folder: Path) -> Iterator[Figure]:
    runtime, received = VirtualRuntime(), list[bytes]()
    identities = Identity(ID_RBC, 1), Identity(ID_INTERLOCKING, 2)
    addresses = Address("127.0.0.1", 1), Address("127.0.0.1", 2)
    for calls in (False, True):
        settings = LinkSettings(identities[calls], identities[not calls], KEY, calls, addresses)
        end = SafeLink(runtime, settings, Random(calls))
        end.on_data = received.append
        end.on_cycle = partial(_send, end)
        end.start()
    runtime.run_for(10)
    assert end.links_up == 2

    def ours() -> None:
        received.clear()
        runtime.run_for(CYCLES * settings.sai.cycle_s)
        assert len(received) == 2 * CYCLES

    ours_us, bare_us = (
        each / (2 * CYCLES) * 1e6 for each in best_cpu_s(ours, lambda: _bare_loop(2 * CYCLES))
    )
    detail = f"{ours_us:.0f} µs and {bare_us:.0f} µs for {len(DATA)} bytes"
    yield Figure("an EC message, against a bare loop", ours_us / bare_us, most=2.5, detail=detail)


def radio_codec(folder: Path) -> Iterator[Figure]:
    lines = [
        line for file in sorted(VECTORS.glob("*.jsonl")) for line in file.read_text("utf-8").splitlines()
    ]
    vectors = [each for each in map(json.loads, lines) if each["valid"] and each["kind"] == "message"]
    if not vectors:
        print("The radio codec is not measured: the third-party vectors are not in ../shared.")
        return
    messages = [(bytes.fromhex(each["hex"]), Direction(each["direction"])) for each in vectors]
    forms = [(message_struct(way, len(decode(data, way).packets)), data) for data, way in messages]
    ours_s, theirs_s = best_cpu_s(
        lambda: [decode(*each) for each in messages], lambda: [form.parse(data) for form, data in forms]
    )
    yield Figure(
        "decoding, against BitStruct", theirs_s / ours_s, least=10, detail=f"{len(messages)} messages"
    )
