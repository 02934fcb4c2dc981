"""Commands, a plug-in and prompts. Each reaches the served RBC through its control port."""

import json
import socket
import subprocess
import sys
import tomllib

import pytest

from rbc_harness.setup.device_table import PROMPTS, CommandsTable
from tests.lab.project import Project, scenarios

RESTART = """
  @clause:6.1.3 @id:restart
  Scenario: restart
    Given a train standing on open line
    When the RBC is restarted
    And the train calls the RBC
    Then the RBC accepts the call of the train
"""
HALF = """
  @clause:9.5 @id:half
  Scenario: half
    Given both halves of the RBC are connected to both halves of every peer
    When half 2 of the RBC is switched off
    Then the RBC's service goes on undisturbed for 1 s
"""
KEY = """
  @clause:6.12.1 @id:key
  Scenario: key
    When the operator replaces the key of CTC with a new SM4 key
    Then the key store grants it
"""
ALARM = """
  @clause:7.6.3.1 @id:alarm
  Scenario: alarm
    Given the maintenance unit is being watched
    When CTC loses all its connections
    And 12 s pass
    Then the lost CTC alarm is raised on the maintenance unit
"""
TIMED = """
  @clause:7.6.3.1 @id:timed
  Scenario: timed
    Given the maintenance unit is being watched
    When CTC falls silent
    Then the lost CTC alarm is raised 10 s after that peer was last heard
"""
FORWARD = """
import json, socket, sys
with open("calls", "a") as calls:
    print(json.dumps(sys.argv[2:]), file=calls)
with socket.create_connection(("127.0.0.1", int(sys.argv[1]))) as port:
    port.sendall(sys.stdin.buffer.read())
    print(port.makefile().readline())
"""
PLUGIN = """
import json, socket, time
from rbc_harness.devices.base import Device

class Adapter(Device):
    capabilities = {"restart", "maintenance", "keys", "halves"}

    def __init__(self, setup):
        self.setup = setup

    def ask(self, **request):
        with socket.create_connection(tuple(self.setup.file.device.control_address.split(":"))) as port:
            port.sendall(json.dumps(request).encode() + b"\\n")
            return json.loads(port.makefile().readline())

    def restart(self, self_test_passes=True):
        time.sleep(1.5)  # longer than the links would outlast our silence
        self.ask(command="restart", self_test_passes=self_test_passes)

    def alarms(self):
        return self.ask(command="alarms")["alarms"]

    def load_keys(self, package, credential):
        assert False, (credential, bytes(self.setup.keys.links["CTC"]))

    list_keys = load_keys

    def switch_half(self, half, on):
        if not on:
            time.sleep(600)
"""


def control_port(project):
    return int(
        tomllib.loads((project / "bench.toml").read_text("utf-8"))["device"]["control_address"].split(":")[1]
    )


def test_commands_do_what_the_wire_cannot(tmp_path):
    project = Project(tmp_path)
    project.features(RESTART + HALF + KEY + ALARM)
    (project / "forward.py").write_text(FORWARD)
    forward = [sys.executable, "-S", "forward.py", str(control_port(project))]
    with project.editing() as bench:
        bench["device"]["commands"] = {name: [*forward, name] for name in CommandsTable.model_fields}
        bench["device"]["commands"]["switch_half"] += ["{half}={state}", "$(touch shell); *"]
    with project.served():
        assert project.run() == 0, project.last
    calls = [json.loads(line) for line in (project / "calls").read_text().splitlines()]
    assert set(project.verdicts.values()) == {"pass"}
    assert {each[0] for each in calls} >= {"restart", "switch_half", "load_keys", "alarms", "view"}
    assert [each[1:] for each in calls if each[1:]] == [
        [f"2={state}", "$(touch shell); *"] for state in ("off", "on")
    ]
    assert project.shown_keys() == []


def test_a_command_that_fails_hangs_or_talks_nonsense_blames_nobody(tmp_path):
    project = Project(tmp_path)
    project.features(RESTART + ALARM + HALF + scenarios("after"))

    def python(code):
        return [sys.executable, "-S", "-c", code]

    with project.editing() as bench:
        bench["device"]["adapter_timeout_s"] = 1.0
        bench["device"]["commands"] = {
            "restart": python(
                "raise SystemExit([l for l in open('bench.keys.toml') if l.startswith('CTC')][0])"
            ),
            "alarms": python("""print('{"alarms": [{"serial": 1}]}')"""),
            "switch_half": [*python("import sys, time; time.sleep(600 * (sys.argv[1] == 'off'))"), "{state}"],
        }
    with project.served():
        assert project.run() == 3
    reasons = {
        id: each["reason"] for id, each in project.scenarios.items() if each["verdict"] == "inconclusive"
    }
    assert reasons == {
        "restart": "(a text that holds a key)",
        "alarm": "the adapter's command gave unreadable alarms (alarms.0.kind: Field required)",
        "half": "the adapter's command switch_half failed: it did not finish within 1 s",
    }
    assert project.verdicts["after"] == "pass" and project.shown_keys() == []


def test_a_plug_in_may_be_slow_but_its_faults_are_not_the_devices(tmp_path):
    project = Project(tmp_path)
    project.features(RESTART + ALARM + HALF + KEY + scenarios("after"))
    (project / "adapter.py").write_text(PLUGIN)
    with project.editing() as bench:
        bench["device"] |= {
            "plugin": "adapter.py",
            "adapter_timeout_s": 3.0,
            "recovery_s": 0.0,
            "recover_by_restart": False,
        }
    with project.served():
        assert project.run() == 3
    assert project.verdicts == {"restart": "pass", "alarm": "pass"} | dict.fromkeys(
        ("half", "key", "after"), "inconclusive"
    )
    assert "did not return from switch_half within 3 s" in project.scenarios["half"]["reason"]
    assert (project / "bench.leftovers.json").exists() and project.shown_keys() == []


@pytest.fixture
def prompted(tmp_path):
    project = Project(tmp_path)
    project.features(scenarios("first") + RESTART + scenarios("between") + ALARM + TIMED + KEY)
    with project.editing() as bench:
        bench["device"]["prompts"] = list(PROMPTS)
    return project


def test_prompts_are_pending_unattended_and_an_operator_completes_them_later(prompted):
    project = prompted
    with project.served():
        assert project.run() == 0
        assert list(project.verdicts.items()) == [
            *((id, "pending") for id in ("restart", "alarm", "timed", "key")),
            *((id, "pass") for id in ("first", "between")),
        ]
        assert "takes an operator" in project.scenarios["restart"]["reason"]
        with project.started("run", "--resume", "--operator", "试验员甲", stdin=subprocess.PIPE) as run:
            while ">>> Switch the RBC off" not in (line := run.stdout.readline()):
                assert line
            with socket.create_connection(("127.0.0.1", control_port(project))) as port:
                port.sendall(b'{"command": "restart", "self_test_passes": true}\n')
                port.recv(100)
            assert project.finish(run, "\nwhat?\ny\ny\nn 屏幕无显示\n是\ny\n") == 1
    assert [project.verdicts[id] for id in ("restart", "alarm", "timed", "key")] == [
        "pass",
        "fail",
        "pending",
        "pass",
    ]
    said = project.scenarios["alarm"]["operator"][-1]
    assert (said["operator"], said["answer"], said["note"]) == ("试验员甲", "no", "屏幕无显示")
    change, change_back = (each["question"] for each in project.scenarios["key"]["operator"])
    assert "update the key of CTC, using entry 2 of management.spare" in change and "links.CTC" in change_back
    assert project.shown_keys() == []


def test_saying_done_is_not_enough_and_an_operator_who_leaves_holds_nothing_up(prompted):
    project = prompted
    with project.editing() as bench:
        bench["device"]["prompt_timeout_s"], bench["declaration"]["startup_s"] = 0.5, 10.0
    arguments = ("run", "features", "--bench", "bench.toml", "--operator", "tester")
    with project.served(), project.started(*arguments, stdin=subprocess.PIPE) as run:
        run.stdin.write("y\n")
        run.stdin.flush()
        assert run.wait(120) == 3
    assert "a link stayed up" in project.scenarios["restart"]["reason"]
    assert [project.verdicts[id] for id in ("alarm", "key", "first")] == ["pending", "pending", "pass"]


def test_a_dry_run_touches_nothing(prompted):
    assert prompted.run("--dry-run", "--operator", "tester") == 0
    fates = {
        line.split()[3 if line[0] != "p" or "person" in line else 1]: line.split()[0]
        for line in prompted.last.splitlines()[:6]
    }
    assert fates == {
        "restart": "person",
        "alarm": "person",
        "timed": "pending",
        "key": "person",
        "first": "runs",
        "between": "runs",
    }
    assert "With a person:    3 scenarios, about 5 min. They come first" in prompted.last
    assert not (prompted / "reports").exists()
