"""A device wired to its emulated peers. It may outlive many scenarios, and comes to rest between them."""

from collections.abc import Callable, Iterator
from datetime import datetime
from itertools import cycle
from random import Random
from typing import Any

from rbc_core.errors import InputError
from rbc_core.line import Direction, Position
from rbc_core.links import MAIN
from rbc_core.runtime.base import Runtime
from rbc_core.wire.ground.layers import End
from rbc_harness.devices.base import Device
from rbc_harness.setup.bench_file import CTC, TSRS
from rbc_harness.setup.setup import Setup
from rbc_harness.trace import TraceRecorder
from rbc_harness.verdicts import Inconclusive
from rbc_stubs.bare_caller import BareCaller
from rbc_stubs.bearer import Bearer, SerialBearer
from rbc_stubs.cbi import Cbi
from rbc_stubs.csm import Csm
from rbc_stubs.ctc import Ctc
from rbc_stubs.ground_peer import GroundPeer
from rbc_stubs.neighbour.peer import Neighbour
from rbc_stubs.train.odometry import Accuracy
from rbc_stubs.train.onboard import OnBoardUnit
from rbc_stubs.train.radio import RadioSettings
from rbc_stubs.train.session import TrainData
from rbc_stubs.train.train import Train
from rbc_stubs.tsrs import Tsrs
from rbc_stubs.world import Body, World

LARGEST_ODOMETRY_ERROR = 0.01
LONGEST_DIALLING_S = 300.0


class Rig:
    def __init__(
        self, setup: Setup, runtime: Runtime, device: Device, rng: Random, time_now: datetime
    ) -> None:
        self.setup = setup
        self.runtime = runtime
        self.device = device
        self.recorder = TraceRecorder(runtime)
        self.world = World(setup.line, runtime)
        self.trains: list[Train] = []
        self.bare_callers: list[BareCaller] = []
        self.undo: list[Callable[[], object]] = []
        """What the clean-up does first, the latest first."""
        self.out_of_service = False
        """The device was made to fail its self-test, and needs a restart."""
        self.train_length_m = TrainData.length_m
        """Of the trains that are added from now on."""
        self.patience_s = setup.declaration.reaction_s + setup.file.tolerance.time_s
        """How long to wait for one answer."""
        self.flood: str | None = None
        """The peer that the device has flooded, and that has been taken off the bench for it."""
        self.recorder.on_flood = self._stem
        self._rng = rng
        self.bearer = _bearer_for(setup, runtime, self.recorder, rng)
        self._engines = cycle(setup.file.radio.engines)
        common = (setup.layers, self.recorder, rng)
        rbc_type = setup.declaration.type
        self.cbis = {
            name: Cbi(
                runtime,
                setup.link_settings(name, End.PEER),
                *common,
                self.world,
                setup.line.cbis[name],
                rbc_type,
            )
            for name in setup.cbis
        }
        self.tsrs = Tsrs(runtime, setup.link_settings(TSRS, End.PEER), *common)
        self.ctc = Ctc(runtime, setup.link_settings(CTC, End.PEER), *common, time_now)
        self.neighbours = {
            name: Neighbour(
                runtime,
                setup.link_settings(name, End.PEER),
                self.recorder,
                rng,
                self.world,
                setup.line.rbcs[name],
                setup.line.rbcs[setup.rbc],
                setup.declaration,
                setup.train_key,
            )
            for name in setup.neighbours
        }
        self.ground_peers: list[GroundPeer[Any]] = [
            *self.cbis.values(),
            *self.neighbours.values(),
            self.tsrs,
            self.ctc,
        ]
        for peer in self.ground_peers:
            if setup.file.standby == "on_demand":
                peer.link.use({MAIN})
            try:
                peer.link.start()
            except OSError as error:
                raise InputError(f"the {peer.name} cannot listen for the RBC: {error.strerror}") from None
        self.csm: Csm | None = None
        self.csm_problem: str | None = None
        """Why its port did not open. That spoils the scenarios on CSM, and no others."""
        if line := setup.file.csm:
            try:
                port = runtime.open_serial(line.port, line.baud_rate)
            except OSError as error:
                self.csm_problem = f"CSM's port {line.port} cannot be opened: {error.strerror or error}"
            else:
                self.csm = Csm(runtime, port, setup.layers, self.recorder)

    def wait(self, condition: Callable[[], object], answers: float = 1) -> bool:
        """The time that modems take to dial or hang up does not count."""
        runtime, bearer, limit_s = self.runtime, self.bearer, answers * self.patience_s
        began_s = counted_from_s = runtime.now()
        left_s = limit_s
        while not runtime.run_until(condition, left_s):
            if bearer.busy:
                runtime.run_until(lambda: condition() or not bearer.busy, LONGEST_DIALLING_S)
            if (
                bearer.free_since_s <= counted_from_s
                or runtime.now() > began_s + limit_s + LONGEST_DIALLING_S
            ):
                return bool(condition())
            counted_from_s = bearer.free_since_s
            left_s = counted_from_s + limit_s - runtime.now()
        return True

    def await_delivery(self) -> None:
        """On a slow bearer, a stimulus on the ground could overtake one that a train sent before it."""
        if not self.bearer.delivered:
            self.runtime.run_until(lambda: self.bearer.delivered, self.setup.file.radio.allowance_s)

    def await_bearer(self) -> None:
        if self.bearer.busy:
            self.runtime.run_until(lambda: not self.bearer.busy, LONGEST_DIALLING_S)

    def next_engine(self) -> int:
        """They take turns, so that one scenario's leftovers do not fall on the next."""
        return next(self._engines)

    def add_train(
        self, name: str, settings: RadioSettings, front: Position, direction: Direction, rng: Random
    ) -> Train:
        data = TrainData(f"{rng.randrange(1, 100)}{settings.engine % 1000:03}", self.train_length_m)
        body = Body(self.world, front, direction, data.length_m)
        accuracy = Accuracy(error=rng.uniform(-LARGEST_ODOMETRY_ERROR, LARGEST_ODOMETRY_ERROR))
        unit = OnBoardUnit(name, self.runtime, body, settings, data, accuracy, self.recorder, self._rng)
        # A scenario says when a train calls again, and when its driver confirms that the track is free.
        unit.session.redials = False
        train = Train(self.runtime, unit)
        train.driver.confirms_track_free = False
        self.trains.append(train)
        return train

    def add_train_off_track(self, name: str, engine: int, rng: Random) -> Train:
        """A train that occupies nothing and does not know where it is."""
        somewhere = self.setup.line.segments[0]
        train = self.add_train(
            name, self.radio_settings(engine), somewhere.path.end, somewhere.direction, rng
        )
        train.unit.body.remove()
        train.unit.odometry.forget()
        return train

    def radio_settings(self, engine: int) -> RadioSettings:
        setup = self.setup
        others = {each.area.identity: each.radio_address for each in self.neighbours.values()}
        return RadioSettings(
            engine,
            setup.train_key(engine),
            setup.rbc_identity,
            setup.radio_address,
            others,
            self.bearer.connect,
        )

    def report_track(self) -> None:
        """Wait until every CBI has had its turn to report the track as it now is."""
        self.world.changed()
        cbis = self.cbis.values()
        longest_cycle_s = max(cbi.link.settings.sai.cycle_s for cbi in cbis)
        self.runtime.run_until(
            lambda: all(cbi.up_to_date or not cbi.link.up for cbi in cbis), longest_cycle_s + self.patience_s
        )

    def restart(self, self_test_passes: bool = True) -> None:
        """Returns once every link has dropped. These losses are no cause for doubt."""
        were_up = [(peer, len(peer.losses)) for peer in self.ground_peers if peer.link.up]
        self.out_of_service = not self_test_passes
        self.recorder.note("bench", "restarts the RBC" + ("" if self_test_passes else " with a fault"))
        self.device.restart(self_test_passes)
        dropped = self.runtime.run_until(
            lambda: all(len(peer.losses) > earlier for peer, earlier in were_up),
            self.setup.declaration.startup_s,
        )
        for peer, earlier in were_up:
            del peer.losses[earlier:]
        if not dropped:
            raise Inconclusive("a link stayed up, so the RBC cannot have restarted")

    def links_down(self) -> Iterator[str]:
        for peer in self.ground_peers:
            if not peer.link.up:
                yield f"the link to {peer.name} is down ({peer.link.last_release or 'not yet connected'})"

    def unrest(self) -> Iterator[str]:
        """Why a scenario could not begin now."""
        if self.flood:
            yield f"the RBC floods {self.flood}"
        yield from self.links_down()
        if trouble := self.bearer.unrest():
            yield trouble
        for peer in self.ground_peers:
            yield from peer.unrest()
        if not all(cbi.up_to_date for cbi in self.cbis.values()):
            yield "a CBI has yet to report"
        if not self.tsrs.in_step or self.tsrs.in_force:
            yield f"the RBC's speed restrictions are not initialised and empty ({self.tsrs.rbc_status})"
        if self.ctc.rbc_status is None:
            yield "the RBC has told CTC nothing"
        elif self.ctc.rbc_status.registered:
            yield f"the RBC still lists trains {', '.join(map(str, self.ctc.rbc_status.registered))}"

    def forget_history(self) -> None:
        for peer in self.ground_peers:
            peer.forget_history()
        self.bearer.forget_history()
        self.recorder.trace.unreadable.clear()

    def revive(self) -> None:
        """Put back what was taken off for a flood or has failed, to see whether that has passed."""
        self.flood = None
        self.bearer.revive()
        for peer in self.ground_peers:
            peer.reconnect()

    def _stem(self, name: str) -> None:
        self.flood = name
        self.recorder.note("bench", f"takes {name} off, as the RBC floods it")
        ends: list[Callable[[], None]] = [peer.disconnect for peer in self.ground_peers if peer.name == name]
        if self.csm and name == self.csm.name:
            ends.append(self.csm.unplug)
        elif not ends:
            ends += [each.radio.hang_up for train in self.trains for each in train.unit.contacts]
            ends += [caller.close for caller in self.bare_callers]
        for end in ends:
            self.runtime.call_later(0, end)

    def close(self) -> None:
        for peer in self.ground_peers:
            peer.link.stop()
        self.runtime.close()


def _bearer_for(setup: Setup, runtime: Runtime, recorder: TraceRecorder, rng: Random) -> Bearer:
    radio = setup.file.radio
    if (serial := radio.serial) is None:
        return Bearer(runtime, setup.radio_address, radio.bind, radio.impairment, recorder, rng)
    lines = []
    for port in serial.ports:
        try:
            lines.append((port, runtime.open_serial(port, serial.baud_rate)))
        except OSError as error:
            raise InputError(f"the modem's port {port} cannot be opened: {error.strerror or error}") from None
    return SerialBearer(
        runtime, setup.radio_address, lines, serial.dialling, serial.hdlc, radio.impairment, recorder, rng
    )
