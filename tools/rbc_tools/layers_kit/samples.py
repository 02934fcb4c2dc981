"""Messages of every kind and with every code, in an order in which a link could carry them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import product
from typing import Any

from rbc_core.alarms import AlarmKind
from rbc_core.line import Chainage, Direction, PointPosition
from rbc_core.wire.ground import cbi, csm, ctc, tsrs
from rbc_core.wire.ground.layers import CbiArea, End

Samples = Mapping[End, Sequence[Any]]
"""By their sender."""
TIME = datetime(2026, 3, 4, 5, 6, 7, tzinfo=UTC)
REPEATS = 12
"""Of an unchanged message, each of which must still be a sign of life."""
DIRECTIONS = (Direction.DOWN, Direction.UP, None)
ENGINES = tuple(range(1001, 1061))


def cbi_samples(rbc_type: str, area: CbiArea) -> Samples:
    tables: dict[str, tuple[Sequence[str], Sequence[object]]] = {
        "routes": (area.routes, list(cbi.RouteState)),
        "disasters_active": (area.disaster_areas, (False, True)),
    }
    if rbc_type == "A":
        tables["sections"] = (
            area.blocks,
            [cbi.SectionAuthority(*each) for each in product(DIRECTIONS, (False, True))],
        )
    else:
        tables |= {
            "circuits_occupied": (area.circuits, (False, True)),
            "line_directions": (area.stretches, DIRECTIONS),
            "blocks_occupied": (area.blocks, (False, True)),
            "points": (area.points, (*PointPosition, None)),
            "signals": (area.signals, list(cbi.Aspect)),
        }
    kind: Any = cbi.Authorities if rbc_type == "A" else cbi.RawStates
    quiet = kind(**{field: dict.fromkeys(ids, states[0]) for field, (ids, states) in tables.items()})

    def one_at_a_time() -> Iterator[object]:
        for field, (ids, states) in tables.items():
            for name, state in product(ids, states[1:]):
                yield replace(quiet, **{field: getattr(quiet, field) | {name: state}})

    all_changed = kind(**{field: dict.fromkeys(ids, states[-1]) for field, (ids, states) in tables.items()})
    trains = [
        cbi.TrainInformation(1001, 0x1234FFFF, 210, 0),
        cbi.TrainInformation(0xFFFFFE, 0x99999999, 440, 350),
    ]
    return {
        End.PEER: [*[quiet] * REPEATS, *one_at_a_time(), all_changed, quiet, quiet],
        End.RBC: trains if rbc_type == "A" else [],
    }


def tsrs_samples() -> Samples:
    extents: tuple[tsrs.MainLineExtent | tsrs.SidingExtent, ...] = (
        tsrs.MainLineExtent(1, Chainage("", 41_250), Chainage("", 42_000)),
        tsrs.MainLineExtent(2, Chainage("MY", 3_400), Chainage("", 1_322_099, long_chain=True)),
        tsrs.SidingExtent(849, 3, 2),
    )
    orders = list(product(tsrs.TsrAction, tsrs.TsrStage))
    commands = [
        tsrs.TsrCommand(*order, tsrs.Restriction(number, speed, extent, reason))
        for order, (number, speed), extent, reason in product(
            orders, ((7, 45), (65_535, 300)), extents, tsrs.TsrReason
        )
    ]
    in_force = tuple(range(1, 51))
    return {
        End.PEER: [
            *[tsrs.TsrsLifeSign()] * REPEATS,
            *commands,
            commands[-1],
            tsrs.Initialise(()),
            tsrs.Initialise(in_force),
        ],
        End.RBC: [
            *[tsrs.TsrStatus(False, ())] * REPEATS,
            tsrs.TsrStatus(True, in_force),
            *(tsrs.TsrReply(*order, 7, result) for order, result in product(orders, tsrs.TsrResult)),
        ],
    }


def ctc_samples(rbc_type: str) -> Samples:
    report = ctc.TrainReport(1001, 0x1234FFFF, 210, 3, 0, 305, 0xD44001, -120, 31_000)
    alarms = [ctc.RbcAlarm(kind, subject) for kind, subject in product(AlarmKind, ("", "1001"))]
    return {
        End.PEER: [
            ctc.ClockTime(TIME),
            ctc.ClockTime(TIME.replace(year=2027, month=12, day=31, hour=23, minute=59, second=59)),
            *[ctc.StopTrain(7, 1001)] * 2,
            ctc.LiftStop(65_535, 0xFFFFFE),
            ctc.TextForDriver(8, 1001, "前方施工 K41+250"),
        ],
        End.RBC: [
            *[ctc.RbcStatus(TIME, ())] * 2,
            ctc.RbcStatus(TIME, ENGINES),
            *(ctc.TrainEvent(change, 1001, 0x1234FFFF) for change in ctc.TrainChange),
            report,
            replace(report, front_m=None, authority_end_m=None, lrbg=0xFFFFFF, mode=6, speed_kmh=0),
            *(ctc.CommandFeedback(7, result) for result in ctc.CommandResult),
            *(alarms if rbc_type == "A" else ()),
        ],
    }


def csm_samples(peers: Sequence[str]) -> Samples:
    states = [
        csm.EquipmentState(
            in_service, first, second, 126, tuple(csm.PeerState(peer, first) for peer in peers)
        )
        for in_service, first, second in product((True, False), repeat=3)
    ]
    return {
        End.PEER: [*[csm.Poll(None)] * REPEATS, csm.Poll(0), csm.Poll(0x7E7D)],
        End.RBC: [
            *[states[0]] * REPEATS,
            *states,
            *(csm.AlarmReport(126, kind, "TSRS") for kind in AlarmKind),
        ],
    }
