from rbc_defects import DEFECTS, parts_with
from rbc_reference import Parts
from tests.reference.rig import Rig


def test_each_defect_has_its_own_description():
    descriptions = {defect.description for defect in DEFECTS.values()}
    assert len(descriptions) == len(DEFECTS)
    assert all(descriptions)


def test_no_defect_gives_the_reference():
    assert parts_with([]) == Parts()


def test_all_defects_can_be_fitted_together():
    assert parts_with(DEFECTS) != Parts()


def test_a_defect_can_change_two_functions():
    parts, sound = parts_with(["connection-limit-high"]), Parts()
    changed = {name for name, part in vars(parts).items() if part is not getattr(sound, name)}
    assert changed == {"connections", "registration"}


def test_two_defects_of_one_function_both_act():
    rig = Rig("B", ["national-values-one-region", "registered-before-initialisation"], initialise=False)
    train = rig.train().register()
    assert train.all(8)
    assert len(train.carrying(3)[0].packet(3).entries("regions")) == 1
