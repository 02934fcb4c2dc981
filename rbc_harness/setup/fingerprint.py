"""What must stay the same for verdicts to belong to one campaign. Addresses, keys and adapter need not."""

import hashlib
import json
from pathlib import Path
from typing import Any

from rbc_core.files.text import read_text
from rbc_core.files.toml import parse_toml
from rbc_core.line.load import MAX_FILE_BYTES
from rbc_harness.setup.setup import Setup

_WIRING = {"addresses", "bind", "standby"}


def fingerprint_of(setup: Setup, line_file: Path | None = None) -> dict[str, Any]:
    """Flat, with keys that can be shown to the user."""
    file, line_path = setup.file, line_file or setup.folder / setup.file.line
    line = parse_toml(line_path, read_text(line_path, MAX_FILE_BYTES))
    return {
        "device.name": file.device.name,
        "device.rbc": setup.rbc,
        "line": _digest(line),
        "layers": getattr(setup.layers, "digest", setup.layers.name),
        "speed": file.speed,
        "bearer": _digest([bool(file.radio.serial), file.radio.emulate and file.radio.emulate.model_dump()]),
        **{f"declaration.{name}": value for name, value in file.declaration.model_dump(mode="json").items()},
        **{f"tolerance.{name}": value for name, value in file.tolerance.model_dump(mode="json").items()},
        **{
            f"links[{link.id}]": _digest(link.model_dump(mode="json", exclude=_WIRING)) for link in file.links
        },
    }


def differences(one: dict[str, Any], other: dict[str, Any]) -> list[str]:
    """What only one of them could read from the device is no difference."""
    names = (one.keys() | other.keys()) - ({"reported identity"} - (one.keys() & other.keys()))
    return sorted(name for name in names if one.get(name) != other.get(name))


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()[:16]
