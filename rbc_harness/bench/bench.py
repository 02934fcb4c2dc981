"""The `bench` that every step is given: one scenario's view of the rig."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from random import Random
from typing import TypeVar, cast

from rbc_core.line import Direction
from rbc_harness.bench.maintenance import MaintenanceWatch
from rbc_harness.bench.rig import Rig
from rbc_harness.bench.scene import LEAD, Actor, Scene
from rbc_harness.bench.witness import Witness
from rbc_harness.monitors import Record, Violation, record_of, watch
from rbc_harness.report.picture import Picture
from rbc_harness.report.picturing import picture_of
from rbc_harness.results.model import FailureDetail, Load
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site
from rbc_harness.verdicts import Inconclusive, NoSite, Pending

KeptT = TypeVar("KeptT")
Attend = Callable[[], AbstractContextManager[None]]
"""Takes the runtime back from the thread that keeps the links alive between steps."""


class Bench:
    def __init__(self, rig: Rig, rng: Random, attend: Attend) -> None:
        self.rig = rig
        self.rng = rng
        self.line = rig.setup.line
        self.declaration = rig.setup.declaration
        self.tolerance = rig.setup.file.tolerance
        self.sites = SiteFinder(self.line, rig.setup.rbc, self.declaration.max_authority_m)
        self.witness = Witness(rig)
        self.maintenance = MaintenanceWatch(rig)
        self.trace = rig.recorder.trace
        self.remarks: list[str] = []
        self.simulated_s = 0.0
        self.site_direction: Direction | None = None
        """Where it is set, only sites that run this way are chosen."""
        self.swept_site: Site | None = None
        """In a sweep, the site whose turn it is."""
        self.in_control_case = False
        """From here on the steps only show that the device would have answered; they judge nothing."""
        self.loss: tuple[float, str] | None = None
        """When the device was last heard and why it counts as lost, if the clean-up found it so."""
        self.load: Callable[[], Load] | None = None
        """Set by a capacity run."""
        self._attend = attend
        self._judged: Record | None = None
        self._scene: Scene | None = None
        self._previous_kind = "given"
        self._kept: dict[object, object] = {}

    @property
    def now(self) -> float:
        return self.rig.runtime.now() - self.trace.start_s

    @property
    def site(self) -> str:
        return str(self._scene or "")

    @property
    def scene(self) -> Scene:
        if self._scene is None:
            raise Inconclusive("no earlier step has put a train on the line")
        return self._scene

    def actor(self, name: str = LEAD) -> Actor:
        return self.scene.actor(name)

    def choose_site(self, candidates: Iterable[Site], needed: str) -> Scene:
        """The seed picks one of the sites that fit."""
        if self._scene:
            raise Inconclusive("a scenario has one site, and an earlier step has chosen it")
        sites = [
            site
            for site in ([self.swept_site] if self.swept_site else candidates)
            if self.site_direction in (None, site.direction) and not (site.subject and site.subject.unfit)
        ]
        if not sites:
            raise NoSite(
                f"{self.line.name} has no site for a train {needed}, clear of borders and radio holes and "
                f"within the declared authority length of {self.declaration.max_authority_m} m"
            )
        self._scene = Scene(self.rig, self.rng.choice(sites), self.rng)
        return self._scene

    def kept(self, make: Callable[["Bench"], KeptT]) -> KeptT:
        """What a topic remembers from step to step: made at its first use, and dropped with the scenario."""
        if make not in self._kept:
            self._kept[make] = make(self)
        return cast(KeptT, self._kept[make])

    @contextmanager
    def at(self, scene: Scene) -> Iterator[None]:
        """For a scenario with several sites: roles stand for parts of this one meanwhile."""
        chosen, self._scene = self._scene, scene
        try:
            yield
        finally:
            self._scene = chosen

    def unattended(self) -> AbstractContextManager[None]:
        """For a step that blocks, on a person for instance: the links stay alive meanwhile."""
        return self.rig.runtime.unattended()

    @contextmanager
    def step(self, kind: str, text: str) -> Iterator[None]:
        with self._attend():
            if kind != "then":
                self.rig.await_delivery()
            self.rig.recorder.note("bench", f"{kind.capitalize()} {text}")
            if kind != "then" and kind != self._previous_kind:
                self.witness.open_window()
            self._previous_kind = kind
            try:
                yield
            except (AssertionError, Inconclusive) as failure:
                self._require_bearer()
                if isinstance(failure, Inconclusive):
                    raise
                if doubt := self._doubt() or self.witness.stall():
                    raise Inconclusive(f"{doubt}, so this proves nothing: {failure}") from None
                if self.in_control_case:
                    raise Inconclusive(f"the control case went unanswered: {failure}") from None
                raise
            if kind != "then":
                self.rig.await_bearer()
                self.witness.stimulus_given()

    def conclude(self) -> None:
        """Every step has passed. Refuse the pass if it may have come about for the wrong reason."""
        with self._attend():
            self._require_bearer()
            if doubt := self._doubt():
                raise Inconclusive(doubt)
            if silence := self.witness.unproven_silence:
                raise Inconclusive(
                    f"there was {silence}, but a dead RBC is silent too: "
                    "the scenario must go on to something that the RBC answers"
                )

    def record(self) -> Record:
        return record_of(self.trace, self.rig.setup, self.rig.runtime.now())

    def picture(self, failure: FailureDetail) -> Picture:
        return picture_of(self.trace, self._judged or self.record(), failure)

    def violations(self) -> list[Violation]:
        """What the monitors find in the scenario so far."""
        with self._attend():
            record, stall = self.record(), self.witness.stall() or self._bearer_doubt()
        found, self._judged = watch(record), record
        if found and stall:
            raise Inconclusive(f"{stall}, so this proves nothing: {found[0].seen} ({found[0].clause})")
        return found

    def _require_bearer(self) -> None:
        if shortage := self.rig.bearer.shortage:
            raise Pending(shortage) from None

    def _bearer_doubt(self) -> str | None:
        return next(iter(self.rig.bearer.faults), None)

    def _doubt(self) -> str | None:
        if self.rig.flood:
            return f"the RBC flooded {self.rig.flood}, which was taken off the bench"
        if doubt := self._bearer_doubt():
            return doubt
        for peer in self.rig.ground_peers:
            for loss in () if peer.may_lose_link else peer.losses:
                at_s = loss.at_s - self.trace.start_s
                return f"the link to {peer.name} was lost at {at_s:.1f} s ({loss.message})"
        for entry in self.trace.unreadable:
            return f"{entry.peer} got an {entry.describe()} (frame {entry.frame})"
        return None
