import gzip
import json
import tomllib

import pytest
import tomli_w

from tests.bench.lab import FEATURES, run, served
from tests.nightly import nightly

SESSION_AND_AUTHORITY = [FEATURES / each for each in ("connections", "registration", "movement_authority")]
IMPAIRED = ("--radio-loss", 0.05, "--radio-delay", 0.2, "--radio-rate", 4800)


def records(out, scenario):
    return [
        json.loads(line) for line in gzip.decompress((out / scenario["trace"]).read_bytes()).splitlines()[1:]
    ]


@nightly
def test_a_sample_passes_through_modems_on_ptys_with_frame_loss(tmp_path):
    ids = (
        "unlisted-train-refused",
        "no-authority-in-other-level",
        "section-ahead-occupied-while-running",
        "own-reception-route-fails",
        "connection-beyond-maximum-refused",
    )
    bench, out = tmp_path / "b.toml", tmp_path / "out"
    with served(bench, "--speed", 15, "--bearer", "serial"):
        data = tomllib.loads(bench.read_text())
        del data["radio"]["serial"]["ports"][3:]
        bench.write_text(tomli_w.dumps(data))
        result = run(
            out,
            *SESSION_AND_AUTHORITY,
            "--bench",
            bench,
            "--radio-loss",
            0.2,
            *(f"--id={each}" for each in ids),
        )
    assert result.not_passed == {
        ids[-1]: "pending: it needs more calls at once than the bench has working modems (3)"
    }
    seen = [each for scenario in result.scenarios.values() for each in records(out, scenario)]
    assert any(each.get("note") == "loses a frame" for each in seen)
    frames = [each["hex"] for each in seen if each["peer"].startswith("modem") and "hex" in each]
    assert "7e017fef9d7e" in frames and any(each.startswith("7e0303") for each in frames), (
        "SABME, and a stop in UI"
    )


def test_delay_and_rate_are_emulated_on_tcp_and_the_tolerance_says_so(tmp_path):
    result = run(
        tmp_path,
        SESSION_AND_AUTHORITY[0],
        "--id=listed-train-accepted",
        "--radio-delay",
        0.5,
        "--radio-rate",
        4800,
    )
    request, confirm, *_ = (
        each
        for each in records(tmp_path, *result.scenarios.values())
        if each["peer"] == "train" and "hex" in each
    )
    assert confirm["t"] - request["t"] == pytest.approx(
        1 + len(request["hex"] + confirm["hex"]) * 4 / 4800, abs=0.01
    )
    assert result.not_passed == {} and "all times were judged to ±3.06 s" in result.output


def test_a_late_rbc_still_fails_on_an_impaired_bearer(tmp_path):
    result = run(
        tmp_path,
        SESSION_AND_AUTHORITY[0],
        "--clause=6.2.6",
        "--bearer=serial",
        "--defect=silence-timer-early",
        *IMPAIRED,
    )
    assert result.clauses["6.2.6"]["verdict"] == "fail"


@nightly
@pytest.mark.parametrize("impairment", [(), IMPAIRED], ids=["clean", "impaired"])
def test_sessions_and_authorities_pass_on_ptys(tmp_path, impairment):
    with served(tmp_path / "b.toml", "--speed", 20, "--bearer", "serial"):
        result = run(tmp_path / "out", *SESSION_AND_AUTHORITY, "--bench", tmp_path / "b.toml", *impairment)
    assert (result.status, result.not_passed) == (0, {})
