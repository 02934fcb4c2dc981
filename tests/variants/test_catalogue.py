"""The variants as a set: what they cover, and how a user chooses one."""

import json
from itertools import combinations
from random import Random

import pytest
from click.testing import CliRunner

from rbc_core.errors import InputError
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_defects import DEFECTS, parts_with
from rbc_harness.bench.session import BenchOptions, BenchSession
from rbc_harness.catalogue import clause_of
from rbc_harness.setup.generated import CAPACITY, reference_setup
from rbc_harness.setup.served_files import write_served_benches
from rbc_harness.setup.setup import load_setup
from rbc_tools.cli import rbclab
from rbc_variants import SILENT, TRAITS, VARIANTS

both_types = pytest.mark.parametrize("rbc_type", "AB")


def traits_of(variant, rbc_type):
    return {trait.id for trait in variant.traits_of(rbc_type)}


@both_types
def test_the_first_three_variants_have_every_trait_of_a_type(rbc_type):
    held = [traits_of(variant, rbc_type) for variant in VARIANTS.values()]
    assert set().union(*held[:3]) == {id for id, trait in TRAITS.items() if rbc_type in trait.types}


@both_types
def test_there_are_twelve_and_any_two_differ_in_several_traits(rbc_type):
    held = [traits_of(variant, rbc_type) for variant in VARIANTS.values()]
    assert len(held) == 12
    assert min(len(each) for each in held) >= 3
    assert min(len(one ^ other) for one, other in combinations(held, 2)) >= 4


@both_types
def test_each_declares_what_the_standard_demands(rbc_type):
    usual = BenchSession(BenchOptions(rbc_type)).setup.declaration
    for variant in VARIANTS.values():
        declared = variant.declaration(usual)
        first, last = declared.tsr_identities
        assert declared.max_connections >= declared.max_trains >= CAPACITY[rbc_type]
        assert last - first + 1 >= 50
        assert declared.handover_start_s <= (16 if declared.handover_start_check == "route_request" else 9)


def test_a_deviation_is_declared_only_for_a_clause_of_the_catalogue():
    declared = {clause for variant in VARIANTS.values() for clause in variant.deviations}
    assert "7.2.2.1" in declared
    assert all(clause_of(clause) for clause in declared)


def test_a_defect_prevails_over_a_variant():
    beneath = VARIANTS["talkative"].parts("B")
    assert parts_with([], beneath).on_sight.taf_distance_m == 600
    assert parts_with(["taf-distance-short"], beneath).on_sight.taf_distance_m == 100


def test_every_defect_can_be_fitted_to_every_variant():
    for variant in (*VARIANTS.values(), *SILENT.values()):
        for rbc_type in "AB":
            parts_with(DEFECTS, variant.parts(rbc_type))


def test_the_device_is_named_after_its_variant_and_defects():
    session = BenchSession(BenchOptions("B", variant="bare", defects=("taf-distance-short",)))
    assert session.facts["device"].endswith("variant bare with defects taf-distance-short")


def test_a_served_variant_writes_its_declaration_and_link_mode(tmp_path):
    setup = reference_setup(VirtualRuntime(), "A", None, Random(1), served=True, variant="sluggish")
    write_served_benches(tmp_path / "bench.toml", setup)
    written = load_setup(tmp_path / "bench.toml").file
    assert (written.declaration.reaction_s, written.declaration.options) == (5, ())
    assert {link.sai.mode for link in written.links} == {"EC"}
    assert len(written.radio.engines) > written.declaration.max_connections


def test_a_misspelt_variant_is_refused_with_a_hint():
    with pytest.raises(InputError, match=r"no variant 'slugish'.*sluggish"):
        BenchSession(BenchOptions(variant="slugish"))


def test_a_variant_does_not_go_with_a_bench_file(tmp_path):
    with pytest.raises(InputError, match="--variant does not go with --bench"):
        BenchSession(BenchOptions(bench_file=tmp_path / "bench.toml", variant="bare"))


def test_the_command_lists_them_with_the_traits_of_a_type():
    rows = json.loads(CliRunner().invoke(rbclab, ["variants", "--type", "B", "--json"]).output)
    assert [row["id"] for row in rows if row["lawful"]] == list(VARIANTS)
    assert [row["id"] for row in rows if not row["lawful"]] == ["silent", "silent-to-trains"]
    assert all("B" in trait["types"] and trait["description"] for row in rows for trait in row["traits"])
    assert "ec-to-neighbours (Type A)" in CliRunner().invoke(rbclab, ["variants"]).output
