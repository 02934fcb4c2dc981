"""Which messages a train receives, and whether they ask for acknowledgement."""

from collections.abc import Callable

from rbc_core.wire.radio import Message, ToTrain, TrackPacket, message_name, split_lrbg
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import Actor
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.kinds import check
from rbc_steps.roles import Duration, Kind
from rbc_steps.roles.common import EMERGENCY_STOPS
from rbc_stubs.recording import Received

LOST = "it was lost on the way"
_ANSWERED_BY_THEIR_OWN_MESSAGE = (*EMERGENCY_STOPS, ToTrain.SHORTEN_MA_REQUEST)


def _text(text: str, whole: bool) -> Kind:
    wanted = "".join(text.split())

    def matches(message: Message, actor: Actor) -> bool:
        shown = ("".join(packet.text.split()) for packet in message.all_packets(TrackPacket.PLAIN_TEXT))
        return any(wanted == each if whole else wanted in each for each in shown)

    return Kind(f'the text "{text}"', matches)


def find_message(bench: Bench, train: str, kind: Kind, usable: bool, ever: bool = False) -> Find[Message]:
    """What must come counts only if the train can use it; what must not come counts in any case."""
    actor = bench.actor(train)
    return bench.witness.first(
        actor.unit.radio.inbox,
        lambda received: kind.matches(received.message, actor) and not (usable and received.refusal),
        ever,
    )


def expect_message(bench: Bench, train: str, kind: Kind, ever: bool = False) -> Received[Message]:
    def seen() -> str:
        if unusable := find_message(bench, train, kind, usable=False, ever=ever)():
            return f"one that it could not use, as {unusable.refusal}"
        inbox = bench.actor(train).unit.radio.inbox
        came = [each.message for each in inbox if ever or each.frame > bench.witness.window_frame]
        others = dict.fromkeys(map(summary, came))
        return f"only: {'; '.join(others)}" if others else "no message at all"

    return bench.witness.expect(
        f"{train} to receive {kind.name}", find_message(bench, train, kind, True, ever), seen
    )


def lose_next(actor: Actor, matches: Callable[[Message], object]) -> None:
    radio = actor.unit.radio
    receive = radio.on_message

    def lose_one(received: Received[Message]) -> None:
        if matches(received.message):
            received.refusal, radio.on_message = LOST, receive
        else:
            receive(received)

    radio.on_message = lose_one


def summary(message: Message) -> str:
    packets = ", ".join(str(int(packet.nid)) for packet in message.packets)
    texts = "".join(f' "{packet.text}"' for packet in message.all_packets(TrackPacket.PLAIN_TEXT))
    return (
        f"message {int(message.nid)} ({message_name(message.nid)}{packets and ', packets '}{packets}){texts}"
    )


def _require_acknowledgement(bench: Bench, received: Received[Message], subject: str) -> None:
    message = received.message
    if not message["M_ACK"] and message.nid not in _ANSWERED_BY_THEIR_OWN_MESSAGE:
        seen = f"{summary(message)} with M_ACK 0"
        raise bench.witness.failure(f"{subject} to ask for acknowledgement", seen, received)


@check("{train:train} receives {kind:a_message}", "{train}收到{kind}")
def receives(bench: Bench, train: str, kind: Kind) -> None:
    """In answer to the stimulus."""
    expect_message(bench, train, kind)


@check("{train:train} has received {kind:a_message}", "{train}已收到{kind}")
def has_received(bench: Bench, train: str, kind: Kind) -> None:
    """At any time in the scenario, up to the reaction time from now."""
    expect_message(bench, train, kind, ever=True)


@check("{train:train} receives the text {text:text}", "{train}收到文本{text}")
def receives_text(bench: Bench, train: str, text: str) -> None:
    """Just that text, spaces aside."""
    expect_message(bench, train, _text(text, whole=True))


@then("{train:train} receives no {kind:message} for {duration:duration}", "{train}在{duration}内未收到{kind}")
def receives_none(bench: Bench, train: str, kind: Kind, duration: Duration) -> None:
    """Since the stimulus began, and for that long from now."""
    forbid_message(bench, train, kind, f"no {kind.name}", duration)


@then(
    "{train:train} does not receive the text {text:text} for {duration:duration}",
    "{train}在{duration}内未收到文本{text}",
)
def receives_no_text(bench: Bench, train: str, text: str, duration: Duration) -> None:
    """Since the stimulus began, and for that long from now."""
    forbid_message(bench, train, _text(text, whole=False), f'no text "{text}"', duration)


def forbid_message(bench: Bench, train: str, kind: Kind, absent: str, duration: Duration) -> None:
    unit = bench.actor(train).unit
    bench.witness.forbid(
        f"{absent} to {train}",
        find_message(bench, train, kind, usable=False),
        lambda received: f"{summary(received.message)}, which left the train in {unit.mode.name} mode",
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
        expect_message(bench, train, kind, ever=True)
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
