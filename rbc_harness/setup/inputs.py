"""Copies of what a run was given, for its folder. They hold no keys."""

from pathlib import Path

import tomli_w

from rbc_harness.setup.own_layers import OwnLayers
from rbc_harness.setup.setup import Setup

NO_KEYS = "absent.keys.toml"
_HEAD = "# The bench of this run, less its keys and its adapter, whose commands may hold a password.\n"


def inputs_of(setup: Setup, line_file: Path | None) -> dict[str, bytes]:
    """By file name. With them, `rbclab analyze --bench` can read the export of a trace."""
    layers = setup.layers.path if isinstance(setup.layers, OwnLayers) else None
    changes = {"line": "line.toml", "keys": NO_KEYS, "layers": layers and "layers.py", "capacity_bench": None}
    bench = setup.file.model_copy(update=changes).model_dump(
        mode="json", exclude_none=True, exclude={"device": {"commands", "plugin"}}
    )
    return {
        "bench.toml": (_HEAD + tomli_w.dumps(bench)).encode(),
        "line.toml": (line_file or setup.folder / setup.file.line).read_bytes(),
        **({"layers.py": layers.read_bytes()} if layers else {}),
    }
