"""Faults in what the RBC makes of a CBI's states and of its silence (7.2)."""

from dataclasses import replace

from rbc_core.alarms import AlarmKind
from rbc_core.line import Segment
from rbc_core.wire.ground.cbi import Aspect, CbiMessage, RawStates, RouteState
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference import messages
from rbc_reference.authorities import Authorities
from rbc_reference.conditions import Conditions
from rbc_reference.interlockings import Interlockings
from rbc_reference.location import Leg
from rbc_reference.maintenance import Maintenance
from rbc_reference.outbox import Outbox
from rbc_reference.supervision import Supervision
from rbc_reference.train import Dispatch, Train


@defect("block-states-read-once", "7.2.2.1 7.2.2.2")
class BlockStatesReadOnce(Interlockings):
    """Block sections keep the state that the CBI's first message gave them."""

    def receive(self, cbi: str, message: CbiMessage) -> None:
        known = self.states.get(cbi)
        if isinstance(message, RawStates):
            if isinstance(known, RawStates):
                message = replace(message, blocks_occupied=known.blocks_occupied)
        elif known and not isinstance(known, RawStates):
            message = replace(message, sections=known.sections)
        super().receive(cbi, message)


@defect("lost-cbi-never-returns", "7.2.2.1 7.2.2.2")
class LostCbiNeverReturns(Interlockings):
    """A CBI that has once timed out is not listened to again until a restart."""

    def clear(self) -> None:
        super().clear()
        self.given_up: set[str] = set()

    def lose(self, cbi: str) -> None:
        super().lose(cbi)
        self.given_up.add(cbi)

    def receive(self, cbi: str, message: CbiMessage) -> None:
        if cbi not in self.given_up:
            super().receive(cbi, message)


@defect("cbi-not-told-of-trains", "7.2.2.3", only="A")
class CbiNotToldOfTrains(Interlockings):
    """No train information goes to a CBI."""

    def inform(self, train: Train) -> None:
        pass


class _OtherTimeout(Interlockings):
    factor = 1.0

    def install(self) -> None:
        super().install()
        timeout_s = self.declared.cbi_timeout_s * self.factor
        self.declared = self.declared.model_copy(update={"cbi_timeout_s": timeout_s})


@defect("cbi-timeout-early", "7.2.3.1 7.2.3.2")
class CbiTimeoutEarly(_OtherTimeout):
    """A silent CBI counts as lost a fifth too early."""

    factor = EARLY


@defect("cbi-timeout-late", "7.2.3.1 7.2.3.2")
class CbiTimeoutLate(_OtherTimeout):
    """A silent CBI counts as lost a fifth too late."""

    factor = LATE


@defect("cbi-loss-without-alarm", "7.2.3.1 7.2.3.2")
class CbiLossWithoutAlarm(Maintenance):
    """Trains are silenced when a CBI is lost, but the maintenance unit shows nothing."""

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        if kind is not AlarmKind.CBI_LOST:
            super().alarm(kind, subject, text)


@defect("life-signs-despite-cbi-loss", "7.2.3.1 7.2.3.2", service="F1", should="7.2.3.1")
class LifeSignsDespiteCbiLoss(Outbox):
    """Trains in a lost CBI's area still get life signs, so they keep their MA."""

    def next_topic(self, train: Train) -> str | None:
        if self.rbc.interlockings.is_blind_to(train) and "life sign" in train.queue:
            return "life sign"
        return super().next_topic(train)


@defect("requests-answered-despite-cbi-loss", "7.2.3.1 7.2.3.2", should="7.2.3.1")
class RequestsAnsweredDespiteCbiLoss(Authorities):
    """A train in a lost CBI's area gets nothing unasked, but each MA request is answered with a life sign."""

    def on_request(self, train: Train) -> None:
        super().on_request(train)
        if self.rbc.interlockings.is_blind_to(train):
            self.rbc.outbox.send(train, "life sign", Dispatch(messages.general, False, None))


@defect("cbi-loss-silences-only-trains-inside", "7.2.3.1 7.2.3.2", service="F1", should="7.2.3.1")
class CbiLossSilencesOnlyTrainsInside(Interlockings):
    """A train whose MA only reaches into a lost CBI's area is still served."""

    def is_blind_to(self, train: Train) -> bool:
        return any(leg.segment.cbi not in self.states for leg in train.legs_reached[-1:])


@defect("cbi-loss-silences-every-train", "7.2.3.1 7.2.3.2", service="F1", should="7.2.3.1")
class CbiLossSilencesEveryTrain(Interlockings):
    """The loss of one CBI silences every train that has an MA, wherever it is."""

    def is_blind_to(self, train: Train) -> bool:
        return bool(train.legs) and len(self.states) < len(self.rbc.installation.cbi_links)


@defect("any-open-aspect-agrees", "7.2.3.3", only="B")
class AnyOpenAspectAgrees(Conditions):
    """Proceed and call-on are not told apart when a route's signal is checked."""

    def signal_agrees(self, route: Segment) -> bool:
        raw = self.rbc.interlockings.raw_states(route.cbi)
        return raw is not None and raw.signals.get(route.signal or "") is not Aspect.STOP


@defect("call-on-route-not-proved", "7.2.3.3 7.2.3.4", only="B")
class CallOnRouteNotProved(Conditions):
    """A call-on route is excused the checks of its signal and points along with that of its circuits."""

    def route_is_proved(self, route: Segment) -> bool:
        return self.is_call_on(route) or super().route_is_proved(route)


@defect("first-points-skipped", "7.2.3.4", only="B")
class FirstPointsSkipped(Conditions):
    """The check of a route's points begins with the second set."""

    def points_agree(self, route: Segment) -> bool:
        return super().points_agree(replace(route, points=dict(list(route.points.items())[1:])))


@defect("last-circuit-skipped", "7.2.3.5", only="B")
class LastCircuitSkipped(Conditions):
    """The check of a route's track circuits leaves out the last."""

    def occupied_circuits(self, route: Segment) -> list[str]:
        return [circuit for circuit in super().occupied_circuits(route) if circuit != route.circuits[-1]]


@defect("route-proved-only-when-granted", "7.2.3.3 7.2.3.4 7.2.3.5", only="B")
class RouteProvedOnlyWhenGranted(Supervision):
    """A route's elements are checked when the MA is extended over it, and not again."""

    def is_still_clear(self, train: Train, leg: Leg) -> bool:
        is_set = leg.segment.is_route and self.rbc.conditions.route_is_set(leg.segment)
        return is_set or super().is_still_clear(train, leg)


@defect("route-proved-only-on-change", "7.2.3.3 7.2.3.4", only="B")
class RouteProvedOnlyOnChange(Conditions):
    """A signal or points that disagree bar a route only if they have agreed with it before."""

    def install(self) -> None:
        super().install()
        self.agreed: set[str] = set()

    def route_is_proved(self, route: Segment) -> bool:
        if self.signal_agrees(route) and self.points_agree(route):
            self.agreed.add(route.id)
        return super().route_is_proved(route) if route.id in self.agreed else self.circuits_are_free(route)


@defect("set-route-latched", "7.2.2.1 7.2.2.2")
class SetRouteLatched(Interlockings):
    """A route that was once reported as set stays so, with its signal, until a train uses it."""

    def receive(self, cbi: str, message: CbiMessage) -> None:
        if known := self.states.get(cbi):
            held = {
                id: state
                for id, state in known.routes.items()
                if state is RouteState.NORMAL and message.routes.get(id) is not RouteState.IN_USE
            }
            if isinstance(known, RawStates) and isinstance(message, RawStates):
                signals = {self.line.routes[id].signal for id in held}
                aspects = {id: aspect for id, aspect in known.signals.items() if id in signals}
                message = replace(message, signals={**message.signals, **aspects})
            message = replace(message, routes={**message.routes, **held})
        super().receive(cbi, message)


@defect("circuit-states-unread", "7.2.2.2", only="B")
class CircuitStatesUnread(Interlockings):
    """What the CBI says of a station's track circuits is not read, and all count as free."""

    def receive(self, cbi: str, message: CbiMessage) -> None:
        if isinstance(message, RawStates):
            message = replace(message, circuits_occupied=dict.fromkeys(message.circuits_occupied, False))
        super().receive(cbi, message)


@defect("cbi-pause-ends-sessions", "7.2.3.1 7.2.3.2")
class CbiPauseEndsSessions(_OtherTimeout):
    """After half its time-out a CBI is given up, and the trains in its area lose their sessions."""

    factor = 0.5

    def lose(self, cbi: str) -> None:
        super().lose(cbi)
        for train in self.rbc.registration.registered:
            if self.is_blind_to(train):
                self.rbc.sessions.order_end(train)


@defect("own-passage-taken-for-contradiction", "7.2.3.3 7.2.3.5", only="B")
class OwnPassageTakenForContradiction(Supervision):
    """A route counts as failed when the train itself occupies it and puts its signal back."""

    def has_failed(self, leg: Leg) -> bool:
        return (leg.segment.is_route and self.is_taken(leg.segment, leg.call_on)) or super().has_failed(leg)
