import re
import tomllib

import pytest

from rbc_core.declaration import Declaration
from rbc_core.errors import InputError
from rbc_core.wire.ground.layers import End
from rbc_harness.setup.setup import load_setup
from tests import commands
from tests.bench.lab import rbclab
from tests.lab.project import Project, link


def test_a_newcomer_goes_from_init_through_doctor_to_results(tmp_path):
    # In this process, so that it draws on this worker's ports.
    assert commands.rbclab("init", tmp_path / "试验台", "--speed", 10).exit_code == 0
    project = Project.__new__(Project)
    project.folder, project.output = tmp_path / "试验台", ""
    with project.served():
        assert project.rbclab("doctor") == 0, project.last
        assert project.run() == 0, project.last
    assert project.verdicts == {"lab-authority-shortened": "pass"}
    assert (project / "bench.keys.toml").stat().st_mode & 0o077 == 0
    assert project.shown_keys() == []


def test_init_replaces_nothing(tmp_path):
    (tmp_path / "line.toml").write_text("mine")
    done = rbclab("init", tmp_path)
    assert done.returncode == 2 and "line.toml: exists already" in done.stderr
    assert [each.name for each in tmp_path.iterdir()] == ["line.toml"]


@pytest.mark.parametrize("rbc_type", "AB")
def test_the_bench_file_declares_everything_and_what_it_comments_out_is_valid(tmp_path, rbc_type):
    Project(tmp_path, rbc_type=rbc_type)
    path = tmp_path / "bench.toml"
    text = path.read_text(encoding="utf-8")
    assert tomllib.loads(text)["declaration"].keys() == Declaration.model_fields.keys()
    text = re.sub(r"^# (?!layers|plugin|bind)(\w+ = |\[[a-z.]+\])", r"\1", text, flags=re.MULTILINE)
    path.write_text(re.sub(r"^address = .*", "", text, flags=re.MULTILINE), encoding="utf-8")
    (tmp_path / "power").touch(0o755)
    file = load_setup(path).file
    assert file.radio.serial and file.radio.emulate and file.device.commands and file.device.prompts


def test_each_link_and_half_has_its_own_local_addresses_and_parameters(tmp_path):
    project = Project(tmp_path)
    with project.editing() as bench:
        ctc = link(bench, "CTC")
        ctc |= {
            "bind": ["127.0.0.2", "127.0.0.3"],
            "rbc_identity": 5,
            "service_class": "A",
            "rbc_cycle_s": 1.0,
        }
        ctc["standby"][0]["bind"] = ["127.0.0.4", "127.0.0.5"]
    ours, theirs = (
        load_setup(project / "bench.toml").link_settings("CTC", end) for end in (End.PEER, End.RBC)
    )
    assert [each.bind_hosts[0] for each in ours.connections().values()] == [
        "127.0.0.2",
        "127.0.0.4",
        "127.0.0.2",
        "127.0.0.2",
    ]
    assert (ours.remote.number, ours.service_class, ours.sai.cycle_s) == (5, "A", 0.5)
    assert (theirs.bind_hosts, theirs.sai.cycle_s) == ((), 1.0)


SERIAL = {"ports": ["COM3"], "number": "1"}


@pytest.mark.parametrize(
    ("table", "entries", "cause"),
    [
        ("CTC", {"sai": {"cycle": 1}}, r"links\[CTC\].sai: unknown key 'cycle'; did you mean 'cycle_s'"),
        ("CTC", {"sai": {"ec_alarm": True}}, "ec_alarm is not written as true or false"),
        ("CTC", {"bind": ["127.0.0.1"]}, "one local address for each"),
        ("CTC", {"bind": ["127.0.0.1:5", "::1"]}, "without a port"),
        ("CTC", {"bind": ["::1", "::1"], "caller": "rbc"}, "the RBC calls here"),
        ("device", {"prompts": ["restrat"]}, "did you mean 'restart'"),
        ("device", {"commands": {"restart": "pdu cycle; ls"}}, "no shell is used"),
        ("device", {"commands": {"restart": ["./absent"]}}, "device.commands.restart: there is no program"),
        ("device", {"commands": {"load_keys": ["true"]}}, "load_keys and list_keys go together"),
        ("device", {"plugin": "absent.py"}, "absent.py: cannot be read"),
        ("radio", {"serial": SERIAL}, "either address"),
        ("radio", {"serial": SERIAL | {"number": "1\rATZ"}}, "must be digits"),
        ("radio", {"serial": SERIAL | {"hdlc": {"windwo": 3}}}, "did you mean 'window'"),
        ("radio", {"emulate": {"loss": 5}}, "radio.emulate.loss"),
    ],
)
def test_a_mistake_is_named(tmp_path, table, entries, cause):
    project = Project(tmp_path)
    with project.editing() as bench:
        (bench.get(table) or link(bench, table)).update(entries)
    with pytest.raises(InputError, match=cause):
        load_setup(project / "bench.toml")


def test_serve_stands_in_on_loopback_only(tmp_path):
    project = Project(tmp_path)
    with project.editing() as bench:
        bench["radio"]["address"] = "192.0.2.1:30993"
    assert project.rbclab("serve", "--bench", "bench.toml") == 2
    assert "radio.address: rbclab serve stands in only on loopback" in project.last
