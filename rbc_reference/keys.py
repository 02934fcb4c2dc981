"""The key store (6.12)."""

from rbc_reference.function import Function


class Keys(Function):
    pass
