"""manifest.json: the hash of every file that is evidence."""

import hashlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Literal

from pydantic import BaseModel, ValidationError

from rbc_core.errors import InputError
from rbc_core.files.text import MEBIBYTE, read_text
from rbc_harness.results.folder import EVIDENCE, OutputFolder, write_whole

MAX_MANIFEST_BYTES = 64 * MEBIBYTE
MOST_NAMED = 5
_NAMED = {
    "suite": "inputs/suite.txt",
    "line": "inputs/line.toml",
    "bench": "inputs/bench.toml",
    "results": "results.json",
}


class Manifest(BaseModel):
    """Hashes are SHA-256. The four that are named are also among `files`."""

    format: Literal[1] = 1
    suite: str | None = None
    line: str | None = None
    bench: str | None = None
    results: str | None = None
    files: dict[str, str]


def hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _evidence(folder: OutputFolder) -> list[str]:
    found = (path for pattern in EVIDENCE for path in folder.path.glob(pattern) if path.is_file())
    return sorted(path.relative_to(folder.path).as_posix() for path in found)


def seal(folder: OutputFolder) -> None:
    files = {name: hash_of(folder.path / name) for name in _evidence(folder)}
    manifest = Manifest.model_validate(
        {"files": files} | {key: files.get(name) for key, name in _NAMED.items()}
    )
    write_whole(folder.manifest, manifest.model_dump_json(indent=1).encode() + b"\n", durable=True)


def read_manifest(folder: OutputFolder) -> Manifest:
    if not folder.manifest.exists():
        cause = f"has no {folder.manifest.name}: it is no run's folder, or the run did not finish"
        raise InputError.at(folder.path, None, cause)
    try:
        return Manifest.model_validate_json(read_text(folder.manifest, MAX_MANIFEST_BYTES))
    except ValidationError as error:
        newer = error.errors()[0]["loc"] == ("format",)
        cause = "is of a newer format than this rbclab reads" if newer else "is damaged"
        raise InputError.at(folder.manifest, None, cause) from None


def faults(folder: OutputFolder, manifest: Manifest) -> Iterator[str]:
    for name, digest in manifest.files.items():
        path, parts = folder.path / name, PurePosixPath(name)
        if parts.is_absolute() or ".." in parts.parts or not path.is_file():
            yield f"missing: {name}"
            continue
        try:
            if hash_of(path) != digest:
                yield f"changed: {name}"
        except OSError as error:
            yield f"unreadable: {name} ({error.strerror})"
    yield from (f"added: {name}" for name in _evidence(folder) if name not in manifest.files)
    for key, name in _NAMED.items():
        if getattr(manifest, key) != manifest.files.get(name):
            yield f"changed: the hash of the {key} in {folder.manifest.name}"


def require_unchanged(folder: OutputFolder) -> None:
    """Before results are added to or quoted, or sealing them again would hide the change."""
    if folder.manifest.exists() and (found := list(faults(folder, read_manifest(folder)))):
        more = f"; and {len(found) - MOST_NAMED} more" if len(found) > MOST_NAMED else ""
        raise InputError.at(
            folder.path, None, f"is not as its run left it ({'; '.join(found[:MOST_NAMED])}{more})"
        )
