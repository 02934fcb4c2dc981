import importlib

import pytest


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("dispatcher", "tsrs_misconduct", "commands_flawed"),
        ("dispatcher", "tsrs_misconduct", "STRANGER_MASK"),
        ("interfaces.redundancy", "interfaces.lost_peers", "gives_up"),
        ("interfaces.redundancy", "interfaces.undisturbed", "undisturbed"),
        ("neighbour_route_info", "neighbour_restrictions", "imposes"),
        ("route_info_forms", "route_info_confirmation", "confirms_truly"),
    ],
)
def test_a_name_that_has_moved_is_still_found_where_it_was_released(old, new, name):
    old, new = (importlib.import_module(f"rbc_steps.{module}") for module in (old, new))
    assert getattr(old, name) is getattr(new, name)
    assert not hasattr(old, "never_there")
