"""Messages from a train that are authentic, but whose content is invalid (7.1.5 to 7.1.7)."""

from collections.abc import Callable
from dataclasses import dataclass

from rbc_core.wire.radio import UNKNOWN_DISTANCE, UNKNOWN_TIME, Message, ToTrack
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import reach
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, given
from rbc_steps.kinds import action
from rbc_stubs.train.odometry import UNKNOWN_DIRECTION, Fix, PositionStatus
from rbc_stubs.train.session import Stage

SPARE_SPEED = 125
TEN_METRES = 2
FAR_OFF = 32_000
"""In units of 10 m: further from a balise group than any RBC's track reaches."""
UNUSED_NUMBER_BIT = 0x40
STAMP_ENDS_AT_BIT = 50
LOWEST_LENGTH_BIT = 0x40
"""Of L_MESSAGE, in the third byte."""


@dataclass(frozen=True)
class Flaw:
    alter: Callable[[Message], Message] = lambda message: message
    garble: Callable[[bytes], bytes] = lambda data: data


def _in_position(**fields: int) -> Flaw:
    def alter(message: Message) -> Message:
        return message.replace(packets=[message.packets[0].replace(**fields), *message.packets[1:]])

    return Flaw(alter)


def _flipping(index: int, bit: int) -> Flaw:
    return Flaw(garble=lambda data: data[:index] + bytes([data[index] ^ bit]) + data[index + 1 :])


def _with_unknown_stamp(data: bytes) -> bytes:
    unknown = UNKNOWN_TIME << 8 * len(data) - STAMP_ENDS_AT_BIT
    return (int.from_bytes(data) | unknown).to_bytes(len(data))


choice_type(
    "report_flaw",
    {
        ("a spare value", "备用取值"): _in_position(V_TRAIN=SPARE_SPEED),
        ("a wrong length", "错误的长度"): _flipping(2, LOWEST_LENGTH_BIT),
        ("another engine's identity", "其他车载设备的标识"): Flaw(
            lambda message: message.replace(NID_ENGINE=message["NID_ENGINE"] ^ 1)
        ),
        ("an unknown message number", "未知的消息号"): _flipping(0, UNUSED_NUMBER_BIT),
        ("an impossible position", "不可能的位置"): _in_position(Q_SCALE=TEN_METRES, D_LRBG=FAR_OFF),
        ("no distance from its balise group", "未知的距离"): _in_position(D_LRBG=UNKNOWN_DISTANCE),
        ("no bound to its over-reading", "未知的过读误差"): _in_position(L_DOUBTOVER=UNKNOWN_DISTANCE),
        ("no bound to its under-reading", "未知的欠读误差"): _in_position(L_DOUBTUNDER=UNKNOWN_DISTANCE),
        ("no side of its balise group", "未知的相对应答器组方位"): _in_position(Q_DLRBG=UNKNOWN_DIRECTION),
        ("an unknown time stamp", "未知的时间戳"): Flaw(garble=_with_unknown_stamp),
        ("no direction", "未知的方向"): _in_position(Q_DIRLRBG=UNKNOWN_DIRECTION, Q_DLRBG=UNKNOWN_DIRECTION),
    },
)


def _forgotten(bench: Bench) -> dict[str, list[Fix]]:
    return {}


@given("{train:train} has registered without telling its position", "{train}已注册但未报告其位置")
def registered_without_position(bench: Bench, train: str) -> None:
    """So only what it sends later can ground an authority."""
    actor = bench.actor(train)
    bench.kept(_forgotten)[train] = list(actor.unit.odometry.fixes)
    actor.unit.odometry.forget()
    reach(bench, actor, Stage.REGISTERED)


@action("{train:train} tells its position from now on", "{train}自此报告其位置")
def tells_position(bench: Bench, train: str) -> None:
    """It must not have moved since it registered without it."""
    unit, fixes = bench.actor(train).unit, bench.kept(_forgotten).pop(train, None)
    if not fixes:
        raise Inconclusive(f"{train} has kept no position to itself")
    unit.odometry.fixes.extend(fixes)
    unit.odometry.status = PositionStatus.VALID
    unit.report_position()


@action(
    "every message in which {train:train} gives its position has {flaw:report_flaw}",
    "{train}含位置的每条消息都含有{flaw}",
)
def reports_flawed(bench: Bench, train: str, flaw: Flaw) -> None:
    """Until it sends valid messages again. Their MACs are right."""
    conduct = bench.actor(train).unit.radio.conduct
    plain = (ToTrack.ACK, ToTrack.SESSION_START, ToTrack.SESSION_ESTABLISHED, ToTrack.SESSION_END)
    conduct.alter = lambda message: message if message.nid in plain else flaw.alter(message)
    conduct.garble = lambda data: data if data[0] in plain else flaw.garble(data)


@action("{train:train} sends valid messages again", "{train}恢复发送有效消息")
def reports_validly(bench: Bench, train: str) -> None:
    """It also stops any other misconduct."""
    bench.actor(train).unit.radio.conduct.behave()
