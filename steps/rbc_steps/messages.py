"""Which messages a train receives, and whether they ask for acknowledgement."""

from collections.abc import Callable
from dataclasses import dataclass

from rbc_core.wire.radio import Message, ToTrain, TrackPacket, message_name, split_lrbg
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import Actor
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.kinds import check
from rbc_steps.timing import Duration
from rbc_stubs.recording import Received
from rbc_stubs.train.reception import AUTHORITY_MESSAGES, orders_session_end

_EMERGENCY_STOPS = (ToTrain.CONDITIONAL_EMERGENCY_STOP, ToTrain.UNCONDITIONAL_EMERGENCY_STOP)
_ANSWERED_BY_THEIR_OWN_MESSAGE = (*_EMERGENCY_STOPS, ToTrain.SHORTEN_MA_REQUEST)


@dataclass(frozen=True)
class Kind:
    name: str
    matches: Callable[[Message, Actor], object]


def _numbered(*numbers: int) -> Callable[[Message, Actor], object]:
    return lambda message, actor: message.nid in numbers


def _carrying(packet: int) -> Callable[[Message, Actor], object]:
    return lambda message, actor: message.packet(packet)


_KINDS: dict[tuple[str, str, str], Callable[[Message, Actor], object]] = {
    ("a ", "session start", "通信会话发起消息"): _numbered(ToTrain.SESSION_START),
    ("an ", "authority or a track-ahead-free request", "行车许可或TAF请求"): _numbered(
        *AUTHORITY_MESSAGES, ToTrain.SR_AUTHORISATION, ToTrain.TRACK_AHEAD_FREE_REQUEST
    ),
    ("a ", "system version", "系统版本消息"): _numbered(ToTrain.SYSTEM_VERSION),
    ("a ", "movement authority", "行车许可"): _numbered(*AUTHORITY_MESSAGES),
    ("an ", "emergency stop", "紧急停车消息"): _numbered(*_EMERGENCY_STOPS),
    ("an ", "unconditional emergency stop", "无条件紧急停车消息"): _numbered(
        ToTrain.UNCONDITIONAL_EMERGENCY_STOP
    ),
    ("a ", "track-ahead-free request", "TAF请求"): _numbered(ToTrain.TRACK_AHEAD_FREE_REQUEST),
    ("a ", "train data acknowledgement", "列车数据确认消息"): _numbered(ToTrain.TRAIN_DATA_ACK),
    ("a ", "text message", "文本消息"): _carrying(TrackPacket.PLAIN_TEXT),
    ("a ", "speed restriction", "临时限速"): _carrying(TrackPacket.TSR),
    ("a ", "revocation of a speed restriction", "取消临时限速命令"): _carrying(TrackPacket.TSR_REVOCATION),
    ("", "configuration parameters", "配置参数"): _carrying(TrackPacket.NATIONAL_VALUES),
    ("", "position report parameters", "位置报告参数"): _carrying(TrackPacket.POSITION_REPORT_PARAMETERS),
    ("", "MA request parameters", "行车许可请求参数"): _carrying(TrackPacket.MA_REQUEST_PARAMETERS),
    ("an ", "order to end the session", "终止通信会话命令"): lambda message, actor: orders_session_end(
        message, actor.unit.radio.settings.rbc.number
    ),
}
choice_type("message", {(en, zh): Kind(en, matches) for (_, en, zh), matches in _KINDS.items()})
choice_type("a_message", {(a + en, zh): Kind(a + en, matches) for (a, en, zh), matches in _KINDS.items()})


def _text(text: str) -> Kind:
    def matches(message: Message, actor: Actor) -> bool:
        shown = ("".join(packet.text.split()) for packet in message.all_packets(TrackPacket.PLAIN_TEXT))
        return any("".join(text.split()) in each for each in shown)

    return Kind(f'the text "{text}"', matches)


def _find(bench: Bench, train: str, kind: Kind, usable: bool, ever: bool = False) -> Find[Message]:
    """What must come counts only if the train can use it; what must not come counts in any case."""
    actor = bench.actor(train)
    return bench.witness.first(
        actor.unit.radio.inbox,
        lambda received: kind.matches(received.message, actor) and not (usable and received.refusal),
        ever,
    )


def _expect(bench: Bench, train: str, kind: Kind, ever: bool = False) -> Received[Message]:
    def seen() -> str:
        if unusable := _find(bench, train, kind, usable=False, ever=ever)():
            return f"one that it could not use, as {unusable.refusal}"
        inbox = bench.actor(train).unit.radio.inbox
        came = [each.message for each in inbox if ever or each.frame > bench.witness.window_frame]
        others = dict.fromkeys(map(_summary, came))
        return f"only: {'; '.join(others)}" if others else "no message at all"

    return bench.witness.expect(
        f"{train} to receive {kind.name}", _find(bench, train, kind, True, ever), seen
    )


def _summary(message: Message) -> str:
    packets = ", ".join(str(int(packet.nid)) for packet in message.packets)
    texts = "".join(f' "{packet.text}"' for packet in message.all_packets(TrackPacket.PLAIN_TEXT))
    return (
        f"message {int(message.nid)} ({message_name(message.nid)}{packets and ', packets '}{packets}){texts}"
    )


def _require_acknowledgement(bench: Bench, received: Received[Message], subject: str) -> None:
    message = received.message
    if not message["M_ACK"] and message.nid not in _ANSWERED_BY_THEIR_OWN_MESSAGE:
        seen = f"{_summary(message)} with M_ACK 0"
        raise bench.witness.failure(f"{subject} to ask for acknowledgement", seen, received)


@check("{train:train} receives {kind:a_message}", "{train}收到{kind}")
def receives(bench: Bench, train: str, kind: Kind) -> None:
    """In answer to the stimulus."""
    _expect(bench, train, kind)


@check("{train:train} has received {kind:a_message}", "{train}已收到{kind}")
def has_received(bench: Bench, train: str, kind: Kind) -> None:
    """At any time in the scenario, up to the reaction time from now."""
    _expect(bench, train, kind, ever=True)


@check("{train:train} receives the text {text:text}", "{train}收到文本{text}")
def receives_text(bench: Bench, train: str, text: str) -> None:
    """A text message that contains it, spaces aside."""
    _expect(bench, train, _text(text))


@then("{train:train} receives no {kind:message} for {duration:duration}", "{train}在{duration}内未收到{kind}")
def receives_none(bench: Bench, train: str, kind: Kind, duration: Duration) -> None:
    """Since the stimulus began, and for that long from now."""
    _forbid(bench, train, kind, f"no {kind.name}", duration)


@then(
    "{train:train} does not receive the text {text:text} for {duration:duration}",
    "{train}在{duration}内未收到文本{text}",
)
def receives_no_text(bench: Bench, train: str, text: str, duration: Duration) -> None:
    """Since the stimulus began, and for that long from now."""
    _forbid(bench, train, _text(text), f'no text "{text}"', duration)


def _forbid(bench: Bench, train: str, kind: Kind, absent: str, duration: Duration) -> None:
    bench.witness.forbid(
        f"{absent} to {train}",
        _find(bench, train, kind, usable=False),
        lambda received: (
            f"{_summary(received.message)}, with the train in {bench.actor(train).unit.mode.name} mode"
        ),
        duration(bench.declaration),
    )


@then("that message asks for acknowledgement", "该消息要求确认")
def asks_for_acknowledgement(bench: Bench) -> None:
    """The one that the step before found. An emergency stop always does, by its own answer."""
    match = bench.witness.latest_match
    for actor in bench.scene.actors.values():
        for received in actor.unit.radio.inbox:
            if match and received.frame == match.frame:
                _require_acknowledgement(bench, received, "that message")
                return
    raise Inconclusive("the step before found no message to a train")


@then(
    "each message that brought {train:train} {kind:a_message} asked for acknowledgement",
    "向{train}发送{kind}的消息均要求确认",
)
def all_ask_for_acknowledgement(bench: Bench, train: str, kind: Kind) -> None:
    """Inconclusive if there was none: whether one was due is another clause's business."""
    try:
        _expect(bench, train, kind, ever=True)
    except Failure as missing:
        raise Inconclusive(f"there is no message to judge: {missing}") from None
    bench.witness.await_answers()
    actor = bench.actor(train)
    for received in actor.unit.radio.inbox:
        if kind.matches(received.message, actor):
            _require_acknowledgement(bench, received, f"a message with {kind.name}")


@then(
    "the configuration parameters of {train:train} name every region within its authority",
    "{train}的配置参数包含其行车许可范围内的所有大区分区编号",
)
def names_every_region(bench: Bench, train: str) -> None:
    """The regions are those of the line's balise groups up to the end of the site."""
    actor = bench.actor(train)
    unit, authority = actor.unit, actor.unit.supervision.authority
    if authority is None or unit.odometry.lrbg is None:
        raise Inconclusive(f"{train} holds no authority")
    ahead = bench.scene.site.path.slice(actor.front_m, actor.origin_m + authority.end_m)
    needed = {
        split_lrbg(unit.odometry.lrbg.nid)[0],
        *(group.nid_c for _, group in bench.line.groups_on(ahead)),
    }
    if len(needed) < 2:
        raise Inconclusive(f"the authority of {train} lies within one region")
    named = unit.supervision.national.regions
    if not needed <= named:
        raise bench.witness.failure(
            f"configuration parameters valid for NID_C {', '.join(map(str, sorted(needed)))}",
            f"valid for NID_C {', '.join(map(str, sorted(named))) or 'none'}",
            bench.witness.latest_match,
        )
