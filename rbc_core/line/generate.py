"""A line made to measure for chapter 8: double-track corridors, each with a neighbour at both ends."""

from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import tomli_w

from rbc_core.line.geometry import Direction
from rbc_core.line.schema import FORMAT

Entry = dict[str, Any]

DEVICE = "RBC-HUB"
BLOCK_LENGTHS_M = (1100, 1250, 1300, 1150, 1200)
BLOCKS_OF_A_NEIGHBOUR = 8
GROUP_AFTER_JOINT_M = 200
THROAT_M, PLATFORM_M, POINTS_M = 400, 700, 200
STATION_M = 2 * THROAT_M + PLATFORM_M
LOOP_M = STATION_M - 2 * POINTS_M
SPEEDS_KMH = (350, 300, 350, 250)
GRADIENTS = (0, 6, -4, 10, -8)
PROFILE_STEP_M = 7000


@dataclass(frozen=True)
class Size:
    name: str
    corridors: int
    cbis_per_corridor: int
    stations_per_cbi: int
    blocks_per_stretch: int


CAPACITY_SIZES = {
    "A": Size(
        "Capacity line, Type A", corridors=1, cbis_per_corridor=3, stations_per_cbi=5, blocks_per_stretch=15
    ),
    "B": Size(
        "Capacity line, Type B", corridors=4, cbis_per_corridor=2, stations_per_cbi=2, blocks_per_stretch=12
    ),
}


@dataclass
class _Area:
    """One CBI's, or a neighbour's."""

    cbi: str
    region: str
    groups: int = 0

    def next_group(self) -> str:
        self.groups += 1
        return f"{self.region}-{1 + self.groups // 200:02}-{1 + self.groups % 200:03}"


@dataclass
class _MainTrack:
    """It is laid from 0 m on, a block section or a station at a time."""

    id: str
    direction: Direction
    file: Entry
    length_m: int = 0
    circuits: list[Entry] = field(default_factory=list)

    def lay_group(self, area: _Area, at_m: int, track: str | None = None) -> str:
        group = area.next_group()
        self.file["balise_groups"].append(
            {
                "id": group,
                "track": track or self.id,
                "at_m": at_m,
                "nominal": str(self.direction),
                "balises": 2,
            }
        )
        return group

    def lay_circuit(self, name: str, length_m: int) -> str:
        self.circuits.append({"id": name, "from_m": self.length_m, "to_m": self.length_m + length_m})
        self.length_m += length_m
        return name

    def lay_blocks(self, area: _Area, count: int) -> list[Entry]:
        blocks = []
        for _ in range(count):
            name = f"{self.id}-{len(self.circuits):03}"
            self.lay_group(area, self.length_m + GROUP_AFTER_JOINT_M)
            circuit = self.lay_circuit(f"{name}G", BLOCK_LENGTHS_M[len(self.circuits) % len(BLOCK_LENGTHS_M)])
            blocks.append({"id": name, "circuits": [circuit], "cbi": area.cbi})
        return blocks

    def lay_border(self, area: _Area, up_side: str, down_side: str) -> None:
        place = {"id": f"{self.id}-{self.length_m}", "track": self.id, "at_m": self.length_m}
        group = self.lay_group(area, self.length_m)
        self.file["borders"].append({**place, "up_side": up_side, "down_side": down_side, "group": group})

    def add_stretch(self, blocks: list[Entry]) -> None:
        stretch = {"id": f"from-{blocks[0]['id']}", "track": self.id, "normal_direction": str(self.direction)}
        self.file["stretches"].append({**stretch, "blocks": blocks})

    def lay_station(self, station: Entry, area: _Area) -> None:
        """The main platform and a loop, signalled for the normal direction."""
        name, start_m, way = f"{station['id']}-{self.direction}", self.length_m, str(self.direction)
        loop, low, high = f"{name}-loop", f"{name}-1", f"{name}-2"
        parts = ((f"{low}DG", THROAT_M), (f"{name}-G", PLATFORM_M), (f"{high}DG", THROAT_M))
        station["circuits"] += [*(self.lay_circuit(*part) for part in parts), f"{loop}-G"]
        joints_m = (0, THROAT_M - POINTS_M, LOOP_M - THROAT_M + POINTS_M, LOOP_M)
        self.file["tracks"].append(
            {
                "id": loop,
                "kind": "siding",
                "length_m": LOOP_M,
                "circuits": [
                    {"id": circuit, "from_m": joints_m[index], "to_m": joints_m[index + 1]}
                    for index, circuit in enumerate((f"{low}DG", f"{loop}-G", f"{high}DG"))
                ],
                "speeds": [{"from_m": 0, "to_m": LOOP_M, "kmh": 80}],
                "gradients": [{"from_m": 0, "to_m": LOOP_M, "permille": 0}],
            }
        )
        self.lay_group(area, start_m + STATION_M // 2)
        self.lay_group(area, LOOP_M // 2, loop)
        station["points"] += [
            {"id": points, "track": self.id, "at_m": at_m, "facing": facing, "branch": loop, "kmh": 80}
            for points, at_m, facing in (
                (low, start_m + POINTS_M, "down"),
                (high, self.length_m - POINTS_M, "up"),
            )
        ]
        entry_m, exit_m = (start_m, self.length_m)[:: self.direction]
        first_points, last_points = (low, high)[:: self.direction]
        home = f"{name}-home"
        station["signals"].append(
            {"id": home, "kind": "home", "track": self.id, "at_m": entry_m, "direction": way}
        )
        for track, starting_m, lie in (
            (self.id, exit_m - THROAT_M * self.direction, "normal"),
            (loop, joints_m[1:3][:: self.direction][1], "reverse"),
        ):
            starting, end = f"{name}-starting-{lie}", {"track": self.id, "at_m": exit_m}
            station["signals"].append(
                {"id": starting, "kind": "starting", "track": track, "at_m": starting_m, "direction": way}
            )
            station["routes"] += [
                {
                    "id": f"{name}-in-{lie}",
                    "kind": "reception",
                    "signal": home,
                    "to": starting,
                    lie: [first_points],
                },
                {
                    "id": f"{name}-out-{lie}",
                    "kind": "departure",
                    "signal": starting,
                    "end": end,
                    lie: [last_points],
                },
            ]

    def entry(self, line_number: int) -> Entry:
        def profile(key: str, values: tuple[int, ...]) -> list[Entry]:
            return [
                {"from_m": from_m, "to_m": min(from_m + PROFILE_STEP_M, self.length_m), key: value}
                for from_m, value in zip(range(0, self.length_m, PROFILE_STEP_M), cycle(values))
            ]

        return {
            "id": self.id,
            "kind": "main",
            "length_m": self.length_m,
            "line_number": line_number,
            "chainage": [{"at_m": 0, "reads": "K0+000"}],
            "circuits": self.circuits,
            "speeds": profile("kmh", SPEEDS_KMH),
            "gradients": profile("permille", GRADIENTS),
        }


def generated_line(size: Size) -> str:
    """The text of a line file."""
    lists = ("rbcs", "cbis", "borders", "balise_groups", "tracks", "stretches", "stations")
    file: Entry = {"format": FORMAT, "name": size.name, **{key: [] for key in lists}}
    _add_rbc(file, DEVICE, "010-1")
    for corridor in range(size.corridors):
        _lay_corridor(file, size, corridor)
    return tomli_w.dumps(file)


def _add_rbc(file: Entry, name: str, region: str) -> None:
    number = len(file["rbcs"]) + 1
    file["rbcs"].append({"id": name, "region": region, "number": number, "phone": f"555{number:04}"})


def _add_area(file: Entry, rbc: str, region: str) -> _Area:
    number = len(file["cbis"]) + 1
    file["cbis"].append({"id": f"CBI-{number}", "identity": 1000 + number, "rbc": rbc})
    return _Area(f"CBI-{number}", region)


def _add_neighbour(file: Entry) -> tuple[str, _Area]:
    name, region = f"RBC-{len(file['rbcs'])}", f"{60 + len(file['rbcs']):03}-1"
    _add_rbc(file, name, region)
    return name, _add_area(file, name, region)


def _lay_corridor(file: Entry, size: Size, corridor: int) -> None:
    areas = [
        _add_area(file, DEVICE, f"{10 + corridor:03}-{zone + 1}") for zone in range(size.cbis_per_corridor)
    ]
    (up_side, up_area), (down_side, down_area) = _add_neighbour(file), _add_neighbour(file)
    stations = [
        (area, {"id": f"{area.cbi}-S{number}", "region": area.region, "number": 10 + number, "cbi": area.cbi})
        for area in areas
        for number in range(1, size.stations_per_cbi + 1)
    ]
    for _, station in stations:
        station |= {"circuits": [], "signals": [], "points": [], "routes": []}
        file["stations"].append(station)
    for index, direction in enumerate((Direction.DOWN, Direction.UP)):
        track = _MainTrack(f"L{corridor + 1}-{direction}", direction, file)
        blocks = track.lay_blocks(up_area, BLOCKS_OF_A_NEIGHBOUR)
        track.lay_border(up_area, up_side, DEVICE)
        for area, station in stations:
            track.add_stretch(blocks + track.lay_blocks(area, size.blocks_per_stretch))
            track.lay_station(station, area)
            blocks = []
        blocks = track.lay_blocks(areas[-1], size.blocks_per_stretch)
        track.lay_border(down_area, DEVICE, down_side)
        track.add_stretch(blocks + track.lay_blocks(down_area, BLOCKS_OF_A_NEIGHBOUR))
        file["tracks"].append(track.entry(2 * corridor + index + 1))
