import importlib
from pathlib import Path

from rbc_defects import DEFECTS, parts_with
from rbc_reference import Parts
from tests.reference.behaviours import SHOWN_DEFECTS
from tests.reference.rig import Rig


def test_each_defect_is_shown_on_the_wire_for_each_of_its_types():
    for path in Path(__file__).parent.glob("test_*.py"):
        importlib.import_module(f"tests.reference.{path.stem}")
    assert {(each, defect.id) for defect in DEFECTS.values() for each in defect.types} == SHOWN_DEFECTS


def test_each_defect_has_its_own_description():
    descriptions = {defect.description for defect in DEFECTS.values()}
    assert len(descriptions) == len(DEFECTS)
    assert all(descriptions)


def test_no_defect_gives_the_reference():
    assert parts_with([]) == Parts()


def test_all_defects_can_be_fitted_together():
    assert parts_with(DEFECTS) != Parts()


def test_two_defects_of_one_function_both_act():
    rig = Rig("B", ["national-values-one-region", "registered-before-initialisation"], initialise=False)
    train = rig.train().register()
    assert train.all(8)
    assert len(train.carrying(3)[0].packet(3).entries("regions")) == 1
