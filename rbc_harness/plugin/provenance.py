"""What a run keeps of how it came about: its inputs, and the command that repeats it."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from rbc_harness.gherkin.files import data_suite, shipped_suite
from rbc_harness.gherkin.model import shown
from rbc_harness.plugin.benches import Benches
from rbc_harness.results.folder import OutputFolder, write_whole

_USUAL = {"lang": "en", "ale_class": "D", "bearer": "tcp"}
_NOT_FOR_ONE_SCENARIO = ("features", "id", "clause", "exclude", "shuffle", "known")


def keep_inputs(folder: OutputFolder, benches: Benches, features: Iterable[Path], suite_digest: str) -> None:
    """A bench on another machine keeps its files there."""
    files: dict[str, bytes] = next((each.inputs() for each in benches.all if hasattr(each, "inputs")), {})
    lines = [f"{suite_digest}  the steps, the harness and the scenarios together"]
    lines += [f"{hashlib.sha256(each.read_bytes()).hexdigest()}  {_name(each)}" for each in features]
    for name, data in (
        {"suite.txt": "\n".join([*lines, ""]).encode(errors="backslashreplace")} | files
    ).items():
        write_whole(folder.inputs / name, data)


def _name(feature: Path) -> str:
    own = next((each for each in (shipped_suite(), data_suite()) if feature.is_relative_to(each)), None)
    return feature.relative_to(own.parent).as_posix() if own else shown(feature)


def command_of(remembered: Mapping[str, Any], rbc_type: str, features: Sequence[Path]) -> list[str]:
    """Without the selection. Paths below the working folder are given from there."""
    shipped = all(any(map(each.is_relative_to, (shipped_suite(), data_suite()))) for each in features)
    words = ["rbclab", "run", *(() if shipped else remembered["features"] or features)]
    for name, value in {**remembered, "type": rbc_type}.items():
        if (
            name not in _NOT_FOR_ONE_SCENARIO
            and value not in (None, [], _USUAL.get(name))
            and value is not False
        ):
            flag = f"--{name.replace('_', '-')}"
            values = value if isinstance(value, list) else [value]
            words += [flag] if value is True else [f"{flag}={_short(each)}" for each in values]
    return [_short(each) for each in words]


def _short(value: object) -> str:
    return shown(Path(str(value))) if Path(str(value)).is_absolute() else str(value)
