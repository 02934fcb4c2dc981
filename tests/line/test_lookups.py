"""Expected values are worked out from the manual's example."""

import math

import pytest

from rbc_core.line import Chainage, Direction, Path, PointPosition, Position, Span
from tests.line.lines import load_example

DOWN, UP = Direction.DOWN, Direction.UP
NORMAL, REVERSE = PointPosition.NORMAL, PointPosition.REVERSE
THROUGH_LOOP = Path([Span("main", 2500, 3700), Span("loop", 0, 1100), Span("main", 4800, 5800)])


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    return load_example(tmp_path_factory.mktemp("example"))


def main(at_m):
    return Position("main", at_m)


def ids(items):
    return [item.id for item in items]


def named(extents):
    return [(from_m, to_m, item.id) for from_m, to_m, item in extents]


def test_numbers(line):
    group = line.group(843 << 14 | 4 << 8 | 5)
    assert (group.id, group.nid_c, group.nid_bg, group.rbc) == ("105-3-04-005", 843, 1029, "R1")
    assert line.group(1) is None
    assert line.default_rbc.identity == 843 * 16384 + 1
    assert (line.rbcs["R1"].regions, line.rbcs["R2"].regions) == ({843, 844}, {844})


def test_what_a_cbi_reports(line):
    first, second = line.cbis.values()
    assert (first.blocks, first.stretches) == (("B1", "B2", "B3"), ("W", "E"))
    assert (first.circuits, first.points) == (("1DG", "IG", "LG", "2DG"), ("1", "2"))
    assert (first.disaster_areas, second.disaster_areas) == (("bridge",), ())
    assert (second.blocks, second.stretches, second.routes) == (("B4",), ("E",), ())


def test_segments(line):
    route, block = line.routes["X-X3"], line.segment("B2", DOWN)
    assert route.path.spans == (Span("main", 3500, 3700), Span("loop", 0, 900))
    assert (route.circuits, dict(route.points)) == (("1DG", "LG"), {"1": REVERSE})
    assert route.diverging and not line.routes["X-XI"].diverging
    assert ids(line.successors(block)) == ["X-XI", "X-X3"]
    assert ids(line.predecessors(line.segment("B3", DOWN))) == ["XI-S", "X3-S"]
    assert line.segment("B2", UP).circuits == ("2bG", "2aG")
    assert len(set(line.segments)) == 12
    assert (line.segment("B1", UP).level, block.level) == (2, 3)


def test_a_joint_belongs_to_what_lies_ahead(line):
    assert ids(line.segments_at(main(3500), DOWN)) == ["X-XI", "X-X3"]
    assert ids(line.segments_at(main(3500), UP)) == ["B2"]
    assert ids(line.segments_at(Position("loop", 1100), DOWN)) == ["XI-S", "X3-S"]
    assert ids([line.circuit_at(main(2700), DOWN), line.circuit_at(main(2700), UP)]) == ["2bG", "2aG"]
    assert line.circuit_at(main(9000), DOWN) is None


def test_a_border(line):
    assert [line.rbc_at(main(at_m)) for at_m in (0, 6999.5, 7000, 9000)] == ["R1", "R1", "R2", "R2"]
    assert line.rbc_at(main(7000), UP) == "R1"
    border = line.borders["east"]
    assert (border.rbc_before(UP), border.rbc_beyond(UP)) == ("R2", "R1")
    assert all(line.balise_groups[border.group].lies_in(rbc) for rbc in ("R1", "R2"))
    assert not line.balise_groups["105-3-04-001"].lies_in("R2")


def test_a_walk_follows_facing_points_and_ignores_trailing_ones(line):
    assert line.walk(main(2500), DOWN, 3300, {"1": REVERSE, "2": NORMAL}.get) == THROUGH_LOOP
    assert line.walk(main(5800), UP, 3300, {"2": REVERSE}.get) == THROUGH_LOOP.reversed()
    assert line.walk(main(2500), DOWN, 3300, {"1": NORMAL}.get).spans == (Span("main", 2500, 5800),)
    assert line.walk(main(3700), DOWN, 10, {"1": REVERSE}.get).spans == (Span("loop", 0, 10),)


def test_a_walk_stops_short(line):
    assert line.walk(main(2500), DOWN, 3300, {}.get).end == main(3700)
    assert line.walk(main(3000), UP, math.inf, {}.get).end == main(0)
    assert line.walk(main(0), UP, 10, {}.get) == Path.at(main(0), UP)


def test_points_that_lie_normal_for_the_branch(tmp_path):
    line = load_example(
        tmp_path,
        ("kmh = 45", 'kmh = 45, to_branch = "normal"'),
        ('"XI", normal', '"XI", reverse'),
        ('"X3", reverse', '"X3", normal'),
    )
    assert line.walk(main(2500), DOWN, 3300, {"1": NORMAL}.get) == THROUGH_LOOP
    assert line.routes["X-X3"].diverging and not line.routes["X-XI"].diverging


def test_speeds_include_turnouts_and_differ_by_direction(line):
    assert line.speeds_on(THROUGH_LOOP) == [
        (0, 500, 250),
        (500, 1200, 350),
        (1200, 1269, 45),
        (1269, 2200, 80),
        (2200, 2300, 60),
        (2300, 3300, 350),
    ]
    assert line.speeds_on(THROUGH_LOOP.reversed())[:2] == [(0, 1000, 300), (1000, 1100, 60)]


def test_a_route_with_its_own_speeds(tmp_path):
    own = "speeds = [{ kmh = 200, length_m = 150 }, { kmh = 70, length_m = 950 }]"
    line = load_example(tmp_path, ('reverse = ["1"]', f'reverse = ["1"], {own}'))
    assert line.speeds_on(THROUGH_LOOP)[1:4] == [(500, 1000, 350), (1000, 1150, 200), (1150, 2100, 70)]
    assert line.speeds_on(line.routes["X-XI"].path) == [(0, 1100, 350)]
    platform = Path([Span("loop", 500, 950)])
    assert line.speeds_on(platform, [line.routes["X-X3"]]) == [(0, 400, 70), (400, 450, 80)]


def test_gradients_are_signed_for_the_running_direction(line):
    assert line.gradients_on(THROUGH_LOOP) == [(0, 500, 6), (500, 2500, 0), (2500, 3300, -13)]
    assert line.gradients_on(THROUGH_LOOP.reversed()) == [(0, 800, 12.5), (800, 2800, 0), (2800, 3300, -6)]


def test_things_on_a_path(line):
    assert [(at, group.id[-3:]) for at, group in line.groups_on(THROUGH_LOOP)] == [
        (970, "003"),
        (1700, "005"),
    ]
    assert [at for at, _ in line.groups_on(Path([Span("main", 2000, 300)]))] == [0, 1700]
    assert named(line.circuits_on(THROUGH_LOOP))[1:4] == [
        (200, 1000, "2bG"),
        (1000, 1400, "1DG"),
        (1400, 2100, "LG"),
    ]
    assert named(line.neutral_sections_on(THROUGH_LOOP)) == [(3100, 3300, "N1")]
    assert named(line.disaster_areas_on(THROUGH_LOOP.reversed())) == [(1900, 2300, "bridge")]
    assert line.disaster_areas_on(line.segment("B2", DOWN).path) == []


@pytest.mark.parametrize(
    ("at_m", "text"),
    [
        (0, "K10+000"),
        (900, "K10+900"),
        (1100, "K10+900L"),
        (1200, "K11+000"),
        (6199, "K15+999"),
        (6200, "K16+300"),
        (8000, "MYK3+400"),
        (9000, "MYK4+400"),
    ],
)
def test_chainage_both_ways(line, at_m, text):
    assert str(line.chainage_at(main(at_m))) == text
    assert line.position_of(1, Chainage.parse(text)) == main(at_m)


@pytest.mark.parametrize(("number", "text"), [(1, "K16+100"), (1, "K12+000L"), (1, "K3+500"), (2, "K10+000")])
def test_a_chainage_that_names_no_place(line, number, text):
    assert line.position_of(number, Chainage.parse(text)) is None


def test_falling_chainage(tmp_path):
    line = load_example(tmp_path, ('"MYK3+400"', '"MYK3+400", falling = true'))
    assert str(line.chainage_at(main(8500))) == "MYK2+900"
    assert line.position_of(1, Chainage("MY", 2900)) == main(8500)


@pytest.mark.parametrize("text", ["K13+76", "K13+7670", "13+767", "K13.767", "K１３+767", ""])
def test_a_doubtful_chainage_is_refused(text):
    with pytest.raises(ValueError, match="written like"):
        Chainage.parse(text)


def test_describe(line):
    assert line.describe(main(3500.4)) == "down main K13+300"
    assert line.describe(Position("loop", 100)) == "loop K13+600"


def test_the_model_cannot_be_changed(line):
    with pytest.raises(TypeError):
        line.routes["X-X3"].points["1"] = NORMAL
    with pytest.raises(TypeError):
        line.rbcs["R3"] = line.default_rbc
    with pytest.raises(AttributeError):
        line.name = "other"
