from types import SimpleNamespace

from rbc_core.line import bundled_line_path, load_line
from rbc_core.maintenance.analyser import AnalyserState
from rbc_harness.devices.analyser import Analyser
from rbc_reference.mirror import BACKLOG_FRAMES, Mirror


def attached(state):
    line = load_line(bundled_line_path())
    installation = SimpleNamespace(line=line, rbc=line.default_rbc.id, declaration=SimpleNamespace(type="B"))
    mirror, analyser = Mirror(SimpleNamespace(installation=installation)), Analyser()
    analyser.state = state
    mirror.attach(analyser.take)
    return mirror, analyser


def test_after_a_stall_the_analyser_gets_the_newest_frames_in_order():
    mirror, analyser = attached(AnalyserState.STALLED)
    for number in range(1000):
        mirror.copy("CTC", True, number.to_bytes(2))
    assert not analyser.capture
    analyser.state = AnalyserState.WORKING
    mirror.copy("CTC", True, (1000).to_bytes(2))
    assert [int(each.digits, 16) for each in analyser.capture] == list(range(1001 - BACKLOG_FRAMES, 1001))


def test_a_failed_analyser_is_detached():
    mirror, _ = attached(AnalyserState.FAILED)
    mirror.copy("CTC", True, b"\0")
    assert mirror.analyser is None
    assert not mirror.backlog
