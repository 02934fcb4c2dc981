import errno
import json
import os
import time
from datetime import UTC, datetime, timedelta

import pytest
from click.testing import CliRunner

from rbc_core.maintenance import journal, log_folder
from rbc_core.maintenance.journal import Journal, Record
from rbc_core.maintenance.log import Category, Grade, LogEntry, LogQuery
from rbc_core.maintenance.log_folder import LogFolder
from rbc_tools.cli import rbclab

NOON = datetime(2026, 3, 1, 12, tzinfo=UTC)


def entry(serial, days=0, source="TSRS", text="Nothing is heard"):
    return LogEntry(serial, NOON + timedelta(days=days), Category.ALARM, Grade.MAJOR, source, "lost", text)


def write(folder, *entries):
    log = LogFolder(folder)
    for each in entries:
        log.append(each)
    log.close()
    return log


def age(folder):
    for path in folder.iterdir():
        os.utime(path, (time.time() - 40 * 86400,) * 2)


def serials(folder):
    return [each.serial for each in LogFolder(folder).entries()]


def command(*arguments):
    return CliRunner().invoke(rbclab, ["log", *map(str, arguments)])


def test_entries_come_back_in_order_of_writing_though_the_clock_goes_back(tmp_path):
    entries = [entry(1), entry(2, days=-3, text="灾害区\n"), entry(3)]
    assert list(write(tmp_path, *entries).entries()) == entries


def test_a_new_process_carries_on_after_a_torn_line_and_searches_the_old_entries(tmp_path):
    write(tmp_path, entry(1), entry(2))
    with next(tmp_path.iterdir()).open("a") as file:
        file.write('{"serial": 3, "ti')
    store = Journal()
    store.keep_on(LogFolder(tmp_path))
    store.add(Record(store.last_serial + 1, NOON, Category.EVENT, Grade.INFO, "RBC", "started", "Started"))
    store.disk.close()
    assert [each.serial for each in store.search(LogQuery())] == serials(tmp_path) == [1, 2, 3]
    assert [each.serial for each in store.search(LogQuery(source="TSRS", limit=1))] == [2]


def test_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(journal, "MAX_IN_MEMORY", 3)
    store = Journal()
    for serial in range(1, 6):
        store.add(Record(serial, NOON, Category.EVENT, Grade.INFO, "RBC", "started", "Started"))
    assert [each.serial for each in store.search(LogQuery())] == [3, 4, 5]
    assert [each.serial for each in store.search(LogQuery(after_serial=4))] == [5]


def test_only_our_own_files_of_over_30_days_are_pruned(tmp_path):
    write(tmp_path, entry(1, days=-31), entry(2, days=-30))
    foreign = [tmp_path / "notes.txt", tmp_path / "rbc-2020-01-01-000000000.jsonl"]
    for path in foreign:
        path.write_text("mine")
    age(tmp_path)
    write(tmp_path, entry(3))
    assert serials(tmp_path) == [2, 3]
    assert [path.read_text() for path in foreign] == ["mine", "mine"]


def test_a_wrong_date_from_ctc_prunes_nothing(tmp_path):
    write(tmp_path, entry(1), entry(2, days=4000))
    assert serials(tmp_path) == [1, 2]


def test_a_full_disk_is_reported_once_and_writing_resumes(tmp_path, monkeypatch):
    def full(file, data):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    faults = []
    monkeypatch.setattr(log_folder, "RETRY_S", 0)
    log = LogFolder(tmp_path, faults.append)
    log.append(entry(1))
    with monkeypatch.context() as disk:
        disk.setattr(log_folder, "_write", full)
        log.append(entry(2))
        log.append(entry(3))
    log.append(entry(4))
    log.close()
    assert faults == [f"{tmp_path}: the log cannot be written: No space left on device"]
    assert (log.fault, serials(tmp_path), len(list(tmp_path.iterdir()))) == (None, [1, 4], 2)


def test_a_folder_that_cannot_be_made_is_no_crash(tmp_path):
    (tmp_path / "file").touch()
    log = write(tmp_path / "file" / "log", entry(1))
    assert "cannot be written" in log.fault and log.last_serial() == 0


def test_the_command_filters_counts_and_keeps_text_harmless(tmp_path):
    write(tmp_path, entry(1), entry(2, days=1), entry(3, days=1, source="CTC", text="\x1b[2J\nGone"))
    (tally,) = command(tmp_path, "--summary", "--source", "TSRS", "--json").stdout.splitlines()
    assert json.loads(tally)["count"] == 2
    assert len(command(tmp_path, "--since", "2026-03-02").stdout.splitlines()) == 2
    assert command(tmp_path, "--keyword", "gone").stdout.endswith("lost: \\x1b[2J Gone\n")


@pytest.mark.parametrize(
    ("damage", "problem", "listed"),
    [
        (lambda text: text + "[" * 100_000, ":3: is not a whole entry", 1),
        (lambda text: text.replace('"major"', '"grave"'), ":2: its time, category or grade", 0),
        (lambda text: text.replace('"format": 1', '"format": 2'), ":1: version 2 is newer", 0),
        (lambda text: "", ":1: a log begins with", 0),
    ],
)
def test_the_command_names_what_is_damaged(tmp_path, damage, problem, listed):
    write(tmp_path, entry(1))
    path = next(tmp_path.iterdir())
    path.write_text(damage(path.read_text()))
    result = command(tmp_path)
    assert (result.exit_code, len(result.stdout.splitlines())) == (2, listed)
    assert result.stderr.startswith(f"{path}{problem}")
