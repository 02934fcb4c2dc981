"""A train runs over each kind of route, in both directions, and the CBI always sees it before it reports."""

from itertools import accumulate

import pytest

from rbc_core.line import SegmentKind
from rbc_core.wire.ground.cbi import RouteState
from tests.reference.rig import Rig, line
from tests.reference.scripted_train import LENGTH_M, ScriptedTrain

RECEPTIONS = [
    route.id
    for route in line().routes.values()
    if route.station == "SX" and route.kind is SegmentKind.RECEPTION
]


class TrainOnPath(ScriptedTrain):
    """Its places are offsets of a path."""

    def __init__(self, rig, path, at_m):
        self.path = path
        super().__init__(rig, 1, at_m, path.direction)

    def place(self, at_m):
        self.at_m = at_m
        self.group_m, self.group = self.rig.line.groups_on(self.path.slice(0, at_m))[-1]
        self.lrbg = self.group.nid_lrbg

    def nominal_m(self):
        return (self.at_m - self.group_m) * self.direction * self.group.nominal

    def metres(self, message, distance_m):
        group = self.rig.line.group(message["NID_LRBG"])
        q_dir = message.packets[0]["Q_DIR"] if message.packets else message["Q_DIR"]
        assert q_dir == (group.nominal is self.direction)
        shift_m = message.metres("D_REF") if "D_REF" in message else 0
        return self.path.offset_of(group.position) + (shift_m if q_dir else -shift_m) + distance_m

    def is_past(self, at_m):
        return self.at_m - at_m > 10


@pytest.mark.parametrize("reception", RECEPTIONS)
@pytest.mark.parametrize("rbc_type", "AB")
def test_a_lawful_train_never_loses_its_authority(rbc_type, reception):
    rig = Rig(rbc_type)
    route = rig.line.routes[reception]
    (approach,), departure = rig.line.predecessors(route), rig.line.successors(route)[-1]
    (beyond,) = rig.line.successors(departure)
    sections = [*rig.line.predecessors(approach), approach, route, departure, beyond]
    for block in (approach, beyond):
        rig.directions[block.stretch] = route.direction
    rig.set_route(route.id)
    rig.set_route(departure.id)
    rig.occupy(rig.line.successors(beyond)[0].id)
    path = sum((each.path for each in sections[1:]), sections[0].path)
    starts = [0, *accumulate(each.length_m for each in sections)]
    train = TrainOnPath(rig, path, starts[2] - 100).start()
    for at_m in range(starts[2] + 5, starts[4] + 500, 265):
        train.place(at_m)
        for section, from_m, to_m in zip(sections[2:4], starts[2:], starts[3:], strict=False):
            if at_m > from_m:
                rig.set_route(section.id, RouteState.IN_USE if at_m - LENGTH_M < to_m else RouteState.NOT_SET)
        rig.occupy(*([beyond.id] if at_m > starts[4] else []))
        train.request()
        assert train.end_m == path.length_m
        from_m, speeds = train.metres(train.authority, 0), train.authority.packet(27).entries("speeds")
        due = rig.line.speeds_on(path.slice(from_m, path.length_m), sections)
        assert [each.kmh("V_STATIC") for each in speeds] == [*(step.value for step in due), None]
    assert (len(train.all(15)), len(train.all(16)), len(train.all(18))) == (3, 0, 1)
