"""A first overlay, with one of everything where the line has room for it, for the user to correct."""

from collections.abc import Iterator, Sequence
from itertools import chain
from math import ceil
from typing import NamedTuple

from rbc_core.line import Direction
from rbc_tools.line_import.mains import Main, Section
from rbc_tools.line_import.overlay import OVERLAY_FORMAT
from rbc_tools.line_import.railway import Railway
from rbc_tools.line_import.stations import Entry
from rbc_tools.line_import.writing import listed, written

MOST_CBIS = 8
"""What an RBC of Type B must be able to take."""
BLOCKS_BEFORE, BLOCKS_BEYOND = 5, 4
"""What the scenarios need on each side of a boundary."""
EXECUTION_M, ANNOUNCEMENT_M, CALL_M = 500, 2500, 5000
OWN, NEIGHBOUR, NEIGHBOURS_CBI = "RBC-1", "RBC-2", "CBI-N"

_HEAD = """\
# What the engineering tables do not say. rbclab has PROPOSED these values, and knows nothing of your RBC.
# Correct them from the RBC's own data, remove the line `proposed`, and import again.
# Importing never changes this file. Places are chainages on the main tracks "down" and "up".
"""
_COMMENTS = {
    "line_numbers": "How a speed restriction names each main track.",
    "rbcs": "The first is the device under test.",
    "cbis": "areas: the stations and relay stations of the signal tables. A CBI need not have an RBC.",
    "borders": "At the end of a block section. up_side and down_side are the CBIs that meet there.",
    "level_boundaries": "direction: that which enters CTCS-3. All on the other side is CTCS-2.",
    "shunting_areas": "Side tracks have the ids that line.toml gives them.",
    "siding_zones": "The side tracks of one station that a speed restriction names by one number.",
}
_TAIL = """
# There may also be these.
# radio_holes = [{ id = "tunnel", track = "down", from = "K41+200", to = "K41+900" }]
# disaster_areas = [{ id = "quake", kind = "earthquake", track = "down", from = "K50+000", to = "K56+000" }]
# balise_groups = [{ id = "105-3-04-201", track = "down", at = "K60+100", nominal = "down", balises = 2 }]
"""


class Spot(NamedTuple):
    main: Main
    at_m: int
    before: str
    """The station at the stretch's up end."""


class Proposal:
    def __init__(self, railway: Railway) -> None:
        self._railway = railway
        self._groups = {
            main: {each["at_m"]: each["id"] for each in railway.groups.entries if each["track"] == main.id}
            for main in railway.mains
        }
        roomy = list(self._roomy_stretches())
        self._entry = roomy[0] if len(roomy) > 1 else []
        self._border = self._last_worth_leaving(roomy[1:] if self._entry else roomy)

    def text(self) -> str:
        railway, cbis = self._railway, self._cbis()
        region = railway.groups.entries[len(railway.groups.entries) // 2]["id"][:5]
        names = list(railway.stations) or railway.areas
        lists = {
            "rbcs": [
                {"id": id, "region": region, "number": number, "phone": f"555010{number}"}
                for number, id in enumerate((OWN, NEIGHBOUR)[: 1 + bool(self._border)], 1)
            ],
            "cbis": cbis,
            "borders": [self._border_entry(spot, cbis[-2]["id"]) for spot in self._border],
            "level_boundaries": list(map(self._level_entry, self._entry)),
            "shunting_areas": list(self._shunting_areas())[:1],
            "siding_zones": list(self._siding_zones()),
        }
        numbers = {main.id: number for number, main in enumerate(railway.mains, 1)}
        return (
            f"{_HEAD}\nformat = {OVERLAY_FORMAT}\nproposed = true\n"
            f"name = {written(f'{names[0]}-{names[-1]}')}\n"
            f"\n# {_COMMENTS['line_numbers']}\nline_numbers = {written(numbers)}\n"
            + "".join(f"\n# {_COMMENTS[key]}\n{listed(key, entries)}" for key, entries in lists.items())
            + _TAIL
        )

    def _roomy_stretches(self) -> Iterator[list[Spot]]:
        """In each, a joint on every main track that has a balise group near it."""
        first, *others = (dict(self._joints(main)) for main in self._railway.mains)
        for station, spots in first.items():
            if spots and all(other.get(station) for other in others):
                own = spots[0]
                x_m = own.main.ruler.reading(own.at_m).metres
                beside = (
                    min(other[station], key=lambda each: abs(each.main.ruler.reading(each.at_m).metres - x_m))
                    for other in others
                )
                yield [own, *beside]

    def _joints(self, main: Main) -> Iterator[tuple[str, list[Spot]]]:
        for stretch in main.stretches():
            earlier: Sequence[Section] = main.sections[: main.sections.index(stretch[0][0])]
            station = earlier[-1].area if earlier else ""
            joints = [block[0].from_m for block in stretch[BLOCKS_BEFORE : len(stretch) - BLOCKS_BEYOND + 1]]
            low_m, high_m = stretch[0][0].from_m, stretch[-1][-1].to_m
            groups = [at_m for at_m in self._groups[main] if low_m < at_m < high_m]
            yield (
                station,
                [
                    Spot(main, at_m, station)
                    for at_m in joints
                    if any(abs(each - at_m) <= EXECUTION_M for each in groups)
                    and min(groups) <= at_m - CALL_M
                    and max(groups) >= at_m + ANNOUNCEMENT_M
                ],
            )

    def _last_worth_leaving(self, roomy: Sequence[list[Spot]]) -> list[Spot]:
        """Just beyond the last station that has routes, or as near to that as there is room."""
        areas = self._railway.areas
        last = max(
            (areas.index(name) for name, each in self._railway.stations.items() if each.paths), default=0
        )
        usable = [spots for spots in roomy if spots[0].before]
        return next(
            (spots for spots in usable if areas.index(spots[0].before) >= last), usable[-1] if usable else []
        )

    def _cbis(self) -> list[Entry]:
        """A relay station goes with the station before it."""
        railway = self._railway
        by_station: list[list[str]] = []
        for area in railway.areas:
            by_station += [[]] if area in railway.stations or not by_station else []
            by_station[-1].append(area)
        last = self._border[0].before if self._border else None
        count = next((at + 1 for at, areas in enumerate(by_station) if last in areas), len(by_station))
        size = ceil(count / MOST_CBIS)
        own = [list(chain(*by_station[at : min(at + size, count)])) for at in range(0, count, size)]
        cbis = [
            {"id": f"CBI-{number}", "identity": 100 + number, "rbc": OWN, "areas": areas}
            for number, areas in enumerate(own, 1)
        ]
        beyond = {
            "id": NEIGHBOURS_CBI,
            "identity": 200,
            "rbc": NEIGHBOUR,
            "areas": list(chain(*by_station[count:])),
        }
        return [*cbis, beyond] if self._border else cbis

    def _group(self, spot: Spot, way: Direction, at_least_m: int) -> str:
        """The nearest that is so far from the spot; with no distance, the nearest on either side."""
        groups = self._groups[spot.main]
        far_enough = (at_m for at_m in groups if not at_least_m or (at_m - spot.at_m) * way >= at_least_m)
        return str(groups[min(far_enough, key=lambda at_m: abs(at_m - spot.at_m))])

    def _place(self, name: str, spot: Spot) -> Entry:
        return {
            "id": f"{name}-{spot.main.id}",
            "track": spot.main.id,
            "at": str(spot.main.ruler.reading(spot.at_m)),
        }

    def _border_entry(self, spot: Spot, cbi: str) -> Entry:
        sides = {"up_side": cbi, "down_side": NEIGHBOURS_CBI}
        return self._place("border", spot) | sides | {"group": self._group(spot, Direction.DOWN, 0)}

    def _level_entry(self, spot: Spot) -> Entry:
        return self._place("entry", spot) | {
            "direction": "down",
            "entry_call": self._group(spot, Direction.UP, CALL_M),
            "entry_announcement": self._group(spot, Direction.UP, ANNOUNCEMENT_M),
            "entry_execution": self._group(spot, Direction.DOWN, 0),
            "exit_announcement": self._group(spot, Direction.DOWN, ANNOUNCEMENT_M),
            "exit_execution": self._group(spot, Direction.DOWN, 0),
        }

    def _siding_zones(self) -> Iterator[Entry]:
        """One on the side of each main track."""
        for station in self._railway.stations.values():
            for number, main in enumerate(self._railway.mains, 1):
                if tracks := [
                    each.id for each in station.yard.side_tracks if each.is_siding and each.main is main
                ]:
                    yield {"number": number, "tracks": tracks}

    def _shunting_areas(self) -> Iterator[Entry]:
        """In the middle of the line, clear of its boundaries."""
        zones = list(self._siding_zones())
        for zone in zones[len(zones) // 2 :]:
            yield {"id": "shunting", "tracks": zone["tracks"]}
