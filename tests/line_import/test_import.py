"""What the tables make of the line, what is found wrong in them, and the overlay."""

import json
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest
from click.testing import CliRunner

from rbc_core.drawing.track_diagram import TrackDiagram
from rbc_core.errors import InputError
from rbc_core.line import Chainage, Direction, Position, bundled_line, load_line
from rbc_tools.commands.line import line as line_command
from rbc_tools.line_import.importer import Import
from rbc_tools.tables.headings import TableKind
from scripts.example_tables import END_M, NEUTRAL_M, STARTS_M, groups, workbooks
from tests.line_import.tables import (
    BALISES,
    BREAKS,
    GRADIENTS,
    NEUTRAL,
    POINTS,
    ROUTES,
    SIGNALS,
    SPEEDS,
    STATIONS,
    faults,
    imported,
    with_cell,
)

REAL = Path(__file__).parents[3] / "shared/lines/huaihua-hengyang"


def test_everything_lies_where_it_was_invented(clean):
    done, line = clean[0], load_line(clean[2] / "line.toml")
    assert faults(done) == []
    assert not any(left_out for _, _, left_out in done.account())
    assert [line.tracks[id].length_m for id in ("down", "up")] == [END_M, END_M]
    for group in groups():
        position = line.balise_groups[group.number].position
        start_m = STARTS_M[int(group.number[6:8]) - 1] + 320 if group.platform else 0
        assert position.at_m + start_m == group.at_m
        assert position.track.endswith(
            f"{group.platform}G" if group.platform else {"下行": "down", "上行": "up"}[group.line]
        )
    assert {(span.from_m, span.to_m) for area in line.neutral_sections.values() for span in area.spans} == {
        NEUTRAL_M
    }
    assert line.position_of(1, Chainage.parse("K36+150L")) == Position("down", 26_050)
    assert str(line.chainage_at(Position("up", END_M))) == "WJK1+400"


def test_a_route_over_a_crossover_into_a_siding(clean):
    line = clean[0].line
    route = line.routes["石门渡:XF-X3"]
    assert [span.track for span in route.path.spans] == ["up", "石门渡:1/3#", "down", "石门渡:3G"]
    assert {id: str(lie) for id, lie in route.points.items()} == {f"石门渡:{n}": "reverse" for n in "135"}
    assert [tuple(step) for step in route.speeds] == [
        (0, 160, 160),
        (160, 250, 45),
        (250, 320, 160),
        (320, 1300, 45),
    ]
    assert line.points["石门渡:1"].position == Position("up", STARTS_M[1] + 160)
    assert route.siding_zone == "石门渡:zone 1"


def test_each_direction_has_its_own_speeds_and_the_sign_of_its_gradients(clean):
    up = clean[0].line.tracks["up"]
    assert [up.speeds[way][1].value for way in (Direction.UP, Direction.DOWN)] == [250, 160]
    assert [up.gradients[way][1].value for way in (Direction.UP, Direction.DOWN)] == [-6.5, 6.5]


def test_a_station_without_routes_is_reported(clean):
    assert any("望江东 has no route table" in each.text and each.where.cell for each in clean[0].findings)
    assert clean[0].line.stations["望江东"].routes == ()


@pytest.mark.parametrize(
    ("workbook", "sheet", "cell", "value", "said"),
    [
        (SIGNALS, "下行线正向", "G12", 760, "G12: is 760 m, but K13+950 to K14+700 is 750 m"),
        (
            SIGNALS,
            "下行线正向",
            "D12",
            "K13+590",
            "D12: is K13+590, but the lengths on both sides put it at K13+950",
        ),
        (SIGNALS, "上行线反向", "F12", "999G", "F12: the other direction's table has 132B here"),
        (SPEEDS, "下行正向", "C4", 13000, "C4: is 13000 m, but the chainages make it 13400 m"),
        (SPEEDS, "下行正向", "E3", "起点K10+100", "E3: gives the start as K10+100"),
        (
            SPEEDS,
            "下行正向",
            "B4",
            120,
            "H3: route 石门渡:X-XI allows 160 km/h from down main K26+700, above the track's 120",
        ),
        (NEUTRAL, "Sheet1", "E3", 40, "E3: is 40 m, but the chainages make it 400 m"),
        (BALISES, "下行线", "D6", "K13+280", "are out of order, or more than 12 m apart"),
        (BALISES, "下行线", "C6", "099-1-01-005-3", "has the balises 1, 3"),
        (BALISES, "下行线", "C6", "099-1-01-005-1", "C6: this number is also in"),
        (BALISES, "下行线", "F5", "青禾", "is not numbered for 青禾"),
        (
            ROUTES,
            "Sheet1",
            "F5",
            "071/520, 073/710",
            "F5: route X-X3 links 099-1-02-001 to 099-1-02-071 over 520 m, but they are 530",
        ),
        (
            ROUTES,
            "Sheet1",
            "H3",
            "160/1200",
            "H3: the speeds of route X-XI cover 1200 m and its sections 1300 m",
        ),
        (
            ROUTES,
            "Sheet1",
            "I3",
            lambda old: old.replace("240", "244"),
            "I3: 3-5DG is 244 m here, but 240 m in",
        ),
        (POINTS, "Sheet1", "D13", "K28+900", "D13: points 5 do not lie where the routes part"),
        (POINTS, "Sheet1", "E13", 30, "above the turnout speed of points 石门渡:5, 30"),
    ],
)
def test_cross_checks_name_the_cell(tmp_path, workbook, sheet, cell, value, said):
    found = faults(imported(tmp_path, with_cell(workbook, sheet, cell, value)))
    assert any(said in each for each in found), found


def test_a_gap_is_filled_on_the_safe_side_and_reported(tmp_path):
    books = workbooks()
    del books[SPEEDS]["下行正向"][-3]
    done = imported(tmp_path, books)
    assert "the table has a gap from K50+100 to WJK1+400; 250 is put there" in faults(done)[0]


def test_a_rounded_gradient_above_the_survey(tmp_path):
    books = workbooks()
    rounded = [list(row) for row in books[GRADIENTS]["下行线"]]
    rounded[0], rounded[3][1] = ["下行正向线路坡度表(取整合并)"], 7
    books[GRADIENTS]["取整"] = rounded
    done = imported(tmp_path, books)
    assert done.line.tracks["down"].gradients[Direction.DOWN][1].value == 7
    assert "取整, B4: is 7 ‰, above the 6.5 ‰ surveyed" in faults(done)[0]


def test_a_missing_chain_break_shows_in_the_lengths(tmp_path):
    books = workbooks()
    del books[BREAKS]["Sheet1"][2]
    assert any("Is a chain break missing?" in each for each in faults(imported(tmp_path, books)))


def test_a_route_whose_points_contradict_its_sections_is_left_out(tmp_path):
    done = imported(tmp_path, with_cell(ROUTES, "Sheet1", "G4", "1/3, 7"))
    assert (TableKind.ROUTES, 72, 0) not in done.account()
    assert any(each.where.cell == "G4" and "cannot be traced" in each.text for each in done.findings)


def test_a_station_needs_its_numbers(tmp_path):
    with pytest.raises(InputError, match="numbers of 石门渡; did you mean '石门渡口'"):
        imported(tmp_path, with_cell(STATIONS, "Sheet1", "B4", "石门渡口"))


def edited(folder, clean, old, new):
    text = (clean[2] / "overlay.toml").read_text(encoding="utf-8")
    assert old in text
    (folder / "overlay.toml").write_text(text.replace(old, new, 1), encoding="utf-8")
    return Import(clean[2] / "tables", folder / "overlay.toml")


def test_importing_again_keeps_and_uses_the_edited_overlay(tmp_path, clean):
    old = '"K48+200", up_side = "CBI-3", down_side = "CBI-N", group = "099-1-03-013"'
    done = edited(tmp_path, clean, old, old.replace("K48+200", "K46+700").replace("013", "011"))
    before = (tmp_path / "overlay.toml").read_bytes()
    done.write(tmp_path / "line.toml")
    assert done.proposal is None
    assert (tmp_path / "overlay.toml").read_bytes() == before
    line = load_line(tmp_path / "line.toml")
    assert line.describe(border := line.borders["border-down"].position) == "down main K46+700"
    assert [line.rbc_at(border, way) for way in (Direction.UP, Direction.DOWN)] == ["RBC-1", "RBC-2"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            '"K48+200"',
            '"K48+250"',
            "borders.border-down.: K48.250 is no end of a block section; the nearest is K48.200",
        ),
        (
            '["青禾"]',
            '["青禾镇"]',
            "cbis.CBI-3.: there is no station or relay station '青禾镇'; did you mean '青禾'",
        ),
        ('group = "099-1-03-013"', 'group = "099-1-03-005"', "borders.border-down.: group .* within 500 m"),
        ("石门渡:4G", "石门渡:9G", "shunting_areas.shunting.: there is no side track"),
        ("borders =", "border =", "unknown key 'border'; did you mean 'borders'"),
        ("format = 1", "format = 2", "newer than this rbclab reads"),
    ],
)
def test_a_fault_in_the_overlay_is_named_there(tmp_path, clean, old, new, cause):
    with pytest.raises(InputError, match=f"overlay.toml: .*{cause}"):
        edited(tmp_path, clean, old, new)


def test_the_examples_in_the_proposal_work(tmp_path, clean):
    text = (clean[2] / "overlay.toml").read_text(encoding="utf-8").replace("K60+100", "K30+100")
    for key in ("radio_holes", "disaster_areas", "balise_groups"):
        text = (
            text.replace(f"# {key} =", f"{key} =").replace("K50+000", "K42+000").replace("K56+000", "K44+000")
        )
    (tmp_path / "overlay.toml").write_text(text, encoding="utf-8")
    line = Import(clean[2] / "tables", tmp_path / "overlay.toml").line
    assert line.disaster_areas["quake"].cbi == "CBI-3"
    assert "tunnel" in line.radio_holes
    assert line.describe(line.balise_groups["105-3-04-201"].position) == "down main K30+100"


def test_a_border_without_a_group_of_its_own_breaks_its_clause(tmp_path, clean):
    text = clean[1].replace(
        '"099-1-03-013", track = "down", at_m = 38080', '"099-1-03-013", track = "down", at_m = 37900'
    )
    (tmp_path / "line.toml").write_text(text, encoding="utf-8")
    result = CliRunner().invoke(line_command, ["check", str(tmp_path / "line.toml"), "--json"])
    assert result.exit_code == 1
    (finding,) = json.loads(result.output)["findings"]
    assert finding["text"].startswith("6.6.44: ")
    assert finding["sheet"] == "borders[border-down]"


def test_the_commands_from_example_to_diagram(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for arguments in (
        "example t",
        "import t",
        "import t",
        "check t",
        "check line.toml",
        "draw line.toml --station 青禾",
    ):
        result = CliRunner().invoke(line_command, arguments.split())
        assert result.exit_code == 0, result.output
    labels = {each.text for each in ElementTree.parse("line.svg").iter("{http://www.w3.org/2000/svg}text")}
    assert {"青禾", "X", "SF", "X3", "3G", "5", "K39+000"} <= labels
    assert "石门渡" not in labels


def test_an_edited_line_file_is_not_replaced(tmp_path, clean):
    (tmp_path / "line.toml").write_text(edit := clean[1].replace("kmh = 250", "kmh = 240"), encoding="utf-8")
    with pytest.raises(InputError, match="has been edited since"):
        clean[0].write(tmp_path / "line.toml")
    assert (tmp_path / "line.toml").read_text(encoding="utf-8") == edit


def test_markup_in_a_name_stays_text_in_the_diagram(tmp_path, clean):
    (tmp_path / "line.toml").write_text(clean[1].replace("青禾", "<script>&"), encoding="utf-8")
    root = ElementTree.fromstring(TrackDiagram(load_line(tmp_path / "line.toml")).document())
    assert "<script>&" in {each.text for each in root.iter()}
    assert not [each for each in root.iter() if each.tag.endswith("script")]


def test_tracks_meet_at_their_points_in_the_diagram():
    line = bundled_line()
    layout = TrackDiagram(line).layout
    for point in line.points.values():
        end = Position(
            point.branch, 0 if point.facing is Direction.DOWN else line.tracks[point.branch].length_m
        )
        assert layout.at(end) == pytest.approx(layout.at(point.position), abs=0.5), point.id


@pytest.mark.skipif(not REAL.is_dir(), reason="the third-party tables are not here")
def test_a_real_set_is_accounted_for(tmp_path):
    done = Import(REAL, tmp_path / "overlay.toml")
    account = {kind: (read, left_out) for kind, read, left_out in done.account()}
    assert account[TableKind.ROUTES] == (426, 0) == (len(done.line.routes), 0)
    assert account[TableKind.BALISES] == (
        1135,
        1135 - sum(each.balises for each in done.line.balise_groups.values()),
    )
    assert not [each for each in faults(done) if " links " in each or each.startswith("unreadable")]


def test_a_line_under_another_name_has_its_own_overlay_and_counts_every_balise(tmp_path):
    def command(*arguments):
        return CliRunner().invoke(line_command, list(map(str, arguments)), catch_exceptions=False).output

    command("example", tmp_path / "tables")
    said = command("import", tmp_path / "tables", "--out", tmp_path / "east.toml")
    assert {each.name for each in tmp_path.glob("*.*")} == {
        "east.toml",
        "east.overlay.toml",
        "east.findings.txt",
    }
    counts = json.loads(command("check", tmp_path / "east.toml", "--json"))["counts"]
    read = {
        words[0]: int(words[1])
        for words in map(str.split, said.splitlines())
        if words[1:2] and words[1].isdigit()
    }
    assert (counts["balises"], counts["routes"]) == (read["balises"], read["routes"])
