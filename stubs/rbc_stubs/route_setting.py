"""CTC's automatic route setting: each route when its train is near, in the order of the timetable."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from rbc_core.line import Segment
from rbc_core.wire.ground.cbi import RouteState
from rbc_stubs.interlocking import Interlocking, RouteRefused

SECTIONS_AHEAD, TIME_AHEAD_S = 15, 9 * 60.0
AFTER_CLEARING_S = 6.0
ALARM_AFTER_S = 45.0


@dataclass(eq=False)
class Booking:
    """One route for one train."""

    train: str
    route: Segment
    planned_s: float
    sections_away: Callable[[], int | None]
    """None while the train is not under way."""
    after: "Booking | None" = None
    """The train's route before this one."""
    is_set: bool = False
    clear_since_s: float | None = None
    ordered_s: float | None = None
    is_locked: bool = False
    alarmed: bool = False


class RouteSetting:
    """It never cancels a route, and does not set one again that someone else has cancelled."""

    def __init__(
        self, interlockings: Mapping[str, Interlocking], queues: Iterable[Iterable[Booking]]
    ) -> None:
        """Each queue has the bookings that conflict with each other, in the order of the timetable."""
        self._interlockings = interlockings
        self._queues = [deque(each) for each in queues]
        self.routes_set = 0
        self.alarms: list[str] = []

    def work(self, now_s: float) -> None:
        for queue in self._queues:
            if queue and self._is_done_with(queue[0], now_s):
                queue.popleft()

    def _is_done_with(self, booking: Booking, now_s: float) -> bool:
        interlocking, route = self._interlockings[booking.route.cbi or ""], booking.route
        if not booking.is_locked:
            if not interlocking.is_clear(route):
                booking.clear_since_s = None
            elif booking.clear_since_s is None:
                booking.clear_since_s = now_s
            if _is_due(booking, now_s):
                booking.ordered_s = now_s if booking.ordered_s is None else booking.ordered_s
                with suppress(RouteRefused):
                    interlocking.set_route(route)
                    booking.is_locked = True
        if booking.is_locked and interlocking.state(route.id) is not RouteState.NOT_SET:
            booking.is_set = True
            self.routes_set += interlocking.state(route.id) is RouteState.NORMAL
        elif (
            booking.ordered_s is not None
            and now_s - booking.ordered_s > ALARM_AFTER_S
            and not booking.alarmed
        ):
            booking.alarmed = True
            self.alarms.append(f"route {route.id} for {booking.train} was not set within {ALARM_AFTER_S:g} s")
        return booking.is_set


def _is_due(booking: Booking, now_s: float) -> bool:
    if booking.clear_since_s is None or now_s - booking.clear_since_s < AFTER_CLEARING_S:
        return False
    if (away := booking.sections_away()) is None or (booking.after and not booking.after.is_set):
        return False
    return away <= SECTIONS_AHEAD or booking.planned_s - now_s <= TIME_AHEAD_S
