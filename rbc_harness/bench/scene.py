"""The site of a scenario, the trains on it, and what its roles stand for."""

from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from rbc_core.line import Path, Segment
from rbc_harness.bench.rig import Rig
from rbc_harness.sites.site import Site, name_of
from rbc_harness.verdicts import Inconclusive
from rbc_stubs.train.onboard import OnBoardUnit
from rbc_stubs.train.train import Train

LEAD = "the train"
LOOK_BEYOND_SITE_M = 60_000
ON_BOUNDARY_M = 1.0


class Piece(NamedTuple):
    """A named part of the site."""

    name: str
    from_m: float
    to_m: float
    segment: Segment | None = None


@dataclass
class Actor:
    """A train in a role. Its odometer plus `origin_m` is a distance on the site."""

    name: str
    train: Train
    origin_m: float

    @property
    def unit(self) -> OnBoardUnit:
        return self.train.unit

    @property
    def front_m(self) -> float:
        return self.origin_m + self.unit.body.odometer_m

    @property
    def end_m(self) -> float:
        """Of its authority; its front if it has none."""
        held = self.unit.supervision.authority
        return self.origin_m + held.end_m if held else self.front_m


@dataclass
class Scene:
    rig: Rig
    site: Site
    rng: Random
    actors: dict[str, Actor] = field(default_factory=dict)
    own_index: int = field(init=False)
    """Sections are counted from the one in which the lead train was placed, or gained full supervision."""
    last_named: Piece | None = None

    def __post_init__(self) -> None:
        self.own_index = self.site.start_index
        self.suit_line_directions()
        self.rig.world.points.update(self.site.segments[self.own_index].points)

    def __str__(self) -> str:
        start = self.site.segments[self.site.start_index]
        return f"{name_of(start)}, running {start.direction}, to {name_of(self.site.segments[-1])}"

    def suit_line_directions(self) -> None:
        for segment in self.site.segments:
            if segment.stretch:
                self.rig.world.line_directions[segment.stretch] = segment.direction

    def actor(self, name: str = LEAD) -> Actor:
        if name not in self.actors:
            raise Inconclusive(f"no earlier step has placed {name}")
        return self.actors[name]

    def piece(self, index: int) -> Piece:
        site = self.site
        if not 0 <= index < len(site.segments):
            raise Inconclusive("the step names a section beyond the site; ask for more sections in the Given")
        segment = site.segments[index]
        return Piece(name_of(segment), site.boundaries_m[index], site.boundaries_m[index + 1], segment)

    def place(self, name: str, front_m: float, shunts_track: bool = True) -> Actor:
        """Put a switched-off train on the site. One that stood there in the same role is moved."""
        if not 0 < front_m < self.site.path.length_m:
            raise Inconclusive(f"{name} would stand outside the site")
        if earlier := self.actors.get(name):
            if earlier.unit.radio.calls:
                raise Inconclusive(f"{name} has called the RBC, so it can only be driven, not placed")
            earlier.train.remove()
        settings = earlier.unit.radio.settings if earlier else self.rig.radio_settings(self.rig.next_engine())
        front = self.site.path.position_at(front_m)
        train = self.rig.add_train(name.removeprefix("the "), settings, front, self.site.direction, self.rng)
        train.unit.body.shunts_track = shunts_track
        self.actors[name] = Actor(name, train, front_m)
        if name == LEAD:
            self.own_index = self.site.index_at(front_m)
        self.rig.report_track()
        return self.actors[name]

    def track_ahead(self) -> Path:
        """The site, and the track beyond it as the points now lie."""
        path = self.site.path
        return path + self.rig.world.walk(path.end, path.direction, LOOK_BEYOND_SITE_M)

    def boundaries_m(self) -> dict[float, Segment]:
        """Where a block section or route ends on the track ahead."""
        track = self.track_ahead()
        ends = (
            (track.offset_of(each.path.end), each) for _, _, each in self.rig.setup.line.segments_on(track)
        )
        own = zip(self.site.boundaries_m[1:], self.site.segments, strict=True)
        return {offset_m: segment for offset_m, segment in (*ends, *own) if offset_m is not None}

    def describe(self, offset_m: float) -> str:
        """For example 'down main K41+250 (300 m before the end of block section 0412)'."""
        track = self.track_ahead()
        if not 0 <= offset_m <= track.length_m:
            return f"a place off the track, {offset_m:.0f} m from the start of the site"
        chainage = self.rig.setup.line.describe(track.position_at(offset_m))
        ends = self.boundaries_m()
        end_m = min((each for each in ends if each >= offset_m - ON_BOUNDARY_M), default=None)
        if end_m is None:
            return chainage
        short = f"{end_m - offset_m:.0f} m before " if end_m - offset_m > ON_BOUNDARY_M else ""
        return f"{chainage} ({short}the end of {name_of(ends[end_m])})"
