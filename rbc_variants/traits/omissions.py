"""Doing without what is optional, reserved or only recommended."""

import math

from rbc_core.alarms import AlarmKind
from rbc_core.declaration import OPTIONS
from rbc_core.line import Path
from rbc_core.maintenance.log import Grade
from rbc_core.wire.radio import BetweenRbcs, Message, Packet
from rbc_reference.description import Description, Entry, Scope
from rbc_reference.disasters import Disasters
from rbc_reference.handover.handing_over import HandingOver, Handover
from rbc_reference.handover.route_requests import RouteRequests
from rbc_reference.interlockings import Interlockings
from rbc_reference.location import Location
from rbc_reference.maintenance import Maintenance
from rbc_reference.monitoring import Monitoring
from rbc_reference.outbox import Outbox
from rbc_reference.sessions import Sessions
from rbc_reference.shunting import Shunting
from rbc_reference.train import Dispatch, Train
from rbc_variants.trait import add_trait, trait

OPTIONAL_ALARMS = (
    AlarmKind.INVALID_MESSAGE,
    AlarmKind.HANDOVER_FAILED,
    AlarmKind.HALF_LOST,
    AlarmKind.CONNECTION_LOST,
    AlarmKind.SELF_TEST_FAILED,
)
OPTIONAL_EVENTS = ("connected", "disconnected", "key_changed", "key_access_refused")

add_trait(
    "no-options",
    "It has none of the optional functions. For Type A those include disaster alarms (7.2.2.1).",
    lacks=tuple(OPTIONS),
    deviations=("7.2.2.1",),
)


class NoDisasterText(Disasters):
    def warn(self, train: Train, path: Path) -> None:
        pass


@trait("no-advisory-texts", also=(NoDisasterText,), only="A", deviations=("6.3.2.4b", "6.10.9"))
class NoTextOutsideArea(Sessions):
    """The driver is told neither of being outside its area nor of a disaster (6.3.2.4b, 6.10.9)."""

    def order_end(self, train: Train, text: str | None = None) -> None:
        super().order_end(train)


@trait("cbi-not-informed", only="A", deviations=("7.2.2.3",))
class CbiNotInformed(Interlockings):
    """It tells the CBIs nothing of trains (7.2.2.3)."""

    def inform(self, train: Train) -> None:
        pass


@trait("csm-not-watched", only="B", deviations=("7.7.3.1",))
class CsmNotWatched(Monitoring):
    """It raises no alarm for a silent CSM (7.7.3.1)."""

    def lose(self) -> None:
        self.up = False


@trait("order-left-to-balises", lacks=("transition_order",))
class NoTransitionOrder(RouteRequests):
    """It sends no packet 131, so the train takes the order to change RBC from the balises (6.6.4)."""

    def orders(self, train: Train, location: Location, origin_m: int) -> list[Packet]:
        return []


@trait("no-linking", lacks=("full_linking",))
class NoLinking(Description):
    """Authorities and route information have no linking."""

    def links(self, scope: Scope) -> list[Entry]:
        return []


class RepeatsOnNewCall(Sessions):
    def on_disconnected(self, engine: int) -> None:
        train = self.trains[engine]
        train.queue = train.unacknowledged | train.queue
        super().on_disconnected(engine)


@trait("never-repeats", also=(RepeatsOnNewCall,), lacks=("repeats_to_trains",))
class NeverRepeats(Outbox):
    """A message that a train has not acknowledged is sent again only on a new connection."""

    def send(self, train: Train, topic: str, dispatch: Dispatch) -> None:
        super().send(train, topic, dispatch)
        dispatch.sent_at = math.inf


@trait("no-fault-alarms", lacks=("fault_alarms", "event_log"))
class NoOptionalDiagnostics(Maintenance):
    """It raises only the alarms that a clause demands, and logs no event for a call or a key."""

    def alarm(self, kind: AlarmKind, subject: str, text: str) -> None:
        if kind not in OPTIONAL_ALARMS:
            super().alarm(kind, subject, text)

    def event(self, code: str, source: str, text: str, grade: Grade = Grade.INFO) -> None:
        if code not in OPTIONAL_EVENTS:
            super().event(code, source, text, grade)


@trait("fewer-handover-messages", lacks=("subset_039",))
class FewerHandoverMessages(HandingOver):
    """It passes on no new train data, and ignores a request to confirm route information."""

    def on_train_data(self, train: Train) -> None:
        pass

    def receive(self, handover: Handover, message: Message) -> None:
        if message.nid == BetweenRbcs.ROUTE_INFO_CONFIRMATION_REQUEST:
            self.rbc.neighbours.acknowledge(handover, message)
        else:
            super().receive(handover, message)


@trait("refuses-shunting", lacks=("shunting",))
class RefusesShunting(Shunting):
    """It refuses every request to shunt: 6.9.1 grants no right."""

    def may_shunt(self, train: Train) -> bool:
        return False
