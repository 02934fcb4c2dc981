import json

from click.testing import CliRunner

from rbc_defects import DEFECTS, parts_with
from rbc_harness.catalogue import TYPES, catalogue, clause_of
from rbc_reference import Parts
from rbc_tools.commands.defects import defects
from tests.reference.rig import Rig


def test_each_defect_has_its_own_description():
    descriptions = {defect.description for defect in DEFECTS.values()}
    assert len(descriptions) == len(DEFECTS)
    assert all(descriptions)


def test_each_testable_clause_and_item_has_a_defect_for_each_of_its_types():
    due = {
        (reference, rbc_type)
        for clause in catalogue().values()
        if clause.testable
        for reference in clause.items or (clause.id,)
        for rbc_type in clause.types
    }
    seeded = {
        (clause, rbc_type) for each in DEFECTS.values() for clause in each.clauses for rbc_type in each.types
    }
    assert due
    assert due - seeded == set()


def test_a_defect_names_a_clause_for_each_of_its_types_and_none_for_another():
    for each in DEFECTS.values():
        applying = [set(clause_of(clause).types) & set(each.types) for clause in each.clauses]
        assert all(applying), each.id
        assert set().union(*applying) == set(each.types), each.id


def test_each_fault_from_service_has_a_defect_for_both_types():
    seeded = {
        (each.service, rbc_type) for each in DEFECTS.values() if each.service for rbc_type in each.types
    }
    assert seeded == {(f"F{number}", rbc_type) for number in range(1, 11) for rbc_type in TYPES}


def test_the_list_names_the_fault_from_service():
    listed = CliRunner().invoke(defects).output
    assert "dead-connection-blocks-train  (6.2.7, 6.2.8; Type A, B; service fault F4)" in listed
    assert "hang-up-unnoticed  (6.2.4; Type A, B)" in listed
    rows = {row["id"]: row for row in json.loads(CliRunner().invoke(defects, ["--json"]).output)}
    assert rows["dead-connection-blocks-train"]["service"] == "F4"
    assert rows["hang-up-unnoticed"]["service"] is None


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
