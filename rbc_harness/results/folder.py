"""The output folder. An earlier run in it is moved aside, never mixed in or deleted."""

import contextlib
import json
import os
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from rbc_core.errors import InputError
from rbc_harness.results.text import file_stem

EVIDENCE = (
    "results.json",
    "report.html",
    "junit.xml",
    "campaign.jsonl",
    "sweep-coverage.csv",
    *(f"inputs/{name}" for name in ("suite.txt", "line.toml", "bench.toml", "layers.py", "capture.txt")),
    *(f"traces/{below}*.{kind}" for below in ("", "attempt-*/") for kind in ("jsonl.gz", "picture.json")),
)
FORMAL = ("formal/record-??.docx", "formal/matrix-??.xlsx", "formal/report-??.html")
_OURS = (
    *EVIDENCE,
    *FORMAL,
    "manifest.json",
    "allure-results/*-result.json",
    "allure-results/*-attachment.*",
    "allure-results/categories.json",
    "allure-results/environment.properties",
)


def write_whole(path: Path, data: bytes, durable: bool = False) -> None:
    """A reader sees all of the file or none of it. A durable one outlasts a power cut."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".part")
    try:
        with partial.open("wb") as file:
            file.write(data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def make_room(folder: Path, patterns: Iterable[str]) -> None:
    """Have a folder that can be written to, with the files that match moved aside. Raises InputError."""
    with as_input_error(folder):
        if folder.exists() and not folder.is_dir():
            raise InputError.at(folder, None, "is a file; --out takes a folder")
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        if files := [file for pattern in patterns for file in folder.glob(pattern)]:
            _move_aside(folder, files)


def _move_aside(folder: Path, files: list[Path]) -> None:
    stamp = datetime.fromtimestamp(files[0].stat().st_mtime).strftime("%Y%m%d-%H%M%S")
    names = (stamp if number == 1 else f"{stamp}-{number}" for number in count(1))
    earlier = next(path for name in names if not (path := folder / "earlier" / name).exists())
    for file in files:
        target = earlier / file.relative_to(folder)
        target.parent.mkdir(parents=True, exist_ok=True)
        file.rename(target)


@contextlib.contextmanager
def as_input_error(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError.at(folder, None, f"cannot hold the results: {error.strerror}") from None


@dataclass(frozen=True)
class OutputFolder:
    path: Path

    @property
    def results(self) -> Path:
        return self.path / "results.json"

    @property
    def junit(self) -> Path:
        return self.path / "junit.xml"

    @property
    def allure(self) -> Path:
        return self.path / "allure-results"

    @property
    def journal(self) -> Path:
        return self.path / "campaign.jsonl"

    @property
    def coverage(self) -> Path:
        return self.path / "sweep-coverage.csv"

    @property
    def report(self) -> Path:
        return self.path / "report.html"

    @property
    def manifest(self) -> Path:
        return self.path / "manifest.json"

    @property
    def inputs(self) -> Path:
        return self.path / "inputs"

    @property
    def line(self) -> Path:
        return self.inputs / "line.toml"

    def picture(self, scenario_id: str, attempt: int = 1) -> Path:
        return self.trace(scenario_id, attempt).with_name(f"{file_stem(scenario_id)}.picture.json")

    def trace(self, scenario_id: str, attempt: int = 1) -> Path:
        folder = self.path / "traces" / (f"attempt-{attempt}" if attempt > 1 else "")
        return folder / f"{file_stem(scenario_id)}.jsonl.gz"

    def prepare(self) -> None:
        """Make the folder ready for a new run, or raise InputError."""
        with as_input_error(self.path):
            self._refuse_others_files()
            make_room(self.path, _OURS)
            self.allure.mkdir(exist_ok=True)
            (self.path / "traces").mkdir(exist_ok=True)

    def _refuse_others_files(self) -> None:
        for file, is_ours in (
            (self.results, _is_our_json),
            (self.junit, _is_our_xml),
            (self.report, _is_our_page),
            (self.manifest, _is_our_manifest),
        ):
            if file.exists() and not is_ours(file.read_bytes()):
                raise InputError.at(file, None, "was not written by rbclab; move it, or choose another --out")
        ours = (self.inputs / "suite.txt").exists() or (self.inputs / "capture.txt").exists()
        if not ours and self.inputs.is_dir() and any(self.inputs.iterdir()):
            raise InputError.at(
                self.inputs, None, "was not written by rbclab; move it, or choose another --out"
            )


def _is_our_json(data: bytes) -> bool:
    with contextlib.suppress(ValueError, RecursionError):
        document = json.loads(data)
        return isinstance(document, dict) and {"format", "scenarios", "clauses"} <= document.keys()
    return False


def _is_our_xml(data: bytes) -> bool:
    return b'<testsuites name="rbclab"' in data[:200]


def _is_our_page(data: bytes) -> bool:
    return b'<meta name="generator" content="rbclab">' in data[:400]


def _is_our_manifest(data: bytes) -> bool:
    return b'"suite":' in data[:100]
