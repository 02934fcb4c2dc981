"""Provisional CTC layouts."""

from datetime import UTC, datetime, timedelta

from construct import Int8ub, Int16ub, Int24ub, Int32sb, Int32ub, Int64ub

from rbc_core.alarms import AlarmKind
from rbc_core.wire.ground import ctc
from rbc_core.wire.ground.layers import End
from rbc_core.wire.ground.provisional.containers import Counted
from rbc_core.wire.ground.provisional.fields import coded, converted, record, text
from rbc_core.wire.ground.provisional.framing import Layout

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MILLISECOND = timedelta(milliseconds=1)
NO_DISTANCE = -(2**31)

TIME = "time" / converted(
    Int64ub, lambda ms: EPOCH + ms * MILLISECOND, lambda at: (at - EPOCH) // MILLISECOND
)
DISTANCE = converted(
    Int32sb,
    lambda metres: None if metres == NO_DISTANCE else metres,
    lambda metres: NO_DISTANCE if metres is None else metres,
)
COMMAND = "command" / Int16ub
ENGINE = "engine" / Int24ub
RUNNING_NUMBER = "running_number" / Int32ub
CHANGE = coded({ctc.TrainChange.REGISTERED: 1, ctc.TrainChange.DEREGISTERED: 2, ctc.TrainChange.SHUNTING: 3})
RESULT = coded({ctc.CommandResult.DONE: 1, ctc.CommandResult.UNKNOWN_TRAIN: 2, ctc.CommandResult.REFUSED: 3})
ALARM = coded(
    {
        AlarmKind.SELF_TEST_FAILED: 1,
        AlarmKind.DUPLICATE_TRAIN: 2,
        AlarmKind.NEAR_CAPACITY: 3,
        AlarmKind.TRAIN_LOST: 4,
        AlarmKind.CBI_LOST: 5,
        AlarmKind.TSRS_LOST: 6,
        AlarmKind.CTC_LOST: 7,
        AlarmKind.INVALID_MESSAGE: 8,
        AlarmKind.NEIGHBOUR_LOST: 9,
        AlarmKind.CSM_LOST: 10,
        AlarmKind.CONNECTION_LOST: 11,
        AlarmKind.HALF_LOST: 12,
        AlarmKind.HANDOVER_FAILED: 13,
    }
)
TRAIN_REPORT = (
    ENGINE,
    RUNNING_NUMBER,
    "length_m" / Int16ub,
    "level" / Int8ub,
    "mode" / Int8ub,
    "speed_kmh" / Int16ub,
    "lrbg" / Int24ub,
    "front_m" / DISTANCE,
    "authority_end_m" / DISTANCE,
)

LAYOUTS = [
    Layout(code, sender, message_type, record(message_type, *fields))
    for code, sender, message_type, fields in (
        (0x20, End.PEER, ctc.ClockTime, (TIME,)),
        (0x21, End.PEER, ctc.StopTrain, (COMMAND, ENGINE)),
        (0x22, End.PEER, ctc.LiftStop, (COMMAND, ENGINE)),
        (0x23, End.PEER, ctc.TextForDriver, (COMMAND, ENGINE, "text" / text("gb18030"))),
        (0xA0, End.RBC, ctc.RbcStatus, (TIME, "registered" / Counted(Int24ub))),
        (0xA1, End.RBC, ctc.TrainEvent, ("change" / CHANGE, ENGINE, RUNNING_NUMBER)),
        (0xA2, End.RBC, ctc.TrainReport, TRAIN_REPORT),
        (0xA3, End.RBC, ctc.CommandFeedback, (COMMAND, "result" / RESULT)),
        (0xA4, End.RBC, ctc.RbcAlarm, ("kind" / ALARM, "subject" / text("utf-8"))),
    )
]
