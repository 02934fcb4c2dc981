"""The RBC's two systems (9.5)."""

from rbc_reference.function import Function


class Halves(Function):
    def switch(self, half: int, on: bool) -> None:
        raise NotImplementedError
