"""What a role in a step stands for, and the form in which a topic offers its roles."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from rbc_core.declaration import Declaration
from rbc_core.line import Segment
from rbc_core.wire.radio import Message
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import Actor, Piece, Scene
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site
from rbc_harness.verdicts import Inconclusive

SECOND = "the second train"

Words = tuple[str, str]
"""In English and in Chinese."""
Duration = Callable[[Declaration], float]
Matches = Callable[[Message, Actor], object]


@dataclass(frozen=True)
class Where:
    name: str
    find: Callable[[SiteFinder], Iterable[Site]]
    is_site: ClassVar[bool] = True
    """How a sweep knows the parameter."""


@dataclass(frozen=True)
class Place:
    name: str
    find: Callable[[Scene], Piece]

    def on(self, bench: Bench) -> Piece:
        scene = bench.scene
        scene.last_named = self.find(scene)
        return scene.last_named

    def segment(self, bench: Bench) -> Segment:
        segment = self.on(bench).segment
        if segment is None:
            raise Inconclusive(f"{self.name} is not a block section or a route")
        return segment

    def route(self, bench: Bench) -> Segment:
        if not (segment := self.segment(bench)).is_route:
            raise Inconclusive(f"{self.name} is not a route")
        return segment


@dataclass(frozen=True)
class Point:
    name: str
    place: Place
    at_end: bool

    def on(self, bench: Bench) -> float:
        piece = self.place.on(bench)
        return piece.to_m if self.at_end else piece.from_m

    def described(self, bench: Bench) -> str:
        return f"{self.name}, {bench.scene.describe(self.on(bench))}"


@dataclass(frozen=True)
class Spot:
    """So many metres beyond a point; negative is before it."""

    point: Point
    beyond_m: int

    def on(self, bench: Bench) -> float:
        return self.point.on(bench) + self.beyond_m


@dataclass(frozen=True)
class Kind:
    name: str
    matches: Matches


@dataclass(frozen=True)
class Terms:
    """A module of this package offers its roles as `TERMS`."""

    sites: Mapping[Words, Callable[[SiteFinder], Iterable[Site]]] = field(default_factory=dict)
    places: Mapping[Words, Callable[[Scene], Piece]] = field(default_factory=dict)
    """Each also gives the points 'the start of' and 'the end of' it."""
    points: Mapping[Words, Point] = field(default_factory=dict)
    messages: Mapping[tuple[str, str, str], Matches] = field(default_factory=dict)
    """By English article, English name and Chinese name."""
    durations: Mapping[Words, Duration] = field(default_factory=dict)


def numbered(*numbers: int) -> Matches:
    return lambda message, actor: message.nid in numbers


def carrying(packet: int) -> Matches:
    return lambda message, actor: message.packet(packet)
