"""A bench file, its keys and its line, checked against each other."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from rbc_core.declaration import Declaration
from rbc_core.files.toml import did_you_mean, problems_error, read_toml
from rbc_core.line import Line, load_line
from rbc_core.links import ID_RBC, Identity, Key, LinkSettings, Standby
from rbc_core.runtime.base import Address
from rbc_core.wire.ground.layers import ApplicationLayers, End
from rbc_core.wire.ground.provisional import ProvisionalLayers
from rbc_harness.setup.bench_file import BENCH_FORMAT, CTC, TSRS, BenchFile, parse_address
from rbc_harness.setup.key_file import ANY_TRAIN, KeyFile, read_keys


@dataclass(frozen=True)
class Setup:
    file: BenchFile
    keys: KeyFile
    line: Line
    layers: ApplicationLayers = field(default_factory=ProvisionalLayers)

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
        return parse_address(self.file.radio.address)

    def train_key(self, engine: int) -> Key:
        """An unlisted train without a key of its own tries that of a listed one."""
        key = self.keys.train_key(engine) or self.keys.train_key(self.file.radio.engines[0])
        assert key is not None
        return key

    def link_settings(self, peer: str, end: End) -> LinkSettings:
        link = next(link for link in self.file.links if link.id == peer)

        def ends(rbc_number: int | None = None, peer_number: int | None = None) -> tuple[Identity, Identity]:
            rbc = self.rbc_identity if rbc_number is None else Identity(ID_RBC, rbc_number)
            other = Identity(link.id_type, link.identity if peer_number is None else peer_number)
            return (rbc, other) if end is End.RBC else (other, rbc)

        local, remote = ends()
        return LinkSettings(
            local=local,
            remote=remote,
            key=self.keys.links[peer],
            initiator=(link.caller == "rbc") == (end is End.RBC),
            addresses=tuple(map(parse_address, link.addresses)),
            application_type=link.application_type,
            sai=link.sai,
            standby=tuple(
                Standby(
                    each.pairing,
                    *ends(each.rbc_identity, each.identity),
                    tuple(map(parse_address, each.addresses)),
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
    setup = Setup(file, read_keys(keys_path), load_line(line_file or path.parent / file.line))
    for source, problems in ((path, _against_line(setup)), (keys_path, _missing_keys(setup))):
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
