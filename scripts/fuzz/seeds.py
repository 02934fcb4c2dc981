"""What the fuzzer starts from: the traffic of one scenario."""

import json
import struct
from collections.abc import Iterator

from rbc_core.links import APP_ATP
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.safety import ale, sai_messages, sapdu
from rbc_harness.bench.session import BenchSession
from rbc_harness.gherkin.files import shipped_suite
from rbc_harness.setup.options import BenchOptions
from rbc_harness.trace import Trace
from rbc_harness.trials import Trials
from rbc_steps.plugin import import_step_modules
from rbc_tools.capture.export import Export

from . import files

FOLDERS = ("accepting", "speed_restrictions", "emergency_stops")
PACKETS_IN_A_CAPTURE = 40


def _traces() -> Iterator[Trace]:
    import_step_modules()
    session = BenchSession(BenchOptions("B"))
    for folder in FOLDERS:
        trials = Trials([shipped_suite() / folder])
        for scenario in trials.scenarios[::40]:
            if bench := trials.run(scenario, session).bench:
                yield bench.trace
    session.close()


def seeds_for(target: str) -> set[bytes]:
    if target == "capture":
        return set(_captures(next(_traces())))
    if target not in ("radio", "ground"):
        return {bytes([first, how, 6, *bytes(6)]) for first in (0, 253, 254, 255) for how in range(8)}
    messages = {
        message for trace in _traces() for frame in trace.frames if (message := _message(frame.packet))
    }
    return {message[1:2] + message[4:] for message in messages} if target == "ground" else messages


def _message(packet: bytes) -> bytes:
    try:
        decoded = ale.decode_packet(packet)
        data = sapdu.decode_sapdu(decoded.body).data
        return data if decoded.application_type == APP_ATP else sai_messages.decode_sai(data).body
    except DecodeError:
        return b""


def _captures(trace: Trace) -> Iterator[bytes]:
    from scapy.utils import RawPcapReader

    records = [json.loads(line) for line in trace.lines()][1:]
    path = files.folder() / "seed.pcapng"
    for peer in {each["peer"] for each in records}:
        own = [each for each in records if each["peer"] == peer][:PACKETS_IN_A_CAPTURE]
        if Export(files.setup(), 0).write(own, path):
            yield path.read_bytes()
            with RawPcapReader(str(path)) as reader:
                frames = [
                    struct.pack("<4I", at, 0, *[len(each)] * 2) + each for at, (each, _) in enumerate(reader)
                ]
            yield struct.pack("<I2H4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1) + b"".join(frames)
