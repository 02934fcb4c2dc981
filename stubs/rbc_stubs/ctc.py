"""Emulated traffic control: the railway's clock, the train table and the dispatcher's commands."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from random import Random

from rbc_core.links import LinkSettings
from rbc_core.runtime.base import Runtime
from rbc_core.wire.ground.ctc import (
    ClockTime,
    CommandFeedback,
    CommandResult,
    CtcMessage,
    LiftStop,
    RbcStatus,
    StopTrain,
    TextForDriver,
    TrainChange,
    TrainEvent,
    TrainReport,
)
from rbc_core.wire.ground.layers import ApplicationLayers, End
from rbc_stubs.ground_peer import GroundPeer
from rbc_stubs.recording import Recorder

CLOCK_PERIOD_S = 1.0


@dataclass
class TrainEntry:
    running_number: int
    shunting: bool = False
    report: TrainReport | None = None


class Ctc(GroundPeer[CtcMessage]):
    def __init__(
        self,
        runtime: Runtime,
        settings: LinkSettings,
        layers: ApplicationLayers,
        recorder: Recorder,
        rng: Random,
        time_now: datetime,
    ) -> None:
        super().__init__("CTC", runtime, settings, partial(layers.ctc, End.PEER), recorder, rng)
        self.trains: dict[int, TrainEntry] = {}
        self.rbc_status: RbcStatus | None = None
        self.results: dict[int, CommandResult] = {}
        self.unanswered: set[int] = set()
        self.stopped: list[int] = []
        """Until the RBC confirms that the stop is lifted: a command may be lost or spoilt."""
        self.last_command = 0
        self.clock_shift = timedelta()
        self._lifting: dict[int, int] = {}
        self._epoch = time_now - timedelta(seconds=runtime.now())
        self._next_clock_s = 0.0

    def time_at(self, at_s: float) -> datetime:
        return self._epoch + self.clock_shift + timedelta(seconds=at_s)

    def stop_train(self, engine: int) -> int:
        self._lifting.pop(engine, None)
        if engine not in self.stopped:
            self.stopped.append(engine)
        self.send(StopTrain(self._next_command(), engine))
        return self.last_command

    def lift_stop(self, engine: int) -> int:
        self._lifting[engine] = self._next_command()
        self.send(LiftStop(self.last_command, engine))
        return self.last_command

    def send_text(self, engine: int, text: str) -> int:
        self.send(TextForDriver(self._next_command(), engine, text))
        return self.last_command

    def come_to_rest(self) -> None:
        super().come_to_rest()
        self.clock_shift = timedelta()
        for engine in self.stopped:
            self.lift_stop(engine)
        self.stopped = []

    def forget_history(self) -> None:
        super().forget_history()
        self.results.clear()
        self.unanswered.clear()

    def _next_command(self) -> int:
        self.last_command = self.last_command % 0xFFFF + 1
        self.unanswered.add(self.last_command)
        return self.last_command

    def _on_link_change(self) -> None:
        self.rbc_status = None
        self._next_clock_s = 0.0

    def _on_cycle(self) -> None:
        now = self._runtime.now()
        if now >= self._next_clock_s:
            self._next_clock_s = now + CLOCK_PERIOD_S - self.link.settings.sai.cycle_s / 2
            self.send(ClockTime(self.time_at(now)))

    def _on_message(self, message: CtcMessage) -> None:
        match message:
            case RbcStatus():
                self.rbc_status = message
                self.trains = {
                    engine: self.trains[engine] for engine in message.registered if engine in self.trains
                }
            case TrainEvent(change=TrainChange.REGISTERED):
                self.trains[message.engine] = TrainEntry(message.running_number)
            case TrainEvent(change=TrainChange.DEREGISTERED):
                self.trains.pop(message.engine, None)
            case TrainEvent(change=TrainChange.SHUNTING) if message.engine in self.trains:
                self.trains[message.engine].shunting = True
            case TrainReport() if message.engine in self.trains:
                self.trains[message.engine].report = message
            case CommandFeedback():
                self.results[message.command] = message.result
                self.unanswered.discard(message.command)
                if message.result is CommandResult.DONE:
                    self.stopped = [
                        engine for engine in self.stopped if self._lifting.get(engine) != message.command
                    ]
