"""Which train has which track (6.4.2): what it stands on, and what its authority covers."""

from collections.abc import Iterator
from dataclasses import dataclass

from rbc_core.line import Path, Segment
from rbc_reference.function import Function
from rbc_reference.train import Train


@dataclass(frozen=True)
class Claim:
    path: Path
    """From the min safe rear to the end of authority, or to the front."""
    body: Path
    circuits: tuple[str, ...]


class Allocation(Function):
    def install(self) -> None:
        self.claims: dict[Train, Claim] = {}
        self.by_circuit: dict[str, list[Train]] = {}

    def clear(self) -> None:
        self.claims.clear()
        self.by_circuit.clear()

    def update(self, train: Train) -> None:
        self.forget(train)
        if location := train.location:
            way = location.way_over(train.legs)
            path = way.between(location.min_rear_m, way.end_m)
            circuits = tuple(extent.item.id for extent in self.line.circuits_on(path))
            self.claims[train] = Claim(path, location.body, circuits)
            for circuit in circuits:
                self.by_circuit.setdefault(circuit, []).append(train)

    def forget(self, train: Train) -> None:
        if claim := self.claims.pop(train, None):
            for circuit in claim.circuits:
                self.by_circuit[circuit].remove(train)

    def is_free_for(self, train: Train, section: Segment) -> bool:
        return not any(self._others(train, section))

    def rest_is_free_for(self, train: Train, section: Segment, rest: Path) -> bool:
        """Of the section that the train is in. Another train may stand behind it there."""
        return not any(rest.overlaps(claim.path.spans) for claim in self._others(train, section))

    def has_other_train(self, train: Train, section: Segment) -> bool:
        return any(section.path.overlaps(claim.body.spans) for claim in self._others(train, section))

    def _others(self, train: Train, section: Segment) -> Iterator[Claim]:
        for circuit in section.circuits:
            for other in self.by_circuit.get(circuit, ()):
                if other is not train:
                    yield self.claims[other]
