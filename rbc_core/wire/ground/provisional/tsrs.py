"""Provisional TSRS layouts."""

from construct import Int8ub, Int16ub, Int32sb, Struct, Switch, this

from rbc_core.line import Chainage
from rbc_core.wire.ground import tsrs
from rbc_core.wire.ground.layers import End
from rbc_core.wire.ground.provisional.containers import Counted
from rbc_core.wire.ground.provisional.fields import YES_NO, coded, converted, record, text
from rbc_core.wire.ground.provisional.framing import Layout

ACTION = coded({tsrs.TsrAction.SET: 1, tsrs.TsrAction.CANCEL: 2})
STAGE = coded({tsrs.TsrStage.VERIFY: 0x55, tsrs.TsrStage.EXECUTE: 0xA5})
REASON = coded(
    {
        tsrs.TsrReason.UNKNOWN: 0x11,
        tsrs.TsrReason.WORKS: 0x22,
        tsrs.TsrReason.WEATHER: 0x33,
        tsrs.TsrReason.DISASTER: 0x44,
    }
)
RESULT = coded(
    {
        tsrs.TsrResult.DONE: 1,
        tsrs.TsrResult.NOT_VERIFIED: 2,
        tsrs.TsrResult.BAD_LOCATION: 3,
        tsrs.TsrResult.BAD_SPEED: 4,
        tsrs.TsrResult.CONFLICT: 5,
        tsrs.TsrResult.NO_ROOM: 6,
    }
)
CHAINAGE = record(Chainage, "system" / text("utf-8"), "metres" / Int32sb, "long_chain" / YES_NO)
PLACES = {
    tsrs.MainLineExtent: record(
        tsrs.MainLineExtent, "line_number" / Int8ub, "start" / CHAINAGE, "end" / CHAINAGE
    ),
    tsrs.SidingExtent: record(
        tsrs.SidingExtent, "region" / Int16ub, "station_number" / Int8ub, "zone_number" / Int8ub
    ),
}
EXTENT = converted(
    Struct(
        "kind" / coded({tsrs.MainLineExtent: 1, tsrs.SidingExtent: 2}), "place" / Switch(this.kind, PLACES)
    ),
    lambda parsed: parsed.place,
    lambda extent: {"kind": type(extent), "place": extent},
)
RESTRICTION = record(
    tsrs.Restriction, "number" / Int16ub, "speed_kmh" / Int16ub, "reason" / REASON, "extent" / EXTENT
)
ORDER = ("action" / ACTION, "stage" / STAGE)
IN_FORCE = "in_force" / Counted(Int16ub)

LAYOUTS = [
    Layout(code, sender, message_type, record(message_type, *fields))
    for code, sender, message_type, fields in (
        (0x10, End.PEER, tsrs.TsrsLifeSign, ()),
        (0x11, End.PEER, tsrs.TsrCommand, (*ORDER, "restriction" / RESTRICTION)),
        (0x12, End.PEER, tsrs.Initialise, (IN_FORCE,)),
        (0x90, End.RBC, tsrs.TsrStatus, ("initialised" / YES_NO, IN_FORCE)),
        (0x91, End.RBC, tsrs.TsrReply, (*ORDER, "number" / Int16ub, "result" / RESULT)),
    )
]
