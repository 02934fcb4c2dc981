"""The serial link to CSM (7.7)."""

from rbc_reference.function import Function


class Monitoring(Function):
    pass
