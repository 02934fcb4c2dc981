import copy
import tomllib

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from rbc_core.errors import InputError
from rbc_core.line import Direction, load_line
from rbc_core.line.load import MAX_FILE_BYTES
from tests.line.lines import EXAMPLE, SMALL, load_example, small

FAULTS = [
    ("format = 1", "format = 2", "format: version 2 is newer"),
    ("length_m = 9000", "lenght_m = 9000", "tracks[main]: unknown key 'lenght_m'; did you mean 'length_m'"),
    ("at_m = 300,", "at_m = 3.000,", "balise_groups[105-3-04-001].at_m: Input should be a valid integer"),
    ("balises = 1", "balises = true", "balise_groups[105-3-04-005].balises"),
    ("permille = 6", "permille = nan", "gradients[1].permille"),
    ('nominal = "up"', "nominal = -1", "must be 'down' or 'up'"),
    ('id = "N1"', 'id = "N1 "', "must not begin or end with a blank"),
    ('"down main"', '"down\\nmain"', "tracks[main].name: must be one line"),
    ("105-3-04-005", "105-3-64-005", "station numbers end at 63"),
    ("105-3-04-005", "105-3-63-255", "reserved"),
    ("105-3-04-005", "128-3-04-005", "001 to 127"),
    ("105-3-04-005", "105-8-04-005", "zone from 0 to 7"),
    ("105-3-04-005", "105-3-04-003", "balise_groups[105-3-04-003]: id is given twice"),
    ('id = "X-XI"', 'id = "B1"', "routes[B1]: has the same id as stretches[W].blocks[B1]"),
    ("identity = 102", "identity = 101", "cbis[C2]: has the same identity as cbis[C1]"),
    ('rbc = "R2"', 'rbc = "R22"', "cbis[C2]: there is no RBC 'R22'; did you mean 'R2'"),
    ('"loop", at_m = 500', '"loop", at_m = 1101', "1101 m is off track 'loop'"),
    ('"loop", at_m = 500', '"loop", at_m = 0', "lies exactly on points '1'"),
    ("from_m = 5600", "from_m = 6600", "from_m must be less than to_m"),
    ("to_m = 6000", "to_m = 9001", "neutral_sections[N1]: 9001 m is off track"),
    ("line_number = 1\n", "", "a main track needs a line_number"),
    ("to_m = 2700", "to_m = 2600", "tracks[main].circuits: gap from 2600 m to 2700 m"),
    ("to_m = 3000, kmh", "to_m = 3100, kmh", "tracks[main].speeds: overlap from 3000 m to 3100 m"),
    ("9000, kmh = 300", "8000, kmh = 300", "end of the track at 9000 m running up"),
    ("1100, permille", "1200, permille", "tracks[loop].gradients: an entry ends at 1200 m"),
    ("K10+800L", "K10+800", "K10+800 names two places"),
    ("at_m = 1200", "at_m = 900", "at_m must begin with 0, rise"),
    ('"MYK3+400"', '"MYK0+400", falling = true', "falls below K0+000"),
    ('["2aG", "2bG"]', '["2aG"]', "circuits[2bG]: is in no block section and no station"),
    ('["2aG", "2bG"]', '["2bG", "2aG"]', "blocks[B2]: circuit '2bG' does not begin where '1G' ends"),
    ('["3G"]', '["3G", "2DG"]', "circuit '2DG' is already in"),
    ('"E"\ntrack = "main"', '"E"\ntrack = "loop"', "must lie on track 'loop' alone"),
    ('facing = "up"', 'facing = "down"', "points[2]: has the same branch and facing"),
    ("at_m = 4800", "at_m = 3600", "could run in a circle"),
    ("at_m = 4800", "at_m = 9000", "must lie within track 'main'"),
    ("at_m = 4800", "at_m = 4600", "must cover both legs"),
    ('to = "XI", ', "", "give either 'to'"),
    (', normal = ["1"]', "", "routes[X-XI]: meets points '1', which it does not list"),
    ('normal = ["1"]', 'normal = ["1", "2"]', "lists points '2', which it does not run over"),
    ('normal = ["1"]', 'normal = ["1"], reverse = ["1"]', "a set of points is given twice"),
    ('normal = ["1"]', 'reverse = ["1", "2"]', "runs off the end of track 'main' without reaching 'XI'"),
    ('reverse = ["2"]', 'normal = ["2"]', "routes[X3-S]: trails through points '2', which must be reverse"),
    ('to = "XI"', 'end = { track = "main", at_m = 4500 }', "ends inside circuit 'IG'"),
    ('to = "S"', 'end = { track = "main", at_m = 7000 }', "circuit '3G', which is not in this station"),
    ('to = "S"', 'to = "X"', "a home signal for its own direction"),
    ('to = "X3", reverse = ["1"], siding_zone = "Z1"', 'to = "XI", normal = ["1"]', "same track as route"),
    ('kind = "reception"', 'kind = "departure"', "cannot begin at the home signal 'X'"),
    ('normal = ["1"]', 'normal = ["1"], siding_zone = "Z1"', "cannot be in a siding zone"),
    ('normal = ["1"]', 'normal = ["1"], speeds = [{ kmh = 80, length_m = 9 }]', "but it is 1100 m long"),
    ("at_m = 3500, direction", "at_m = 3550, direction", "signals[X]: stands inside circuit '1DG'"),
    ("at_m = 5000, direction", "at_m = 4600, direction", "a home signal stands at the station limit"),
    ('5000, direction = "up"', '5000, direction = "down"', "does not lead into a track circuit"),
    ('tracks = ["loop"]', 'tracks = ["main"]', "not a siding or connection of this station"),
    ('"intrusion"\ncbi = "C1"', '"intrusion"\ncbi = "C2"', "needs a CBI of that RBC"),
    ('up_side = "R1", down_side = "R2"', 'up_side = "R2", down_side = "R1"', "'R1' on the up side"),
    ('group = "105-4-01-001"', 'group = "105-3-04-003"', "within 500 m"),
    ("at_m = 7000, up_side", "at_m = 7100, up_side", "the RBC changes at 7000 m"),
    ('2000\ndirection = "down"', '2000\ndirection = "up"', "a level 2 section must end here"),
    ('["3G"], cbi = "C1"', '["3G"], cbi = "C1", level = 2', "the level changes at 5000 m"),
    ('cbi = "C1", level = 2', "level = 2", "must have CBIs of one RBC"),
    ('announcement = "105-3-04-001"', 'announcement = "105-3-04-003"', "must lie before the boundary"),
]


@pytest.mark.parametrize(("old", "new", "message"), FAULTS, ids=[fault[2] for fault in FAULTS])
def test_a_fault_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError) as caught:
        load_example(tmp_path, (old, new))
    assert message in str(caught.value)
    assert all(row.startswith(f"{tmp_path / 'line.toml'}: ") for row in str(caught.value).splitlines())


def test_a_name_may_hold_wide_blanks(tmp_path):
    assert load_example(tmp_path, ("Example", "梅\u3000竹线")).name == "梅\u3000竹线"


def test_one_name_for_two_circuits(tmp_path):
    with pytest.raises(InputError, match=r"circuits\[IG\]: is given more than once"):
        load_example(tmp_path, ('id = "LG"', 'id = "IG"'), ('"LG", ', ""))


def test_several_problems_are_reported_together(tmp_path):
    with pytest.raises(InputError) as caught:
        load_example(tmp_path, ("to_m = 2700", "to_m = 2600"), ('rbc = "R2"', 'rbc = "R9"'))
    assert len(str(caught.value).splitlines()) == 2


def test_a_file_cut_short_is_refused(tmp_path):
    rows = EXAMPLE.splitlines()
    path = tmp_path / "line.toml"
    for count in range(len(rows)):
        path.write_text("\n".join(rows[:count]), encoding="utf-8")
        with pytest.raises(InputError):
            load_line(path)


def test_an_oversized_file_is_refused(tmp_path):
    path = tmp_path / "line.toml"
    path.write_bytes(b"#" * (MAX_FILE_BYTES + 1))
    with pytest.raises(InputError, match="larger than the limit"):
        load_line(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    path = tmp_path / "line.toml"
    path.write_text(SMALL.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    line = load_line(path)
    assert line.name == "梅竹线"
    assert (line.stations, line.tracks) == (small().stations, small().tracks)


def _slots(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from _slots(node[key])


@settings(max_examples=300, deadline=None)
@given(st.randoms(use_true_random=False))
def test_a_damaged_file_is_refused_or_works(tmp_path_factory, random):
    data = tomllib.loads(EXAMPLE)
    slots = list(_slots(data))
    node, key = random.choice(slots)
    alike = [other[name] for other, name in slots if type(other[name]) is type(node[key]) and name == key]
    if random.random() < 0.2:
        del node[key]
    else:
        node[key] = copy.deepcopy(random.choice([*alike, *alike, 0, -1, "", [], {}]))
    path = tmp_path_factory.getbasetemp() / "damaged.toml"
    path.write_text(tomli_w.dumps(data), encoding="utf-8")
    try:
        line = load_line(path)
    except InputError as error:
        assert str(error).startswith(str(path))
        return
    for segment in line.segments:
        assert line.speeds_on(segment.path)[-1].to_m == segment.length_m
        assert segment in line.segments_at(segment.path.start, segment.direction)
        assert line.walk(segment.path.start, Direction.UP, 1e9, {}.get).length_m < 1e9
        assert line.describe(segment.path.end)
