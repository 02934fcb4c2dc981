from pathlib import Path

import pytest

from rbc_core.errors import InputError
from rbc_core.line import load_line
from rbc_harness.setup.own_layers import OwnLayers, layers_notices
from rbc_tools.layers_kit import check_layers
from rbc_tools.templates import example_layers
from tests.bench.lab import FEATURES, run, served
from tests.lab.project import SMALL_LINE
from tests.nightly import nightly

EXAMPLE = Path(example_layers.__file__)


def faults_of(tmp_path, old="", new=""):
    text = EXAMPLE.read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "layers.py").write_text(text.replace(old, new, 1), encoding="utf-8")
    outcomes = check_layers(tmp_path / "layers.py", load_line(SMALL_LINE), ["B"])
    return "\n".join(f"{each.subject}, {each.check}: {each.fault}" for each in outcomes if each.fault)


def test_the_example_passes_the_kit(tmp_path):
    assert faults_of(tmp_path) == ""


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (
            "first + 3 * index",
            "first + index // 2",
            "AlarmReport.kind was sent as self test failed, and came back as duplicate train",
        ),
        (
            "        return [self._states]",
            "        return [self._states] * bool(getattr(message, 'changed', 1))",
            "even a repeat must give itself",
        ),
        ("if code >= len(states):", "if False:", "damaged data: "),
        (
            "Flaw.DATA_VERSION: _changing(4, 0x01)",
            "Flaw.DATA_VERSION: bytes.strip",
            "a wrong data version is still valid",
        ),
        ("self._pending = rest[-LONGEST_LINE:]", "pass", "when the line gives 1 bytes at a time"),
        (
            '"command" / Int32ul',
            '"command" / Int8ul',
            "LiftStop(command=65535, engine=16777214): CTC: command",
        ),
        ("e9030000", "000003e9", "vector 1: StopTrain.engine was sent as 1001"),
        ("update(rb + ra)", "update(rb + rb)", "the MAC does not depend on RA"),
    ],
)
def test_the_kit_finds_a_slip(tmp_path, old, new, fault):
    assert fault in faults_of(tmp_path, old, new)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x = 1\ndef tsrs(end:\n", r"layers\.py:2: cannot be loaded: SyntaxError"),
        ("x = 1\nimport absent\n", r"layers\.py:2: cannot be loaded: ModuleNotFoundError"),
        ("x = 1", "defines none of the functions"),
        ("def cbi(end): pass", r"must be a function cbi\(end, rbc_type, area\)"),
        ("def ctc(end): pass\ndef tsr(end): pass", "tsr: is not used by rbclab; did you mean 'tsrs'"),
        ("def ctc(end): pass\nCTC_FLAWS = {'length': None}", "must map each Flaw"),
    ],
)
def test_a_module_that_cannot_be_used_is_named(tmp_path, text, cause):
    (tmp_path / "layers.py").write_text(text)
    with pytest.raises(InputError, match=cause):
        OwnLayers(tmp_path / "layers.py")


def test_what_a_module_leaves_out_is_declared_provisional(tmp_path):
    (tmp_path / "layers.py").write_text(
        "# 厂商\ndef ctc(end): pass\ndef cbi(*given): pass", encoding="gb18030"
    )
    notices = list(layers_notices(OwnLayers(tmp_path / "layers.py"), "B"))
    assert notices == ["These application layers were rbclab's provisional ones: TSRS, CSM."]


def test_a_sample_passes_in_the_second_dialect_and_class_a_against_a_served_rbc(tmp_path):
    ids = (
        "invalid-cbi-message-ignored[code]",
        "invalid-ctc-text-not-forwarded[length]",
        "csm-serial-line",
        "sm4-beside-tdes",
    )
    folders = [FEATURES / each for each in ("interfaces", "interlocking", "traffic_control", "keys")]
    with served(tmp_path / "b.toml", "--speed", 15, "--layers", EXAMPLE, "--ale-class", "A"):
        result = run(
            tmp_path / "out", *folders, "--bench", tmp_path / "b.toml", *(f"--id={each}" for each in ids)
        )
    assert (result.status, result.not_passed) == (0, {})
    assert not any("provisional" in each for each in result.notices)


@nightly
@pytest.mark.parametrize("options", [["--layers", EXAMPLE], ["--ale-class", "A"]], ids=["dialect", "class A"])
@pytest.mark.parametrize("rbc_type", "AB")
def test_the_whole_suite_passes(tmp_path, rbc_type, options):
    result = run(tmp_path, "--type", rbc_type, "--keep-device", *options)
    assert (result.status, result.not_passed) == (0, {})
