"""Seeded nonsense from authenticated peers must never raise, and must leave nothing behind."""

from random import Random

import pytest

from rbc_core.line import Direction
from rbc_core.wire.ground import ctc, tsrs
from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.radio import UNKNOWN_LRBG, Level, Mode
from tests.reference.rig import Rig

MODES = [Mode.FS] * 8 + [Mode.CO, Mode.OS, Mode.SB] * 2 + [Mode.TR, Mode.PT]


def disturb_track(rig, rng):
    line = rig.line
    match rng.randrange(6):
        case 0:
            for route in rng.sample(line.stations["YT"].routes, 8):
                rig.set_route(route, rng.choice([*RouteState, RouteState.NORMAL]))
        case 1:
            rig.occupied = set(rng.sample([*line.blocks, *line.stations["YT"].circuits], 10))
        case 2:
            rig.disasters = set(rng.sample(list(line.disaster_areas), rng.randrange(2)))
        case 3:
            from_m = rng.randrange(50_000, 60_000)
            tsr = rig.restriction(rng.randrange(30), from_m, from_m + rng.randrange(-900, 900))
            rig.command(tsr, rng.choice(list(tsrs.TsrAction)))
        case 4:
            rig.ctc.send(rng.choice([ctc.StopTrain, *[ctc.LiftStop] * 5])(1, rng.randrange(5)))
        case 5:
            rig.cbis["CBI-YT"].silent = rng.random() < 0.1


def disturb_train(train, rng):
    if rng.random() < 0.08 or not (train.connection and train.connection.up):
        if train.connection:
            train.connection.abort()
        train.received.clear()
        train.track, train.direction = rng.choice([("down", Direction.DOWN), ("up", Direction.UP)])
        train.place(rng.randrange(51_000, 59_000))
        train.level = Level.CTCS3
        train.register()
    train.place(train.at_m + rng.randrange(-20, 300) * train.direction)
    train.acknowledges, train.answers_stops = rng.random() < 0.9, rng.random() < 0.8
    train.kmh = rng.choice([0, 40, 350])
    if rng.random() < 0.2:
        train.mode = rng.choice(MODES)
    position = train.position()
    if rng.random() < 0.15:
        lrbgs = [UNKNOWN_LRBG, *(group.nid_lrbg for group in train.rig.line.balise_groups.values())]
        field, values = rng.choice(
            [
                ("NID_LRBG", lrbgs),
                *((name, (0, 1, 700, 32766, 32767)) for name in ("D_LRBG", "L_DOUBTOVER", "L_DOUBTUNDER")),
                *((name, (0, 1, 2)) for name in ("Q_SCALE", "Q_DIRLRBG", "Q_DLRBG")),
                ("M_MODE", range(15)),
            ]
        )
        position = position.replace(**{field: rng.choice(values)})
    stop_answer = {"NID_EM": rng.randrange(4), "Q_EMERGENCYSTOP": rng.randrange(3)}
    nid, fields = rng.choice([(136, {}), (132, {"Q_TRACKDEL": 0}), (149, {}), (130, {}), (147, stop_answer)])
    train.send(nid, packets=[position], **fields)


def run_nonsense(rbc_type, seed, steps, defects=()):
    rig, rng = Rig(rbc_type, defects), Random(seed)
    trains = [rig.train() for _ in range(3)]
    for _ in range(steps):
        disturb_track(rig, rng)
        disturb_train(rng.choice(trains), rng)
    return rig


@pytest.mark.parametrize("rbc_type", "AB")
def test_nonsense_leaves_nothing_behind(rbc_type):
    rig = run_nonsense(rbc_type, 1, 400)
    for train in rig.trains:
        train.connection.abort()
    rig.occupied, rig.disasters, rig.cbis["CBI-YT"].silent = set(), set(), False
    rig.run(125)
    assert rig.registered() == ()
    assert not rig.rbc.sessions.trains
    assert not any(rig.rbc.allocation.by_circuit.values())


def test_the_same_seed_gives_the_same_messages():
    first, second = (run_nonsense("B", 2, 60) for _ in range(2))
    assert [train.received for train in first.trains] == [train.received for train in second.trains]
    assert first.ctc.received == second.ctc.received
