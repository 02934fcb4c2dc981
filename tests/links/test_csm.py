import re
import sys
from contextlib import closing
from pathlib import Path
from random import Random

import pytest

from rbc_core.alarms import AlarmKind
from rbc_core.runtime.wall import WallRuntime
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground.csm import AlarmReport, EquipmentState, PeerState
from rbc_core.wire.ground.layers import End
from rbc_core.wire.ground.provisional import ProvisionalLayers
from rbc_harness.devices.reference import ReferenceDevice
from rbc_harness.setup.generated import reference_setup
from rbc_harness.trace import TraceRecorder
from rbc_stubs.csm import Csm

ROOT = Path(__file__).parents[2]
LAYERS = ProvisionalLayers()
MESSAGES = [
    AlarmReport(0x7E7D5E5D, AlarmKind.CBI_LOST, "~}联锁"),
    EquipmentState(True, False, True, 0x7D5E, (PeerState("CTC", True),)),
]
needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="there are no pseudo-terminals")


def frame(message):
    return LAYERS.csm(End.RBC).encode(message)[0]


def test_the_manuals_frame_is_the_one_sent():
    manual = (ROOT / "docs" / "ground-links.md").read_text(encoding="utf-8")
    shown = re.search(r"the TSRS is lost:\n\n(.*)", manual)[1]
    assert frame(AlarmReport(126, AlarmKind.TSRS_LOST, "")) == bytes.fromhex(shown)


@pytest.mark.parametrize("size", [1, 3, 1000])
@pytest.mark.parametrize("before", [b"", frame(MESSAGES[1])[5:], b"\x7e" + bytes(5000)], ids=len)
def test_frames_are_found_in_any_pieces_after_any_rubbish(size, before):
    codec, stream = LAYERS.csm(End.PEER), b"".join(map(frame, MESSAGES))
    pieces = [before, *(stream[at : at + size] for at in range(0, len(stream), size))]
    assert [codec.decode(each)[0] for piece in pieces for each in codec.frames(piece)] == MESSAGES


def test_no_changed_bit_gets_through():
    whole = frame(MESSAGES[0])
    for bit in range(8, 8 * len(whole) - 8):
        codec = LAYERS.csm(End.PEER)
        for damaged in codec.frames((int.from_bytes(whole) ^ 1 << bit).to_bytes(len(whole))):
            with pytest.raises(DecodeError):
                codec.decode(damaged)


@needs_pty
def test_a_served_rbc_talks_to_one_bench_after_another_over_its_pty():
    with closing(WallRuntime(50)) as served:
        setup = reference_setup(served, "B", ROOT / "tests" / "line" / "small.toml", Random(1))
        device = ReferenceDevice(served, setup, Random(2))
        for half in (1, 2):
            # Nobody reads meanwhile, and the line's buffer fills.
            served.serve_serial(setup.file.csm.port).write(bytes(100_000))
            with closing(WallRuntime(50)) as bench:
                recorder = TraceRecorder(bench)
                csm = Csm(bench, bench.open_serial(setup.file.csm.port, 9600), LAYERS, recorder)
                with served.unattended():
                    assert bench.run_until(lambda csm=csm: csm.state, 500)
                device.switch_half(half, False)
                with served.unattended():
                    assert bench.run_until(
                        lambda csm=csm: any(each.message.kind is AlarmKind.HALF_LOST for each in csm.alarms),
                        500,
                    )
                device.switch_half(half, True)
            lost = [each.message.subject for each in csm.alarms if each.message.kind is AlarmKind.HALF_LOST]
            assert lost == [str(half)]
            assert {each.from_peer for each in recorder.trace.frames if each.peer == "CSM"} == {True, False}


@needs_pty
def test_the_bench_notices_when_its_port_goes():
    with closing(WallRuntime()) as bench:
        with closing(WallRuntime()) as served:
            csm = Csm(bench, bench.open_serial(served.new_serial_line(), 9600), LAYERS, TraceRecorder(bench))
        assert bench.run_until(lambda: csm.line_broken, 5)


def test_a_port_that_does_not_exist_is_an_os_error(tmp_path):
    with closing(WallRuntime()) as runtime, pytest.raises(OSError, match="absent"):
        runtime.open_serial(str(tmp_path / "absent"), 9600)
