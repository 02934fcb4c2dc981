"""RBCs that differ from the reference where the standard lets them. The suite must pass them all."""

from rbc_variants.lawful import VARIANTS
from rbc_variants.silent import SILENT
from rbc_variants.trait import Trait
from rbc_variants.traits import TRAITS
from rbc_variants.variant import Variant

__all__ = ["SILENT", "TRAITS", "VARIANTS", "Trait", "Variant"]
