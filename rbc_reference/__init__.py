"""The reference RBC, Types A and B. docs/reference-rbc.md is the guide."""

from rbc_reference.installation import Installation
from rbc_reference.parts import Parts
from rbc_reference.rbc import ReferenceRbc

__all__ = ["Installation", "Parts", "ReferenceRbc"]
