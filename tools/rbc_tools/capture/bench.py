"""A bench file as an onlooker needs it: without its adapter, and with keys only if they are there."""

from pathlib import Path
from random import Random

from rbc_core.errors import InputError
from rbc_core.files.text import MEBIBYTE, read_text
from rbc_core.files.toml import read_toml
from rbc_core.line import load_line
from rbc_core.links import Key
from rbc_harness.setup.bench_file import BENCH_FORMAT, BenchFile
from rbc_harness.setup.key_file import generate_keys, read_keys
from rbc_harness.setup.own_layers import layers_at
from rbc_harness.setup.setup import Setup


def onlookers_setup(path: Path, with_layers: bool = True) -> Setup:
    """Its keys are stand-ins that nothing uses. Without `with_layers`, no module of the bench's is run."""
    file = read_toml(path, BenchFile, BENCH_FORMAT)
    layers = layers_at(path.parent / file.layers if file.layers and with_layers else None)
    stand_ins = generate_keys((link.id for link in file.links), Random(0))
    setup = Setup(file, stand_ins, load_line(path.parent / file.line), layers, path.parent)
    if setup.rbc not in setup.line.rbcs:
        raise InputError.at(path, "device.rbc", f"the line has no RBC '{setup.rbc}'")
    return setup


def known_keys(keys: Path | None, setup: Setup | None) -> list[Key]:
    """Those of the file given, or else of the bench's key file if there is one."""
    own = setup.folder / setup.file.keys if setup else None
    path = keys or (own if own and own.exists() else None)
    if path is None:
        return []
    lines = [line.partition("#")[0].strip() for line in read_text(path, MEBIBYTE).splitlines()]
    if any("=" in line for line in lines):
        return read_keys(path).every_key()
    try:
        return [Key.from_text(" ".join(lines).strip().strip("\"'").removeprefix("0x"))]
    except ValueError as error:
        raise InputError.at(path, None, f"is neither a key file nor one key: {error}") from None
