"""How steps are defined: `@given`, `@when` and `@then`, and the types of their parameters."""

from rbc_harness.vocabulary.parameters import choice_type, parameter_type
from rbc_harness.vocabulary.registry import given, then, when

__all__ = ["choice_type", "given", "parameter_type", "then", "when"]
