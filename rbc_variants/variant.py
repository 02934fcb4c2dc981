"""An RBC made of the reference and some traits."""

from dataclasses import dataclass
from typing import Literal

from rbc_core.declaration import Declaration, RbcType
from rbc_reference.function import Function
from rbc_variants.trait import Trait


@dataclass(frozen=True)
class Variant:
    id: str
    description: str
    traits: tuple[Trait, ...]
    """Those of both types. Where two change the same rule, the first has the first word."""

    @property
    def deviations(self) -> tuple[str, ...]:
        """The should-clauses that it knowingly does without, where the verdict `deviation` is right."""
        return tuple(clause for trait in self.traits for clause in trait.deviations)

    def traits_of(self, rbc_type: RbcType) -> tuple[Trait, ...]:
        return tuple(trait for trait in self.traits if rbc_type in trait.types)

    def parts(self, rbc_type: RbcType) -> tuple[type[Function], ...]:
        return tuple(dict.fromkeys(part for trait in self.traits_of(rbc_type) for part in trait.parts))

    def declaration(self, usual: Declaration) -> Declaration:
        values = usual.model_dump()
        for trait in self.traits_of(usual.type):
            values |= trait.declares
            values["options"] = tuple(option for option in values["options"] if option not in trait.lacks)
        return Declaration.model_validate(values)

    def neighbour_mode(self, rbc_type: RbcType) -> Literal["EC", "TTS"] | None:
        return next((each.neighbour_mode for each in self.traits_of(rbc_type) if each.neighbour_mode), None)
