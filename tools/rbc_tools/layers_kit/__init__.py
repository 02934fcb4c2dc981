"""The round-trip kit for a lab's own application layers."""

from rbc_tools.layers_kit.kit import Outcome, check_layers

__all__ = ["Outcome", "check_layers"]
