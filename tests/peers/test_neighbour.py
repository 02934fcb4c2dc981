from dataclasses import replace

import pytest

from rbc_core.line import Direction, Position
from rbc_core.line.load import bundled_line_path, load_line
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.radio import BetweenRbcs, Message, decode_handover, encode_handover
from rbc_steps.border_data import border_faults
from rbc_stubs.neighbour.description import Description, Restriction, sections_ahead
from rbc_stubs.neighbour.route_info import RouteInfo
from rbc_stubs.neighbour.transaction import Transaction
from rbc_stubs.world import World

LINE = load_line(bundled_line_path())
DEVICE = LINE.default_rbc.id


def free_sections(world, border, blocked=()):
    return list(sections_ahead(world, border.down_side, border.position, Direction.DOWN, blocked))


@pytest.mark.parametrize("count", [0, 1, 4])
@pytest.mark.parametrize("border", LINE.borders.values(), ids=LINE.borders)
def test_a_description_reads_back_as_the_line_data(border, count):
    world, group = World(LINE, VirtualRuntime()), LINE.balise_groups[border.group]
    sections = free_sections(world, border)[:count]
    run = Description(world, group, Direction.DOWN, sections)
    restriction = Restriction(world.walk(border.position, Direction.DOWN, 3000).slice(500, 3000).spans, 80)
    header = {"NID_C": 1, "NID_RBC": 1, "T_RBC": 1, "M_ACK": 1, **Transaction(7, group.nid_lrbg).fields}
    packets = [*run.packets(), *run.restrictions({5: restriction})]
    sent = Message(BetweenRbcs.ROUTE_INFO, **header, Q_RRIMACHANGE=1, Q_MATIMER=0, packets=packets)

    info = RouteInfo.read(decode_handover(encode_handover(sent)), group, Direction.DOWN)

    border_m = border.position.at_m - group.position.at_m if count else 0
    assert info.end_m == border_m + sum(each.length_m for each in sections)
    assert info.track.gap(0, info.end_m) is None
    assert info.track.restrictions == (
        {5: (border_m + 500, min(border_m + 3000, info.end_m), 80)} if count else {}
    )
    if count:
        assert info.track.speeds == LINE.speeds_on(run.path)
        assert info.track.linked_groups == {each.nid_lrbg: at for at, each in LINE.groups_on(run.path)[1:]}


def test_the_free_sections_end_before_a_blocked_one():
    world, border = World(LINE, VirtualRuntime()), next(iter(LINE.borders.values()))
    sections = free_sections(world, border)
    assert free_sections(world, border, {sections[2].circuits[-1]}) == sections[:2]


def test_a_border_away_from_its_joint_and_its_group_is_found_out():
    assert not list(border_faults(LINE, DEVICE))
    border = next(iter(LINE.borders.values()))
    moved = replace(border, position=Position(border.position.track, border.position.at_m + 1500))
    no_joint, nearer_group = border_faults(replace(LINE, borders={border.id: moved}), DEVICE)
    assert "no block section" in no_joint
    assert "is nearer" in nearer_group
