"""What all the functions of the RBC have in common."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rbc_reference.rbc import ReferenceRbc


class Function:
    """One job of the RBC. It reaches the others through `rbc`, and lasts over power cycles."""

    def __init__(self, rbc: "ReferenceRbc") -> None:
        self.rbc = rbc
        self.line = rbc.installation.line
        self.area = self.line.rbcs[rbc.installation.rbc]
        self.declared = rbc.installation.declaration
        self.type_b = self.declared.type == "B"
        self.install()

    def install(self) -> None:
        """Create the function's data, once. Other functions may not exist yet."""

    def clear(self) -> None:
        """Forget dynamic data, at each start-up (6.1.2, 6.1.3)."""

    def start(self) -> None:
        """Go into service."""

    def stop(self) -> None:
        """The power has gone."""
