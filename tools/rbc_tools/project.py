"""The files that `rbclab init` writes."""

import errno
import json
import re
import socket
from importlib.resources import files
from itertools import count
from pathlib import Path
from random import SystemRandom
from string import Template

from rbc_core.declaration import RbcType
from rbc_core.errors import InputError
from rbc_core.files.text import read_text
from rbc_core.line.load import MAX_FILE_BYTES
from rbc_core.links import SaiSettings
from rbc_core.runtime.base import Address
from rbc_core.runtime.socket_line import SCHEME
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_harness.setup.bench_file import LinkTable
from rbc_harness.setup.generated import LOOPBACK, reference_setup
from rbc_harness.setup.setup import Setup

KEY_FILE = "bench.keys.toml"
ENGINES_TO_A_LINE = 15
COMMENT_COLUMN = 36
FIRST_PORTS = range(20_000, 32_000, 100)
"""Below those that systems give to callers, so that they are still free on another day."""


class _FreePorts(VirtualRuntime):
    """Gives out ports in a row, passing over those that are in use."""

    def __init__(self) -> None:
        super().__init__()
        self._ports = count(SystemRandom().choice(FIRST_PORTS))

    def reserve(self, host: str, port: int = 0) -> Address:
        while True:
            address = Address(host, next(self._ports))
            with socket.socket() as trial:
                try:
                    trial.bind(address)
                except OSError as error:
                    if error.errno in (errno.EADDRINUSE, errno.EACCES):
                        continue
            return address


def write_project(folder: Path, rbc_type: RbcType, line: Path | None, speed: float) -> list[Path]:
    """All of the files or none."""
    ports = _FreePorts()
    setup = reference_setup(ports, rbc_type, line, SystemRandom(), speed, served=True)
    csm_port = f"{SCHEME}{ports.reserve(LOOPBACK)}"
    texts = {
        "bench.toml": _bench_file(setup, csm_port),
        KEY_FILE: _template("keys.toml.in") + setup.keys.to_toml(),
        "line.toml": read_text(Path(setup.file.line), MAX_FILE_BYTES),
        "features/example.feature": _template("example.feature.in"),
        "features/conftest.py": _template("conftest.py.in"),
        ".gitignore": "*.keys.toml\n*.leftovers.json\n*.log/\nreports/\n__pycache__/\n",
    }
    if (folder / ".gitignore").exists():
        del texts[".gitignore"]
    if line and line.resolve() == (folder / "line.toml").resolve():
        del texts["line.toml"]
    if taken := [name for name in texts if (folder / name).exists() or (folder / name).is_symlink()]:
        raise InputError.at(
            folder / taken[0], None, "exists already, so nothing was written; choose another folder"
        )
    written: list[Path] = []
    try:
        for name, text in texts.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).touch(0o600 if name == KEY_FILE else 0o666, exist_ok=False)
            written.append(folder / name)
            written[-1].write_text(text, encoding="utf-8")
    except OSError as error:
        for path in written:
            path.unlink()
        raise InputError.at(error.filename or folder, None, f"cannot be written: {error.strerror}") from None
    return written


def _template(name: str) -> str:
    return (files("rbc_tools.templates") / name).read_text(encoding="utf-8")


def _toml(value: object) -> str:
    """JSON writes strings, numbers and lists as TOML does."""
    return json.dumps(value, ensure_ascii=False)


def _bench_file(setup: Setup, csm_port: str) -> str:
    file, engines = setup.file, setup.file.radio.engines
    rows = (engines[at : at + ENGINES_TO_A_LINE] for at in range(0, len(engines), ENGINES_TO_A_LINE))
    values = {name: _toml(value) for name, value in file.declaration.model_dump().items()} | {
        "speed": f"{file.speed:g}",
        "rbc": _toml(setup.rbc),
        "control_address": _toml(file.device.control_address),
        "time_s": _toml(file.tolerance.time_s),
        "standby": _toml("always" if file.speed == 1 else file.standby),
        "options": "".join(f"    {_toml(each)},\n" for each in file.declaration.options),
        "radio_address": _toml(file.radio.address),
        "engines": "".join(f"    {', '.join(map(str, row))},\n" for row in rows),
        "unlisted_engine": _toml(file.radio.unlisted_engine),
        "links": "\n".join(map(_link, file.links)),
        "csm": Template(_template("csm.toml.in")).substitute(port=_toml(csm_port))
        if file.declaration.type == "B"
        else "",
    }
    text = Template(_template("bench.toml.in")).substitute(values)
    return re.sub(
        r"^(.*?\S) {2,}# ", lambda found: f"{found[1]:<{COMMENT_COLUMN}}  # ", text, flags=re.MULTILINE
    )


def _link(link: LinkTable) -> str:
    usual, always = vars(SaiSettings()), ("mode", "cycle_s")
    sai = (
        f"{name} = {_toml(value)}"
        for name, value in vars(link.sai).items()
        if name in always or value != usual[name]
    )
    names = ("id", "identity", "id_type", "application_type", "caller", "addresses")
    standby = (
        f"    {{ rbc_half = {each.rbc_half}, peer_half = {each.peer_half}, "
        f"addresses = {_toml(each.addresses)} }},\n"
        for each in link.standby
    )
    plain = "".join(f"{name} = {_toml(getattr(link, name))}\n" for name in names)
    return f"[[links]]\n{plain}sai = {{ {', '.join(sai)} }}\nstandby = [\n{''.join(standby)}]\n"
