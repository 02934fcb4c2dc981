"""Both lines hang together, and the bundled one has a site for each clause of chapters 6 and 7."""

from itertools import pairwise

import pytest

from rbc_core.line import Direction, DisasterKind, Position, SegmentKind, SignalKind, TrackKind
from tests.line.lines import bundled, small


@pytest.fixture(params=[bundled, small])
def either(request):
    return request.param()


@pytest.fixture
def line():
    return bundled()


def own(line, items):
    return [item for item in items.values() if item.rbc == line.default_rbc.id]


def blocks_from(line, position, direction):
    """The block sections up to the next station or the end of the line."""
    blocks, ahead = [], line.segments_at(position, direction)
    while ahead and ahead[0].kind is SegmentKind.BLOCK:
        blocks.append(ahead[0])
        ahead = line.successors(ahead[0])
    return blocks


def distance(line, group, position):
    return abs(line.balise_groups[group].position.at_m - position.at_m)


def test_segments_lead_on_until_the_track_ends(either):
    for segment in either.segments:
        at_the_edge = either.circuit_at(segment.path.end, segment.direction) is None
        assert bool(either.successors(segment)) != at_the_edge, segment
        assert all(segment in either.predecessors(after) for after in either.successors(segment))


def test_look_ups_agree_on_every_segment(either):
    for segment in either.segments:
        path = segment.path
        assert either.walk(path.start, path.direction, path.length_m, segment.points.get) == path
        assert tuple(extent.item.id for extent in either.circuits_on(path)) == segment.circuits
        for steps in (either.speeds_on(path), either.gradients_on(path)):
            assert (steps[0].from_m, steps[-1].to_m) == (0, path.length_m)
            assert all(a.to_m == b.from_m and a.value != b.value for a, b in pairwise(steps))


def test_chainage_leads_back_to_its_place(either):
    for track in either.tracks.values():
        for run in track.chainage:
            for at_m in (run.from_m, run.from_m + 1, run.to_m - 1, run.to_m):
                position = Position(track.id, at_m)
                assert either.position_of(track.line_number, either.chainage_at(position)) == position


def test_balises_stand_before_signals_and_on_platforms(either):
    for signal in either.signals.values():
        approach = either.walk(signal.position, signal.direction.opposite, 50, {}.get)
        assert any(offset >= 20 for offset, _ in either.groups_on(approach)), signal.id
    for block in either.blocks.values():
        joint = either.segment(block.id, Direction.DOWN).path.start
        if joint.at_m:
            assert any(either.groups_on(either.walk(joint, way, 250, {}.get)) for way in Direction), block.id


def test_the_small_line_is_unlike_the_bundled_one(line):
    assert (len(small().rbcs), len(small().stations)) == (1, 2)
    assert not small().default_rbc.regions & line.default_rbc.regions
    assert not {segment.id for segment in small().segments} & {segment.id for segment in line.segments}
    assert {boundary.direction for boundary in small().level_boundaries.values()} == {Direction.UP}


def test_dimensions(line):
    assert all(1500 <= block.span.length_m <= 2050 for block in line.blocks.values())
    assert {len(block.circuits) for block in line.blocks.values()} == {2, 3}
    down = [s for c in own(line, line.circuits) for s in c.spans if s.track == "down"]
    assert 90_000 <= sum(span.length_m for span in down) <= 115_000
    assert line.tracks["down"].length_m != line.tracks["up"].length_m
    assert len({step.value for step in line.tracks["down"].speeds[Direction.DOWN]}) >= 5
    assert len({step.value for step in line.tracks["down"].gradients[Direction.DOWN]}) >= 8


def test_sites_for_registration(line):
    """6.3.1.9, 6.3.1.10, 6.3.2.4b, 6.3.2.5b, 6.13.2, 6.13.5"""
    groups = own(line, line.balise_groups)
    assert len({group.nid_c for group in groups}) >= 3
    assert {group.rbc for group in line.balise_groups.values()} == {None, *line.rbcs}
    down = [group for group in groups if group.position.track == "down"]
    assert {group.nominal for group in down} == set(Direction)
    assert any(a.balises == b.balises == 1 for a, b in pairwise(down))


def test_sites_on_open_line(line):
    """5.1.2, 6.4.1 to 6.4.7, 6.4.22, 6.7.10, 6.10.6, 7.2.3.1, 7.2.3.2"""
    long = [
        stretch
        for stretch in line.stretches.values()
        if sum(
            line.blocks[id] in own(line, line.blocks) and line.blocks[id].level == 3 for id in stretch.blocks
        )
        >= 10
    ]
    assert len(long) >= 4
    assert {stretch.normal_direction for stretch in long} == set(Direction)
    assert any(len({line.blocks[id].cbi for id in stretch.blocks}) > 1 for stretch in long)
    assert len(line.default_rbc.cbis) >= 3


def test_sites_in_stations(line):
    """6.4.10 to 6.4.18, 6.4.23, 6.10.20, 7.2.3.3 to 7.2.3.5"""
    stations = own(line, line.stations)
    assert len(stations) == 4
    platforms = []
    for station in stations:
        routes = [line.routes[id] for id in station.routes]
        assert len({(route.kind, route.direction, route.diverging) for route in routes}) == 8
        assert all(len(route.circuits) >= 3 and route.points for route in routes)
        kinds = {line.tracks[span.track].kind for route in routes for span in route.path.spans}
        assert kinds == set(TrackKind)
        homes = [id for id in station.signals if line.signals[id].kind is SignalKind.HOME]
        receptions = [route for route in routes if route.kind is SegmentKind.RECEPTION]
        assert {route.signal for route in receptions} == set(homes) and len(homes) >= 4
        platforms += [line.circuits[route.circuits[-1]].spans[0].length_m for route in receptions]
    assert min(platforms) >= 650 and max(platforms) >= 900


def test_sites_for_level_transitions(line):
    """6.3.2.5c to e, 6.5, 6.10.22"""
    boundaries = line.level_boundaries.values()
    assert {boundary.position.track for boundary in boundaries} == {"down", "up"}
    for boundary in boundaries:
        inside = blocks_from(line, boundary.position, boundary.direction)
        outside = blocks_from(line, boundary.position, boundary.direction.opposite)
        assert len(inside) >= 6 and {block.level for block in outside} == {2}
        assert all(block.cbi in line.default_rbc.cbis for block in outside[:4])
        assert outside[-1].rbc is None
        twenty_seconds_m = 20 * 350 / 3.6
        assert distance(line, boundary.exit_announcement, boundary.position) > twenty_seconds_m
        announced_m = distance(line, boundary.entry_announcement, boundary.position)
        assert distance(line, boundary.entry_call, boundary.position) > announced_m > twenty_seconds_m


def test_sites_for_handovers(line):
    """6.4.19, 6.4.20, 6.6, 6.7.8, 7.3.2.3, 7.4"""
    device = line.default_rbc
    neighbours, sections_to_a_station, groups_beyond_m = [], [], set()
    for border in line.borders.values():
        (way,) = (way for way in Direction if border.rbc_before(way) == device.id)
        neighbours.append(line.rbcs[border.rbc_beyond(way)].identity)
        beyond = blocks_from(line, border.position, way)
        assert len(beyond) >= 6 and beyond[0].path.start == border.position
        assert {block.rbc for block in beyond} == {border.rbc_beyond(way)}
        groups_beyond_m.add((line.balise_groups[border.group].position.at_m - border.position.at_m) * way)
        sections_to_a_station.append(len(blocks_from(line, border.position, way.opposite)))
    assert sorted(identity > device.identity for identity in neighbours) == [False, False, True, True]
    assert min(groups_beyond_m) < 0 < max(groups_beyond_m)
    assert min(sections_to_a_station) == 1 and max(sections_to_a_station) >= 6


def test_sites_for_speed_restrictions(line):
    """6.7.12 to 6.7.15, 6.7.19"""
    for track in (line.tracks["down"], line.tracks["up"]):
        breaks = [
            (before.end, after.start)
            for before, after in pairwise(track.chainage)
            if line.rbc_at(Position(track.id, after.from_m)) == line.default_rbc.id
        ]
        assert any(after.long_chain for _, after in breaks)
        assert any(before.system != after.system for before, after in breaks)
        assert any(before.system == after.system and after.metres > before.metres for before, after in breaks)
    assert any(len(station.siding_zones) >= 2 for station in own(line, line.stations))
    assert all(bool(route.siding_zone) == route.diverging for route in line.routes.values())


def test_sites_for_track_conditions_shunting_and_disasters(line):
    """6.8, 6.9, 6.10.7 to 6.10.10"""
    segments = [segment for segment in line.segments if segment.rbc == line.default_rbc.id]
    for look_up in (line.neutral_sections_on, line.radio_holes_on):
        assert {segment.path.start.track for segment in segments if look_up(segment.path)} == {"down", "up"}
    assert any(line.neutral_sections_on(s.path) for s in line.segments if s.rbc != line.default_rbc.id)
    disasters = {(s.is_route, found.item.kind) for s in segments for found in line.disaster_areas_on(s.path)}
    assert disasters >= {(False, kind) for kind in DisasterKind} | {(True, DisasterKind.INTRUSION)}
    (shunting,) = line.shunting_areas.values()
    (station,) = {route.station for route in line.routes.values() if shunting.contains(route.path.end)}
    ends = [line.routes[id].path.end for id in line.stations[station].routes]
    assert not all(shunting.contains(end) for end in ends)
