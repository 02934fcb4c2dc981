"""The reference RBC on the wall clock, for another process to test."""

import ipaddress
import math
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path
from random import SystemRandom

from rbc_core.declaration import RbcType
from rbc_core.errors import InputError
from rbc_core.maintenance.log_folder import LogFolder
from rbc_core.runtime.base import Address
from rbc_core.runtime.socket_line import SCHEME
from rbc_core.runtime.wall import WallRuntime, collect_garbage
from rbc_harness.devices.reference import ReferenceDevice, check_defects, variant_named
from rbc_harness.devices.served import serve_adapter
from rbc_harness.setup.bench_file import MAX_SPEED, parse_address
from rbc_harness.setup.capacity import capacity_line_file
from rbc_harness.setup.generated import reference_setup
from rbc_harness.setup.options import Cabling
from rbc_harness.setup.own_layers import using_mac_of
from rbc_harness.setup.served_files import refuse_to_replace_a_users_file, write_served_benches
from rbc_harness.setup.setup import Setup, load_setup
from rbc_tools.live.server import PageServer

CAPACITY_SPEED = 2.0
"""Sixty running trains leave a host no time for a faster clock."""


class Server(ExitStack):
    def __init__(
        self,
        defects: tuple[str, ...],
        variant: str | None,
        log_dir: Path | None,
        say: Callable[[str], None],
        page: str = "127.0.0.1:0",
    ) -> None:
        super().__init__()
        variant_named(variant)
        self._defects = defects
        self._variant = variant
        self._log_dir = log_dir
        self._say = say
        self._page_at = _page_address(page)
        self._page: PageServer | None = None
        self._signals: list[int] = []
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda received, frame: self._signals.append(received))

    def start_new(
        self, bench: Path, rbc_type: RbcType, line: Path | None, speed: float, cabling: Cabling
    ) -> None:
        """On free ports, with new keys. The bench file appears once it is listening."""
        if not 1 <= speed <= MAX_SPEED:
            raise InputError(f"--speed: must be from 1 to {MAX_SPEED}")
        check_defects(self._defects, rbc_type)
        refuse_to_replace_a_users_file(bench)
        log = self._log_for(bench)

        def start(
            speed: float, line: Path | None, cabling: Cabling, log: LogFolder | None
        ) -> tuple[WallRuntime, Setup]:
            runtime = self.enter_context(closing(WallRuntime(speed)))
            setup = reference_setup(
                runtime,
                rbc_type,
                line,
                SystemRandom(),
                speed,
                True,
                self._defects,
                self._variant,
                cabling=cabling,
            )
            self._switch_on(runtime, setup, log)
            return runtime, setup

        self._runtime, setup = start(speed, line, cabling, log)
        with capacity_line_file(rbc_type) as capacity_line:
            second, capacity = start(
                min(speed, CAPACITY_SPEED), capacity_line, replace(cabling, bearer="tcp"), None
            )
            write_served_benches(bench, setup, capacity)
        self.enter_context(second.unattended())
        self._announce(setup, bench, log)

    def start_as(self, bench: Path, line: Path | None) -> None:
        """`line` gives it other data than the bench has."""
        setup = load_setup(bench, line)
        check_defects(self._defects, setup.declaration.type)
        for place, cause in _beyond_loopback(setup):
            raise InputError.at(bench, place, cause)
        log = self._log_for(bench)
        self._runtime = self.enter_context(closing(WallRuntime(setup.file.speed)))
        try:
            for address in _listened_on(setup):
                self._runtime.reserve(*parse_address(address))
            self._switch_on(self._runtime, setup, log)
        except OSError as error:
            raise InputError.at(
                bench, None, f"cannot listen on its addresses: {error.strerror}; is it served already?"
            ) from None
        self._announce(setup, bench, log)

    def run(self) -> None:
        collect_garbage()
        self._runtime.run_until(lambda: self._signals, math.inf)

    def _log_for(self, bench: Path) -> LogFolder:
        return self.enter_context(
            closing(LogFolder(self._log_dir or bench.parent / f"{bench.stem}.log", _warn))
        )

    def _switch_on(self, runtime: WallRuntime, setup: Setup, log: LogFolder | None) -> None:
        self.enter_context(using_mac_of(setup.layers))
        device = ReferenceDevice(
            runtime, setup, SystemRandom(), self._defects, log=log, variant=self._variant
        )
        self.callback(device.switch_off)
        if log and self._page_at:
            self._page = PageServer(self._page_at, runtime, setup.file.speed, device, setup.line, setup.rbc)
            self.callback(self._page.close)
        if control := setup.file.device.control_address:
            serve_adapter(runtime, parse_address(control), device)

    def _announce(self, setup: Setup, bench: Path, log: LogFolder) -> None:
        file = setup.file
        self._say(
            f"Type {file.declaration.type} {file.device.name}, on {setup.line.name}, at speed {file.speed:g}."
        )
        self._say(f"Test it with: rbclab run --bench {bench}")
        if self._page:
            self._say(f"Watch it at: http://{self._page.address}/")
        self._say(f"Read its log with: rbclab log {log.folder}")


def _page_address(text: str) -> Address | None:
    """A port alone is on loopback."""
    if text == "none":
        return None
    host, _, port = text.rpartition(":")
    try:
        if not 0 <= int(port) <= 0xFFFF:
            raise ValueError
        return Address(str(ipaddress.ip_address(host.strip("[]") or "127.0.0.1")), int(port))
    except ValueError:
        raise InputError(
            f"--page {text}: give a port, an IP address and port such as 127.0.0.1:8080, or none"
        ) from None


def _listened_on(setup: Setup) -> Iterator[str]:
    yield from filter(None, (setup.file.radio.address,))
    for link in (each for each in setup.file.links if each.caller == "peer"):
        yield from (*link.addresses, *(address for each in link.standby for address in each.addresses))


def _beyond_loopback(setup: Setup) -> Iterator[tuple[str, str]]:
    """A bench file may describe real equipment, whose addresses a stand-in must neither take nor call."""
    file = setup.file
    ports = [*(file.radio.serial.ports if file.radio.serial else ()), *([file.csm.port] if file.csm else ())]
    addresses = [
        ("radio.address", file.radio.address),
        ("device.control_address", file.device.control_address),
    ]
    addresses += [
        (port, port.removeprefix(SCHEME) if port.startswith(SCHEME) else "no address") for port in ports
    ]
    for link in file.links:
        own = (*link.addresses, *(address for each in link.standby for address in each.addresses))
        addresses += [(f"links[{link.id}]", address) for address in own]
    for place, address in addresses:
        with suppress(ValueError):
            if address is None or ipaddress.ip_address(parse_address(address).host).is_loopback:
                continue
        yield (
            place,
            f"rbclab serve stands in only on loopback, and for a serial port only at {SCHEME}127.0.0.1:PORT",
        )


def _warn(fault: str) -> None:
    # Standard error may be a file on the same full disk.
    with suppress(OSError):
        print(f"{fault}. The RBC carries on, with its newest entries in memory.", file=sys.stderr, flush=True)
