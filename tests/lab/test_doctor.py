"""Each diagnosis, against a served RBC and a bench file that does not suit it."""

import json
import os
import re

import pytest

from rbc_tools.templates import example_layers
from tests.lab.network import free_address, relay
from tests.lab.project import Project, link
from tests.nightly import nightly

OTHER_KEY = "12" * 24


def doctor(project, bench="wrong.toml"):
    status = project.rbclab("doctor", "--bench", bench, "--json")
    checks = {each["subject"]: each for each in json.loads(project.last)["checks"]}
    assert status == any("cause" in each for each in checks.values())
    assert project.shown_keys() == []
    return checks


def stops(checks):
    return {subject: (each["layer"], each["cause"]) for subject, each in checks.items() if "cause" in each}


def test_each_link_stops_at_its_own_layer(tmp_path):
    project = Project(tmp_path, line=None)
    with project.editing("bench.keys.toml", "wrong.keys.toml") as keys:
        keys["links"]["CBI-HW"] = keys["links"]["RBC-EAST"] = keys["links"]["RBC-NORTH"] = OTHER_KEY
        keys["trains"]["default"] = OTHER_KEY
    with project.editing(to="wrong.toml") as bench:
        bench["keys"] = "wrong.keys.toml"
        for each in bench["links"]:
            each["standby"] = []
        link(bench, "CBI-QL")["addresses"] = [free_address()]
        link(bench, "CBI-YT")["identity"] += 50
        link(bench, "CBI-SX")["rbc_identity"] = 5
        link(bench, "TSRS")["sai"]["mode"] = "TTS"
        link(bench, "CTC")["sai"]["cycle_s"] = 1.0
        bench["csm"]["port"] = "/dev/no-such-port"
    assert {link(bench, each)["caller"] for each in ("RBC-EAST", "RBC-NORTH")} == {"rbc", "peer"}
    with project.served():
        checks = doctor(project)
    assert stops(checks) == {
        "CBI-QL": ("TCP", "refused"),
        "CBI-YT": ("MASL", "wrong identity"),
        "CBI-SX": ("ALE", "wrong identity"),
        "CBI-HW": ("MASL", "wrong key"),
        "RBC-EAST": ("MASL", "wrong key"),
        "RBC-NORTH": ("MASL", "wrong key"),
        "TSRS": ("SAI", "wrong mode"),
        "CTC": ("SAI", "cycle mismatch"),
        "CSM": ("serial port", "bad local address or port"),
        "radio, engine 1001": ("MASL", "wrong key"),
    }
    assert checks["TSRS"]["passed"] == ["TCP", "ALE", "MASL"]
    assert checks["TSRS"]["advice"] == 'set links[TSRS].sai.mode = "EC"'
    assert "0.5 s" in checks["CTC"]["seen"] and checks["line data"]["skipped"]


def test_wiring_mistakes(tmp_path):
    project = Project(tmp_path, line=None)
    with (
        project.editing(to="wrong.toml") as bench,
        relay(link(bench, "CBI-YT")["addresses"][0]) as web,
        project.served(),
    ):
        web.instead = lambda: b"HTTP/1.1 400 Bad Request\r\n\r\n"
        with project.editing(to="wrong.toml") as wrong:
            link(wrong, "CBI-QL")["service_class"] = "A"
            link(wrong, "CBI-YT").update(addresses=[web.address], standby=[], bind=["127.0.0.7"])
            link(wrong, "CBI-SX").update(addresses=[free_address()], standby=[], caller="rbc")
            link(wrong, "CBI-HW")["addresses"][1] = free_address()
            link(wrong, "TSRS")["standby"][2]["addresses"] = [free_address()]
            wrong["radio"]["engines"][0] = 77
            wrong["device"]["control_address"] = free_address()
        found = stops(doctor(project))
    assert web.callers == {"127.0.0.7"}
    assert found == {
        "CBI-QL": ("ALE", "wrong service class"),
        "CBI-YT": ("ALE", "another protocol"),
        "CBI-SX": ("TCP", "no call"),
        "CBI-HW": ("TCP", "refused"),
        "TSRS, RBC half 2 to peer half 2": ("TCP", "refused"),
        "radio, engine 77": ("MASL", "wrong identity"),
        "adapter": ("maintenance", "adapter"),
    }


def test_another_dialect_is_undecodable(tmp_path):
    project = Project(tmp_path)
    with project.editing(to="wrong.toml") as bench:
        bench["layers"] = example_layers.__file__
    with project.served():
        found = stops(doctor(project))
    undecodable = ("application", "undecodable application data")
    # On the serial line, foreign bytes may happen to look like the start of a frame.
    assert found.pop("CSM") in (undecodable, ("application", "no answer"))
    assert found == dict.fromkeys(("ixl-z", "ixl-m", "TSRS", "CTC"), undecodable)


def other_line(project, pattern, replacement):
    text, count = re.subn(pattern, replacement, (project / "line.toml").read_text(encoding="utf-8"))
    assert count
    (project / "other.toml").write_text(text, encoding="utf-8")
    return project.served("--line", "other.toml")


@pytest.mark.parametrize("adapter", [True, pytest.param(False, marks=nightly)])
def test_other_elements_in_the_line_data(tmp_path, adapter):
    project = Project(tmp_path, line=None, speed=10 if adapter else 1, rbc_type="A")
    with project.editing(to="wrong.toml") as bench:
        if not adapter:
            del bench["device"]["adapter"], bench["device"]["control_address"]
    with other_line(project, '"QY-D02"', '"renamed"'):
        checks = doctor(project)
    (found,) = (each for each in checks.values() if "cause" in each)
    assert found["subject"].startswith("CBI-") and "line" in found["cause"] + found["advice"]


def test_other_speeds_in_the_line_data(tmp_path):
    project = Project(tmp_path)
    with other_line(project, r"kmh = \d+", "kmh = 400"):
        checks = doctor(project, "bench.toml")
    assert set(stops(checks).values()) == {("track description", "other line data")}


def test_a_wrong_number_and_a_dead_modem(tmp_path):
    project = Project(tmp_path)
    ports = [f"socket://{free_address()}" for _ in range(2)]
    with project.editing() as bench:
        del bench["radio"]["address"]
        bench["radio"]["serial"] = {"ports": ports, "number": "555", "allowance_s": 0.0}
    ours, theirs = os.openpty()
    with project.editing(to="wrong.toml") as bench:
        bench["radio"]["serial"] |= {"number": "556", "ports": [ports[0], dead := os.ttyname(theirs)]}
    with project.served():
        found = stops(doctor(project))
    os.close(ours)
    os.close(theirs)
    assert found == {f"modem on {dead}": ("AT", "modem"), "radio, engine 1001": ("data call", "refused")}
