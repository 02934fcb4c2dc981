"""The name under which programs may also import the options."""

from rbc_harness.setup.options import BenchOptions, Cabling

__all__ = ["BenchOptions", "Cabling"]
