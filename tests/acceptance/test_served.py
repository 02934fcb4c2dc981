"""The same features against `rbclab serve` in another process, over loopback TCP."""

import gzip
import re
import socket
import tomllib

import pytest

from rbc_harness.devices.served import MAX_REQUEST_BYTES
from tests.bench.lab import FIRST_TOPICS, rbclab, run, served
from tests.nightly import nightly

SAMPLE = (
    "self-test-failed",
    "restart-forgets-restrictions",
    "duplicate-identity-alarm",
    "silence-timer-restarts-b",
    "connection-beyond-maximum-refused",
    "section-ahead-occupied-while-running",
    "csm-serial-line",
    "capacity-b-neighbours",
)


def ids(*names):
    return [f"--id={name}" for name in names]


@nightly
def test_a_sample_passes_twice_on_one_served_rbc_and_shows_no_key(tmp_path):
    bench, out = tmp_path / "bench.toml", tmp_path / "out"
    with served(bench, "--speed", 15) as process:
        first = run(out, "--bench", bench, *ids(*SAMPLE))
        again = run(tmp_path / "again", *FIRST_TOPICS, "--bench", bench, *ids("listed-train-accepted"))
        process.terminate()
        assert process.wait(10) == 0
    assert (len(first.scenarios), first.not_passed, again.not_passed) == (len(SAMPLE), {}, {})
    key_file = tmp_path / "bench.keys.toml"
    assert key_file.stat().st_mode & 0o077 == 0
    keys = re.findall("[0-9a-f]{48}", key_file.read_text())
    files = [path for path in out.rglob("*") if path.is_file()]
    written = b"".join(
        gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes() for path in files
    )
    shown = written.decode().lower() + first.output + bench.read_text()
    assert keys and not [key for key in keys if key[:16] in shown]


def test_a_served_defect_fails_its_clause(tmp_path):
    with served(tmp_path / "b.toml", "--type", "A", "--speed", 10, "--defect", "end-of-mission-ignored"):
        result = run(
            tmp_path / "out", *FIRST_TOPICS, "--bench", tmp_path / "b.toml", *ids("end-of-mission[stand-by]")
        )
    assert (result.status, result.clauses["6.3.2.4"]["verdict"]) == (1, "fail")


def test_at_true_speed_with_no_adapter_what_needs_one_is_pending(tmp_path):
    bench = tmp_path / "b.toml"
    with served(bench):
        text = re.sub(r"control_address = .*", "", bench.read_text()).replace('"served"', '"none"')
        bench.write_text(text)
        result = run(
            tmp_path / "out",
            *FIRST_TOPICS,
            "--bench",
            bench,
            *ids("self-test-passed", "registers-over-safe-connection"),
        )
    verdicts = {id: each["verdict"] for id, each in result.scenarios.items()}
    assert verdicts == {"self-test-passed": "pending", "registers-over-safe-connection": "pass"}


def test_with_a_wrong_link_key_nothing_is_judged_and_the_link_is_named(tmp_path):
    bench, keys = tmp_path / "b.toml", tmp_path / "b.keys.toml"
    with served(bench, "--speed", 50):
        keys.write_text(re.sub(r'TSRS = "\w+"', f'TSRS = "{"12" * 24}"', keys.read_text()))
        result = run(tmp_path / "out", *FIRST_TOPICS, "--bench", bench, "--clause", "6.2.2")
    assert result.status == 3 and len(result.not_passed) == len(result.scenarios)
    assert all(
        re.match("inconclusive.*TSRS is down.*different keys", each) for each in result.not_passed.values()
    )


def test_the_control_port_shrugs_off_nonsense(tmp_path):
    with served(tmp_path / "b.toml") as process:
        host, port = tomllib.loads((tmp_path / "b.toml").read_text())["device"]["control_address"].split(":")
        assert host == "127.0.0.1"
        for request in (
            b"\xff\n",
            b"[" * 2000 + b"\n",
            b"[" * (MAX_REQUEST_BYTES + 1),
            b'{"command": "restart"}\n',
        ):
            with socket.create_connection((host, int(port)), timeout=10) as control:
                control.sendall(request)
                assert b"error" in control.recv(1000)
        assert process.poll() is None


def test_serve_replaces_no_file_of_the_users(tmp_path):
    (tmp_path / "mine.toml").write_text("format = 1\n")
    finished = rbclab("serve", "--write-bench", tmp_path / "mine.toml")
    assert finished.returncode == 2 and "was not written by rbclab serve" in finished.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["format = 1\n"]


@nightly
@pytest.mark.parametrize("rbc_type", "AB")
def test_the_whole_suite_passes(tmp_path, rbc_type):
    with served(tmp_path / "b.toml", "--type", rbc_type, "--speed", 20):
        result = run(tmp_path / "out", "--bench", tmp_path / "b.toml", "--shuffle")
    assert result.status == 0
    assert all(reason.startswith("not_applicable") for reason in result.not_passed.values())
