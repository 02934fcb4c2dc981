"""Who controls each section, and at which level, by the overlay."""

from collections.abc import Iterator

from rbc_core.line import Chainage, Direction
from rbc_core.line.problems import Problems
from rbc_tools.line_import.mains import Main, Section, station_key
from rbc_tools.line_import.overlay import Border, OverlayFile, Place
from rbc_tools.line_import.railway import Railway


class Control:
    """What is wrong with the overlay goes to `problems`."""

    def __init__(self, railway: Railway, overlay: OverlayFile, problems: Problems) -> None:
        self._railway, self._problems = railway, problems
        self.rbc_of = {cbi.id: cbi.rbc for cbi in overlay.cbis}
        self.of_area: dict[str, str] = {}
        for cbi in overlay.cbis:
            for area in map(station_key, cbi.areas):
                known = problems.require_known(
                    f"cbis[{cbi.id}]", "station or relay station", area, railway.areas
                )
                if known and (first := self.of_area.setdefault(area, cbi.id)) != cbi.id:
                    problems.add(f"cbis[{cbi.id}]", f"'{area}' is already in '{first}'")
        self._cbis = dict(self._by_area())
        for border in overlay.borders:
            self._move_to(border)
        self._entries = [
            (each.track, at_m, each.direction)
            for each in overlay.level_boundaries
            if (at_m := self.joint_of("level_boundaries", each)) is not None
        ]

    def cbi_of(self, section: Section) -> str | None:
        return self._cbis[section]

    def level_of(self, section: Section) -> int:
        """By the last boundary before it, or else the first after."""
        own = sorted((at_m, way) for track, at_m, way in self._entries if track == section.track)
        before = [way for at_m, way in own if at_m <= section.from_m]
        entered = before[-1] is Direction.DOWN if before else not own or own[0][1] is Direction.UP
        return 3 if entered else 2

    def metres(self, place: str, track: str, reading: Chainage) -> int | None:
        self._problems.require_known(place, "main track", track, [main.id for main in self._railway.mains])
        main = self._railway.main(track)
        at_m = main.ruler.on_track(reading) if main else None
        if main and at_m is None:
            self._problems.add(place, f"{reading} is not on the {track} track")
        return at_m

    def joint_of(self, key: str, entry: Place) -> int | None:
        place = f"{key}[{entry.id}]"
        at_m, main = self.metres(place, entry.track, entry.at), self._railway.main(entry.track)
        if at_m is None or main is None:
            return None
        blocks = [block for stretch in main.stretches() for block in stretch]
        joints = [m for block in blocks for m in (block[0].from_m, block[-1].to_m)]
        if at_m not in joints:
            nearest = main.ruler.reading(min(joints, key=lambda m: abs(m - at_m), default=0))
            self._problems.add(place, f"{entry.at} is no end of a block section; the nearest is {nearest}")
            return None
        return at_m

    def _by_area(self) -> Iterator[tuple[Section, str | None]]:
        """A block section belongs where its first circuit in the normal direction does."""
        for main in self._railway.mains:
            yield from ((each, self.of_area.get(each.area)) for each in main.sections if each.in_station)
            for block in (block for stretch in main.stretches() for block in stretch):
                yield from ((each, self.of_area.get(block[:: main.line][0].area)) for each in block)

    def _move_to(self, border: Border) -> None:
        """In its stretch, the sections of the wrong RBC on either side go to the CBI named for that side."""
        place, at_m = f"borders[{border.id}]", self.joint_of("borders", border)
        known = [
            self._problems.require_known(place, "CBI", id, self.rbc_of)
            for id in (border.up_side, border.down_side)
        ]
        main: Main | None = self._railway.main(border.track)
        if at_m is None or main is None or not all(known):
            return
        for stretch in (each for each in main.stretches() if each[0][0].from_m <= at_m <= each[-1][-1].to_m):
            for section in (section for block in stretch for section in block):
                cbi = border.up_side if section.from_m < at_m else border.down_side
                if self.rbc_of.get(self._cbis[section] or "") != self.rbc_of[cbi]:
                    self._cbis[section] = cbi
