"""What a scenario has done to the device that the wire cannot undo, on disk in case the run is killed."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from rbc_core.errors import InputError
from rbc_harness.results.folder import write_whole


class Changes(BaseModel):
    format: Literal[1] = 1
    halves_off: set[int] = set()
    self_test_fault: bool = False
    keys_of: set[int | str] = set()

    def __str__(self) -> str:
        return " and ".join(
            [f"half {half} off" for half in sorted(self.halves_off)]
            + ["a fault for the self-test"] * self.self_test_fault
            + [f"another key for {holder}" for holder in sorted(map(str, self.keys_of))]
        )


class Leftovers:
    def __init__(self, bench_file: Path | None) -> None:
        self.path = bench_file and bench_file.with_name(f"{bench_file.stem}.leftovers.json")
        self.changes = Changes()
        if self.path and self.path.exists():
            try:
                self.changes = Changes.model_validate_json(self.path.read_bytes())
            except (OSError, ValidationError):
                cause = (
                    "cannot be read. See that the RBC has both halves on and its usual keys, then delete it"
                )
                raise InputError.at(self.path, None, cause) from None

    def save(self) -> None:
        # A bench file may lie in a folder that cannot be written to.
        with suppress(OSError):
            if self.path and str(self.changes):
                write_whole(self.path, self.changes.model_dump_json().encode(), durable=True)
            elif self.path:
                self.path.unlink(missing_ok=True)
