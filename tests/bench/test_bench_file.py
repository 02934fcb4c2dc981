import re
from pathlib import Path
from random import Random

import pytest

from rbc_core.declaration import OPTIONS, Declaration
from rbc_core.errors import InputError
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.ground.layers import End
from rbc_harness.bench.session import BenchSession
from rbc_harness.setup.generated import reference_setup
from rbc_harness.setup.options import BenchOptions
from rbc_harness.setup.served_files import write_served_benches
from rbc_harness.setup.setup import load_setup

ROOT = Path(__file__).parents[2]
SMALL_LINE = ROOT / "tests" / "line" / "small.toml"


@pytest.fixture
def setup():
    return reference_setup(VirtualRuntime(), "A", SMALL_LINE, Random(1), speed=5, served=True)


@pytest.fixture
def bench(tmp_path, setup):
    write_served_benches(tmp_path / "b.toml", setup)
    return tmp_path / "b.toml"


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(), count=1)
    assert count
    path.write_text(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gb18030"])
def test_what_serve_writes_reads_back_however_it_is_saved_again(bench, setup, encoding):
    for path in (bench, bench.with_name("b.keys.toml")):
        path.write_bytes(("# 试验台\n" + path.read_text()).replace("\n", "\r\n").encode(encoding))
    loaded = load_setup(bench)
    assert (loaded.file.model_copy(update={"keys": ""}), loaded.keys) == (setup.file, setup.keys)


def test_the_manuals_example_loads(tmp_path):
    manual = (ROOT / "docs" / "bench-file.md").read_text(encoding="utf-8")
    bench_text, keys_text = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    (tmp_path / "bench.toml").write_text(bench_text)
    (tmp_path / "bench.keys.toml").write_text(keys_text)
    (tmp_path / "line.toml").write_bytes(SMALL_LINE.read_bytes())
    setup = load_setup(tmp_path / "bench.toml")
    assert [setup.link_settings(peer, End.PEER).initiator for peer in ("TSRS", "CTC")] == [True, False]
    standby = setup.link_settings("TSRS", End.PEER).connections()
    assert {tuple(pairing): each.local.number for pairing, each in standby.items()} == {
        (1, 1): 80001,
        (1, 2): 80011,
        (2, 1): 80001,
        (2, 2): 80011,
    }
    assert setup.train_key(1001) != setup.train_key(1002)


def test_the_manual_lists_all_that_can_be_declared():
    manual = (ROOT / "docs" / "bench-file.md").read_text(encoding="utf-8")
    assert [name for name in (*Declaration.model_fields, *OPTIONS) if f"`{name}`" not in manual] == []


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        ("reaction_s", "raection_s", "declaration: unknown key 'raection_s'; did you mean 'reaction_s'"),
        ("ec_alarm", "ec_alram", r"links\[.*\].sai.*ec_alram"),
        ("cycle_s = 0.5", "cycle_s = 0", "cycle_s must be more than 0"),
        ("reaction_s = 2.0", "reaction_s = true", "declaration.reaction_s"),
        ("time_s = .*", "time_s = nan", "tolerance.time_s"),
        ('"emergency_stop"', '"emergency-stop"', "did you mean 'emergency_stop'"),
        (r'\naddress = ".*"', '\naddress = "rbc"', "radio.address: must be an IP address and a port"),
        ('id = "TSRS"', 'id = "TSR"', "did you mean 'TSRS'(.|\n)*there is no link to TSRS"),
        ('rbc = ".*"', 'rbc = "other"', "device.rbc: the line has no RBC 'other'"),
        ('adapter = "served"\ncontrol_address = .*', "", "speed must be 1"),
        ("peer_half = 2", "peer_half = 1", "RBC half 1 to peer half 1 is given twice"),
        ("rbc_half = 2", "rbc_half = 3", r"standby.*rbc_half"),
        (
            r'caller = "peer"\naddresses = \[\s*(".*"),[^]]*',
            r'caller = "rbc"\naddresses = [\1, \1',
            "listen twice",
        ),
        (r"\[radio\]", '[csm]\nport = "COM3"\n[radio]', "only a Type B RBC has a link to CSM"),
        (r"\[radio\]", '[csm]\nport = "spy://COM3?file=x"\n[radio]', "csm.port: must be a serial device"),
        ("unlisted_engine = .*", "unlisted_engine = 1001", "must all differ"),
        ('keys = ".*"', 'keys = "absent.toml"', "absent.toml: cannot be read"),
        ('keys = ".*"', r'keys = "a\\u0000"', "cannot be read"),
    ],
)
def test_a_mistake_in_the_bench_file_is_named(bench, pattern, replacement, cause):
    edit(bench, pattern, replacement)
    with pytest.raises(InputError, match=cause):
        load_setup(bench)


@pytest.mark.parametrize(
    ("replacement", "cause"),
    [
        (r'CTC = "\1ab"', "links.CTC: a key has 48 hexadecimal digits"),
        (r"CTC = \1", "not valid TOML"),
        (r"CTC = 0x\1", "in quotes"),
        (r'\1 = "CTC"', "<hidden>"),
        (r'CTC = "\1"\n[\1]\n[\1]', "not valid TOML"),
        ("", "there is no key for CTC"),
    ],
)
def test_a_mistake_in_the_key_file_is_named_without_the_key(bench, setup, replacement, cause):
    edit(bench.with_name("b.keys.toml"), r'CTC = "(\w+)"', replacement)
    with pytest.raises(InputError, match=cause) as caught:
        load_setup(bench)
    assert setup.keys.links["CTC"].hex()[:8] not in str(caught.value)
    assert setup.keys.links["CTC"].hex() not in repr(setup)


def test_the_key_file_given_as_the_bench_file_shows_no_key(bench, setup):
    with pytest.raises(InputError) as caught:
        load_setup(bench.with_name("b.keys.toml"))
    assert not re.search("[0-9a-f]{16}", str(caught.value))


def test_a_type_that_contradicts_the_bench_is_refused(bench):
    with pytest.raises(InputError, match="the device is Type A, but --type says B"):
        BenchSession(BenchOptions("B", bench_file=bench))
