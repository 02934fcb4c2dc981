"""The shipped suite against the reference RBC, in process."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

from rbc_harness.catalogue import catalogue
from tests.bench.lab import FEATURES, FIRST_TOPICS, rbclab, run
from tests.nightly import NIGHTLY, nightly

SMALL_LINE = Path(__file__).parents[1] / "line" / "small.toml"


def test_no_testable_clause_or_item_lacks_a_scenario(tmp_path):
    finished = rbclab("clauses", "--missing")
    assert finished.returncode == 0, finished.stdout
    assert "Type A: 200 of 200" in finished.stdout and "Type B: 229 of 229" in finished.stdout

    shutil.copytree(FEATURES, tmp_path / "features")
    for path in (tmp_path / "features").rglob("*.feature"):
        path.write_text(path.read_text("utf-8").replace("@clause:6.6.25e", "@clause:6.6.25d"), "utf-8")
    finished = rbclab("clauses", tmp_path / "features", "--missing")
    assert finished.returncode == 1 and "6.6.25e" in finished.stdout


def test_each_fault_seen_in_service_has_a_scenario():
    tags = {word for path in FEATURES.rglob("*.feature") for word in path.read_text("utf-8").split()}
    assert {f"@F{number}" for number in range(1, 11)} <= tags


@nightly
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("rbc_type", "AB")
def test_all_passes_on_one_device_in_shuffled_order_and_only_inspections_are_left(tmp_path, rbc_type, seed):
    result = run(tmp_path, "--type", rbc_type, "--keep-device", "--shuffle", "--seed", seed)
    assert (result.status, result.not_passed) == (0, {})
    assert len(result.clauses) == 302
    for clause in catalogue().values():
        if rbc_type in clause.types and not clause.via:
            assert result.clauses[clause.id]["verdict"] == (
                "pending" if "inspect" in clause.evidence else "pass"
            )


@pytest.mark.parametrize(
    "selection",
    [["--type=A"], ["--type=B"]] if NIGHTLY else [["--clause=6.4.4", "--clause=6.6.5", "--clause=6.7.2"]],
)
def test_the_unchanged_suite_runs_on_another_line(tmp_path, selection):
    result = run(tmp_path, "--line", SMALL_LINE, *selection)
    assert result.status == 0
    assert all(reason.startswith("not_applicable") for reason in result.not_passed.values())
    assert 0 < len(result.not_passed) < len(result.scenarios) / 2


def test_the_same_seed_gives_the_same_trace(tmp_path, monkeypatch):
    def traces(name, hash_seed, *options):
        monkeypatch.setenv("PYTHONHASHSEED", hash_seed)
        result = run(tmp_path / name, *FIRST_TOPICS, "--clause", "6.4.2", "--clause", "6.1.3", *options)
        return {id: (tmp_path / name / each["trace"]).read_bytes() for id, each in result.scenarios.items()}

    first = traces("first", "1", "--seed", 7)
    assert len(first) > 10
    assert traces("again", "2", "--seed", 7, "-n", 2) == first
    assert not set(traces("other", "1", "--seed", 8).values()) & set(first.values())


def test_a_failure_points_to_a_frame_that_the_trace_holds(tmp_path):
    result = run(
        tmp_path,
        *FIRST_TOPICS,
        "--id",
        "configuration-acknowledged",
        "--defect",
        "national-values-without-ack",
    )
    (scenario,) = result.scenarios.values()
    header, *records = map(
        json.loads, gzip.decompress((tmp_path / scenario["trace"]).read_bytes()).splitlines()
    )
    assert header == {"format": 1, "scenario": scenario["id"]}
    frames = [record for record in records if "hex" in record]
    assert [frame["frame"] for frame in frames] == list(range(1, len(frames) + 1))
    radio_message = frames[scenario["failure"]["frame"] - 1]["hex"][22:-16]
    fields = json.loads(rbclab("decode", "radio", "--direction", "to_train", "--json", radio_message).stdout)[
        "fields"
    ]
    assert ["M_ACK", 0] in fields and ["NID_PACKET", 3] in fields


MORE_WORDINGS = [
    ("self-test-ignored", "B", "6.1.1", "the RBC acknowledged its train data"),
    ("tsrs-survive-restart", "B", "6.1.3", "restriction"),
    ("deregistration-timer-late", "A", "6.3.2.2", "120 s"),
    ("running-number-lost", "B", "6.3.1.5", "running number"),
    ("call-on-given-as-fs", "B", "6.4.10", "call-on"),
    ("fs-distance-short", "A", "6.4.12", "full-supervision"),
    ("own-route-failure-ignored", "A", "6.4.15", "unconditional emergency stop"),
    ("taf-distance-long", "B", "6.4.23", "track-ahead-free request"),
]


@pytest.mark.parametrize(
    ("defect", "rbc_type", "clause", "told"),
    [
        ("unlisted-train-accepted", "A", "6.2.2", "the RBC accepted its call"),
        ("silence-timer-early", "B", "6.2.6", "after 72.0 s"),
        ("foreign-lrbg-no-text", "B", "6.3.2.5", "不在RBC管辖范围"),
        ("shortened-one-section-late", "B", "6.4.22", "the end of block section"),
        *(pytest.param(*each, marks=nightly) for each in MORE_WORDINGS),
    ],
)
def test_a_defect_fails_its_clause_in_railway_words(tmp_path, defect, rbc_type, clause, told):
    result = run(tmp_path, *FIRST_TOPICS, "--type", rbc_type, "--defect", defect, "--clause", clause)
    assert (result.status, result.clauses[clause]["verdict"]) == (1, "fail")
    reasons = [each["reason"] for each in result.scenarios.values() if each["verdict"] == "fail"]
    assert all(reason.startswith(clause) and "expected" in reason and "seen" in reason for reason in reasons)
    assert any(told in reason for reason in reasons)


def test_a_missed_recommendation_is_a_deviation(tmp_path):
    result = run(
        tmp_path,
        *FIRST_TOPICS,
        "--type",
        "A",
        "--defect",
        "national-values-one-region",
        "--clause",
        "6.3.1.9",
    )
    assert (result.status, result.clauses["6.3.1.9"]["verdict"]) == (0, "deviation")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--defect", "silence-timer-erly"], "did you mean 'silence-timer-early'"),
        (["--defect", "fs-distance-short"], "add --type A"),
        (["--defect", "self-test-ignored", "--bench", "b.toml"], "give it to 'rbclab serve'"),
    ],
)
def test_a_defect_that_cannot_be_switched_on_is_refused(tmp_path, options, cause):
    finished = rbclab("run", FIRST_TOPICS[0], "--out", tmp_path, *options)
    assert finished.returncode == 2 and cause in finished.stderr


def test_the_cbi_is_that_of_the_train_where_another_has_the_section_behind_it(tmp_path):
    result = run(tmp_path, FEATURES / "maintenance", "--sweep", "--type", "B", "--id", "cbi-messages-logged")
    assert (result.status, result.not_passed) == (0, {})
    assert len(result.scenarios) > 1
