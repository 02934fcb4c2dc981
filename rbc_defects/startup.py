"""Faults in start-up (6.1)."""

from dataclasses import replace
from datetime import datetime

from rbc_core.wire.ground import ctc
from rbc_core.wire.ground.cbi import Aspect, CbiMessage, RawStates, RouteState
from rbc_defects.defect import defect
from rbc_reference.interlockings import Interlockings
from rbc_reference.restrictions import Restrictions
from rbc_reference.sessions import Sessions
from rbc_reference.startup import Startup
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Dispatch, StopCause, Train


@defect("self-test-ignored", "6.1.1")
class SelfTestIgnored(Startup):
    """A failed self-test raises its alarm, but the RBC goes into service all the same."""

    def fail_self_test(self) -> None:
        super().fail_self_test()
        self.enter_service()


@defect("self-test-misread-at-restart", "6.1.1")
class SelfTestMisreadAtRestart(Startup):
    """At a restart the self-test's result is read the wrong way round: only a faulty RBC serves trains."""

    has_run = False

    def begin(self, self_test_passes: bool) -> None:
        super().begin(not self_test_passes if self.has_run else self_test_passes)
        self.has_run = True

    def fail_self_test(self) -> None:
        """Out of service, this RBC keeps its ground links and takes no calls."""
        super().fail_self_test()
        for function in self.rbc.functions:
            if function is not self.rbc.connections:
                function.start()


@defect("routes-survive-restart", "6.1.2a 6.1.3a")
class RoutesSurviveRestart(Interlockings):
    """A route that was set before a restart counts as set until the CBI next sets or fails it."""

    left_over: tuple[str, ...] = ()

    def clear(self) -> None:
        states = [each for state in self.states.values() for each in state.routes.items()]
        self.left_over = tuple(route for route, state in states if state is RouteState.NORMAL)
        self.before = dict(self.states)
        super().clear()

    def start(self) -> None:
        super().start()
        self.states.update(self.before)

    def receive(self, cbi: str, message: CbiMessage) -> None:
        unset = RouteState.NOT_SET
        self.left_over = tuple(each for each in self.left_over if message.routes.get(each, unset) is unset)
        for route in (self.line.routes[each] for each in self.left_over if each in message.routes):
            message = replace(message, routes={**message.routes, route.id: RouteState.NORMAL})
            if isinstance(message, RawStates):
                signals = {**message.signals, route.signal or "": Aspect.PROCEED}
                message = replace(message, signals=signals, points={**message.points, **route.points})
        super().receive(cbi, message)


@defect("disasters-survive-restart", "6.1.2a 6.1.3a")
class DisastersSurviveRestart(Interlockings):
    """A disaster area that was active before a restart stays active until the CBI next activates it."""

    left_over: tuple[str, ...] = ()

    def clear(self) -> None:
        self.left_over = tuple(self.rbc.disasters.active)
        super().clear()

    def receive(self, cbi: str, message: CbiMessage) -> None:
        reported = message.disasters_active
        self.left_over = tuple(area for area in self.left_over if not reported.get(area))
        states = {area: active or area in self.left_over for area, active in reported.items()}
        super().receive(cbi, replace(message, disasters_active=states))


@defect("trains-survive-restart", "6.1.2b 6.1.3c")
class TrainsSurviveRestart(Sessions):
    """Trains keep their registration and their authority over a restart."""

    def clear(self) -> None:
        for train in self.trains.values():
            train.sending, train.in_contact, train.expiry = False, False, None
            self.restart_expiry(train)


@defect("ctc-stop-survives-restart", "6.1.2d 6.1.3e")
class CtcStopSurvivesRestart(TrafficControl):
    """CTC's emergency stop is remembered over a restart, and hits the train when it registers again."""

    left_over: tuple[int, ...] = ()

    def clear(self) -> None:
        super().clear()
        self.left_over = tuple(
            train.engine
            for train in self.rbc.registration.registered
            if any(stop.cause is StopCause.DISPATCHER for stop in train.stops)
        )

    def announce(self, change: ctc.TrainChange, train: Train) -> None:
        super().announce(change, train)
        if change is ctc.TrainChange.REGISTERED and train.engine in self.left_over:
            self.left_over = tuple(engine for engine in self.left_over if engine != train.engine)
            self.rbc.emergency.stop_unconditionally(train, StopCause.DISPATCHER)


@defect("ctc-text-survives-restart", "6.1.2d 6.1.3e")
class CtcTextSurvivesRestart(TrafficControl):
    """A text that was not acknowledged before a restart is sent when the train registers again."""

    def install(self) -> None:
        super().install()
        self.texts_left_over: dict[int, dict[str, Dispatch]] = {}

    def clear(self) -> None:
        super().clear()
        self.texts_left_over = {
            train.engine: {
                topic: each for topic, each in train.unacknowledged.items() if topic.startswith("text ")
            }
            for train in self.rbc.registration.registered
        }

    def announce(self, change: ctc.TrainChange, train: Train) -> None:
        super().announce(change, train)
        if change is ctc.TrainChange.REGISTERED:
            train.queue.update(self.texts_left_over.pop(train.engine, {}))


@defect("kept-tsrs-used-at-once", "6.1.4", only="A")
class KeptTsrsUsedAtOnce(Restrictions):
    """An RBC that has kept TSRs over a restart gives them to trains before the TSRS has checked them."""

    def clear(self) -> None:
        super().clear()
        self.initialised = bool(self.in_force)


@defect("kept-tsrs-unchecked", "6.1.4", only="A")
class KeptTsrsUnchecked(Restrictions):
    """TSRs kept over a restart stay in force even if the TSRS no longer lists them."""

    def drop_unlisted(self, numbers: tuple[int, ...]) -> None:
        pass


@defect("tsrs-survive-restart", "6.1.3b", only="B")
class TsrsSurviveRestart(Restrictions):
    """TSRs are not erased at start-up, and stay in force after initialisation."""

    def clear(self) -> None:
        kept = dict(self.in_force)
        super().clear()
        self.in_force = kept

    def drop_unlisted(self, numbers: tuple[int, ...]) -> None:
        pass


@defect("initialisation-survives-restart", "6.1.5")
class InitialisationSurvivesRestart(Restrictions):
    """After a restart the RBC still counts as initialised, and does not wait for the TSRS."""

    def clear(self) -> None:
        initialised = self.initialised
        super().clear()
        self.initialised = initialised


@defect("clock-never-set", "6.1.6 7.6.2.2")
class ClockNeverSet(TrafficControl):
    """CTC's time is ignored."""

    def set_clock(self, time: datetime) -> None:
        pass


@defect("clock-set-late", "6.1.6")
class ClockSetLate(TrafficControl):
    """The clock follows CTC only after twice the declared time."""

    first_heard: float | None = None

    def clear(self) -> None:
        super().clear()
        self.first_heard = None

    def set_clock(self, time: datetime) -> None:
        now = self.rbc.timers.now()
        self.first_heard = now if self.first_heard is None else self.first_heard
        if now - self.first_heard >= 2 * self.declared.clock_sync_s:
            super().set_clock(time)
