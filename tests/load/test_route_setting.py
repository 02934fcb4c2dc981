"""CTC's rules for setting routes."""

from pathlib import Path

import pytest

from rbc_core.line import SegmentKind, load_line
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.ground.cbi import RouteState
from rbc_stubs.interlocking import Interlocking
from rbc_stubs.route_setting import Booking, RouteSetting
from rbc_stubs.world import World

LINE = load_line(Path(__file__).parents[1] / "line" / "small.toml")
RECEPTIONS = [each for each in LINE.routes.values() if each.kind is SegmentKind.RECEPTION]
FIRST = RECEPTIONS[0]
RIVAL = next(each for each in RECEPTIONS[1:] if each.signal == FIRST.signal)


class Station:
    def __init__(self, *bookings):
        self.runtime = VirtualRuntime()
        self.world = World(LINE, self.runtime)
        self.cbi = Interlocking(self.runtime, self.world)
        self.ctc = RouteSetting({FIRST.cbi: self.cbi}, [bookings])
        self.runtime.call_every(1, lambda: self.ctc.work(self.runtime.now()))

    def locked_after(self, seconds):
        self.runtime.run_for(seconds)
        return [each for each in (FIRST, RIVAL) if self.cbi.state(each.id) is RouteState.NORMAL]


@pytest.mark.parametrize(
    ("sections", "planned_s", "is_set"),
    [(16, 600, False), (15, 600, True), (16, 550, True), (None, 0, False)],
)
def test_it_begins_15_sections_or_9_minutes_ahead(sections, planned_s, is_set):
    assert Station(Booking("a", FIRST, planned_s, lambda: sections)).locked_after(20) == [FIRST] * is_set


def test_a_rival_waits_for_its_turn_and_6_s_more_and_nothing_is_set_twice():
    away = [None]
    station = Station(Booking("a", FIRST, 0, lambda: away[0]), Booking("b", RIVAL, 0, lambda: 1))
    assert station.locked_after(100) == []
    away[0] = 1
    assert station.locked_after(100) == [FIRST]
    station.cbi.cancel(FIRST.id)
    station.runtime.run_for(6)
    assert station.cbi.is_clear(RIVAL)
    assert station.locked_after(5) == [RIVAL]
    station.cbi.cancel(RIVAL.id)
    assert station.locked_after(100) == []
    assert station.ctc.alarms == []


def test_a_route_that_will_not_set_raises_one_alarm_after_45_s():
    station = Station(Booking("a", FIRST, 0, lambda: 1))
    station.world.undetected_points.update(FIRST.points)
    station.runtime.run_for(50)
    assert station.ctc.alarms == []
    station.runtime.run_for(100)
    assert station.ctc.alarms == [f"route {FIRST.id} for a was not set within 45 s"]
