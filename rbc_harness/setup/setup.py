"""A bench file, its keys and its line, checked against each other."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from rbc_core.declaration import Declaration
from rbc_core.files.toml import did_you_mean, problems_error, read_toml
from rbc_core.line import Line, load_line
from rbc_core.links import ID_RBC, Identity, Key, LinkSettings, Standby
from rbc_core.runtime.base import Address
from rbc_core.wire.ground.layers import ApplicationLayers, End
from rbc_core.wire.ground.provisional import ProvisionalLayers
from rbc_harness.devices.base import Device
from rbc_harness.devices.commands import missing_programs
from rbc_harness.devices.plugin import load_adapter
from rbc_harness.setup.bench_file import BENCH_FORMAT, CTC, TSRS, BenchFile, parse_address
from rbc_harness.setup.key_file import ANY_TRAIN, KeyFile, read_keys
from rbc_harness.setup.own_layers import layers_at

BY_MODEM = Address("modem", 0)
"""Stands for the RBC where trains reach it by a telephone number."""


@dataclass(frozen=True)
class Setup:
    file: BenchFile
    keys: KeyFile
    line: Line
    layers: ApplicationLayers = field(default_factory=ProvisionalLayers)
    folder: Path = field(default_factory=Path)
    """The bench file's."""
    adapter: type[Device] | None = None
    """The class of its plug-in."""

    @property
    def declaration(self) -> Declaration:
        return self.file.declaration

    @property
    def rbc(self) -> str:
        return self.file.device.rbc or next(iter(self.line.rbcs))

    @property
    def rbc_identity(self) -> Identity:
        return Identity(ID_RBC, self.line.rbcs[self.rbc].identity)

    @property
    def cbis(self) -> list[str]:
        return cbis_of(self.line, self.rbc)

    @property
    def neighbours(self) -> list[str]:
        return neighbours_of(self.line, self.rbc)

    @property
    def radio_address(self) -> Address:
        address = self.file.radio.address
        return parse_address(address) if address else BY_MODEM

    def train_key(self, engine: int) -> Key:
        """An unlisted train without a key of its own tries that of a listed one."""
        key = self.keys.train_key(engine) or self.keys.train_key(self.file.radio.engines[0])
        assert key is not None
        return key

    def link_settings(self, peer: str, end: End) -> LinkSettings:
        link = next(link for link in self.file.links if link.id == peer)

        def ends(rbc_number: int | None = None, peer_number: int | None = None) -> tuple[Identity, Identity]:
            rbc_number = link.rbc_identity if rbc_number is None else rbc_number
            rbc = self.rbc_identity if rbc_number is None else Identity(ID_RBC, rbc_number)
            other = Identity(link.id_type, link.identity if peer_number is None else peer_number)
            return (rbc, other) if end is End.RBC else (other, rbc)

        def bound(hosts: tuple[str, ...] | None) -> tuple[str, ...]:
            return (hosts or link.bind or ()) if end is End.PEER else ()

        local, remote = ends()
        rbc_cycle_s = link.rbc_cycle_s if end is End.RBC else None
        return LinkSettings(
            local=local,
            remote=remote,
            key=self.keys.links[peer],
            initiator=(link.caller == "rbc") == (end is End.RBC),
            addresses=tuple(map(parse_address, link.addresses)),
            application_type=link.application_type,
            sai=replace(link.sai, cycle_s=rbc_cycle_s) if rbc_cycle_s else link.sai,
            bind_hosts=bound(link.bind),
            redial_s=link.redial_s,
            establish_s=link.establish_s,
            delivery=link.delivery,
            ale_version=link.ale_version,
            service_class=link.service_class,
            keep_alive_s=link.keep_alive_s,
            standby=tuple(
                Standby(
                    each.pairing,
                    *ends(each.rbc_identity, each.identity),
                    tuple(map(parse_address, each.addresses)),
                    bound(each.bind),
                )
                for each in link.standby
            ),
        )


def cbis_of(line: Line, rbc: str) -> list[str]:
    return [name for name, cbi in line.cbis.items() if cbi.rbc == rbc]


def neighbours_of(line: Line, rbc: str) -> list[str]:
    sides = [{border.up_side, border.down_side} for border in line.borders.values()]
    return [name for name in line.rbcs if name != rbc and {name, rbc} in sides]


def load_setup(path: Path, line_file: Path | None = None) -> Setup:
    """Paths in the bench file are relative to its folder. `line_file` replaces the line that it names."""
    file = read_toml(path, BenchFile, BENCH_FORMAT)
    keys_path = path.parent / file.keys
    folder, device = path.parent, file.device
    setup = Setup(
        file,
        read_keys(keys_path),
        load_line(line_file or folder / file.line),
        layers_at(folder / file.layers if file.layers else None),
        folder,
        load_adapter(folder / device.plugin) if device.plugin else None,
    )
    for source, problems in (
        (path, _against_line(setup)),
        (path, missing_programs(device.commands.given if device.commands else {}, folder)),
        (keys_path, _missing_keys(setup)),
    ):
        if found := list(problems):
            raise problems_error(source, found)
    return setup


def _against_line(setup: Setup) -> Iterator[tuple[str, str]]:
    rbcs = setup.line.rbcs
    if setup.rbc not in rbcs:
        yield "device.rbc", f"the line has no RBC '{setup.rbc}'{did_you_mean(setup.rbc, rbcs)}"
        return
    needed = [*setup.cbis, TSRS, CTC, *setup.neighbours]
    given = [link.id for link in setup.file.links]
    for peer in dict.fromkeys(given):
        if peer not in needed:
            yield f"links[{peer}]", f"is no peer of {setup.rbc} on this line{did_you_mean(peer, needed)}"
        elif given.count(peer) > 1:
            yield f"links[{peer}]", "is given more than once"
    yield from (("links", f"there is no link to {peer}") for peer in needed if peer not in given)


def _missing_keys(setup: Setup) -> Iterator[tuple[str, str]]:
    for link in setup.file.links:
        if link.id not in setup.keys.links:
            yield "links", f"there is no key for {link.id}"
    for engine in setup.file.radio.engines:
        if setup.keys.train_key(engine) is None:
            yield "trains", f"there is no key for engine {engine}, and no '{ANY_TRAIN}'"
