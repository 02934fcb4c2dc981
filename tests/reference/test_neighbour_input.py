"""Whatever a neighbour says in a well-formed message, the RBC goes on working (7.1.5 to 7.1.7)."""

from random import Random

import pytest

from rbc_core.line import Direction
from rbc_core.wire import radio
from rbc_core.wire.errors import DecodeError
from tests.reference.pair import Pair

HEADER_BITS = 122


def eavesdrop(side):
    heard, link = [], next(iter(side.rbc.neighbours.links.values()))
    send = link.send
    link.send = lambda message: (heard.append(message), send(message))
    return heard


def garbled(message, rng):
    data = radio.encode(message, radio.Direction.BETWEEN_RBCS)
    bits = int.from_bytes(data)
    for _ in range(rng.randint(1, 6)):
        bits ^= 1 << rng.randrange(len(data) * 8 - HEADER_BITS)
    try:
        return radio.decode(bits.to_bytes(len(data)), radio.Direction.BETWEEN_RBCS)
    except DecodeError:
        return None


@pytest.mark.parametrize("seed", range(2))
def test_garbled_contents_do_no_lasting_harm(seed):
    pair, rng = Pair("B", "A"), Random(seed)
    said = {side: eavesdrop(side) for side in (pair.centre, pair.east)}
    pair.east.restrict("down", 106_000, 107_000, 80)
    train = pair.train("EAST-D", Direction.DOWN, 100)
    samples = [(side, each) for side, messages in said.items() for each in messages if each.nid in (202, 221)]
    for _ in range(300):
        side, sample = rng.choice(samples)
        if message := garbled(sample, rng):
            neighbours = side.rbc.neighbours
            neighbours.last_ticks += 1
            next(iter(neighbours.links.values())).send(message.replace(T_RBC=neighbours.last_ticks))
            pair.runtime.run_for(0.03)
    assert any("dropped" in text for text in pair.centre.alarms)
    train.unit.end_mission()
    pair.runtime.run_for(3)
    assert not pair.centre.rbc.handing_over.by_border
    assert not pair.east.rbc.accepting.by_border
    assert pair.train("EAST-U", Direction.UP, 100).unit.supervision.authority.end_m > 10_000
