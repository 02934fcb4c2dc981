"""What the neighbouring RBC receives, and how it misbehaves, in either role."""

from dataclasses import dataclass

from rbc_core.wire.radio import BetweenRbcs, Message, join_lrbg, message_name
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import LEAD
from rbc_harness.bench.witness import Find
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, then, when
from rbc_steps.kinds import action, check
from rbc_steps.roles import Duration
from rbc_steps.roles.borders import crossing
from rbc_stubs.neighbour.conduct import Acknowledging
from rbc_stubs.neighbour.peer import Neighbour
from rbc_stubs.neighbour.transaction import Transaction
from rbc_stubs.recording import Received


@dataclass(frozen=True)
class RbcKind:
    name: str
    numbers: tuple[int, ...]


PRE_ANNOUNCEMENT = RbcKind("a pre-announcement", (BetweenRbcs.PRE_ANNOUNCEMENT,))
REQUEST = RbcKind("a route information request", (BetweenRbcs.ROUTE_INFO_REQUEST,))
ANNOUNCEMENT = RbcKind("an announcement", (BetweenRbcs.ANNOUNCEMENT,))
CANCELLATION = RbcKind("a cancellation", (BetweenRbcs.CANCELLATION,))
TAKEOVER = RbcKind("a takeover", (BetweenRbcs.TAKING_OVER,))

_KINDS: dict[tuple[str, str, str], tuple[int, ...]] = {
    ("a ", "message", "消息"): tuple(BetweenRbcs),
    ("a ", "pre-announcement", "预告消息"): (BetweenRbcs.PRE_ANNOUNCEMENT,),
    ("a ", "route information request", "授权相关信息请求"): (BetweenRbcs.ROUTE_INFO_REQUEST,),
    ("an ", "announcement", "通告消息"): (BetweenRbcs.ANNOUNCEMENT,),
    ("a ", "cancellation", "移交取消消息"): (BetweenRbcs.CANCELLATION,),
    ("an ", "acknowledgement", "确认消息"): (BetweenRbcs.ACK,),
    ("a ", "route information confirmation", "授权相关信息确认"): (BetweenRbcs.ROUTE_INFO_CONFIRMATION,),
    ("", "train data", "列车数据"): (BetweenRbcs.TRAIN_DATA,),
    ("", "route information", "授权相关信息"): (BetweenRbcs.ROUTE_INFO,),
    ("a ", "takeover", "接管职责消息"): (BetweenRbcs.TAKING_OVER,),
    ("a ", "life sign", "生命信号"): (BetweenRbcs.LIFE_SIGN,),
    ("a ", "request to confirm route information", "授权相关信息确认请求"): (
        BetweenRbcs.ROUTE_INFO_CONFIRMATION_REQUEST,
    ),
}
choice_type("rbc_message", {(en, zh): RbcKind(en, nids) for (_, en, zh), nids in _KINDS.items()})
choice_type("an_rbc_message", {(a + en, zh): RbcKind(a + en, nids) for (a, en, zh), nids in _KINDS.items()})
choice_type(
    "header_field",
    {
        ("time stamp", "时间戳"): "T_RBCACK",
        ("engine", "车载设备标识"): "NID_ENGINE",
        ("border", "移交点"): "NID_BG",
    },
)


def neighbour_of(bench: Bench) -> Neighbour:
    return crossing(bench.scene).neighbour


def transaction_of(bench: Bench, train: str = LEAD) -> Transaction:
    return crossing(bench.scene).transaction(bench.actor(train))


def summary(message: Message) -> str:
    engine, group = Transaction.of(message)
    name = message_name(message.nid)
    return f"message {int(message.nid)} ({name}) for engine {engine} at balise group {group}"


def find_from_device(bench: Bench, kind: RbcKind, train: str = LEAD, ever: bool = False) -> Find[Message]:
    """One that names the device as its sender, the train, and the site's border."""
    neighbour, transaction = neighbour_of(bench), transaction_of(bench, train)

    def matches(received: Received[Message]) -> bool:
        message = received.message
        from_device = join_lrbg(message["NID_C"], message["NID_RBC"]) == neighbour.device.identity
        return message.nid in kind.numbers and from_device and Transaction.of(message) == transaction

    return bench.witness.first(neighbour.inbox, matches, ever)


def find_final_cancellation(bench: Bench, train: str = LEAD) -> Find[Message]:
    """After the latest pre-announcement, as a conditional stop on the way may have cost an earlier one."""
    inbox, transaction = neighbour_of(bench).inbox, transaction_of(bench, train)

    def is_a(kind: RbcKind, each: Received[Message]) -> bool:
        return each.message.nid in kind.numbers and Transaction.of(each.message) == transaction

    begun_frame = max((each.frame for each in inbox if is_a(PRE_ANNOUNCEMENT, each)), default=0)
    return bench.witness.first(
        inbox, lambda each: each.frame > begun_frame and is_a(CANCELLATION, each), True
    )


def expect_from_device(
    bench: Bench, kind: RbcKind, train: str = LEAD, ever: bool = False, extra_s: float = 0.0
) -> Received[Message]:
    neighbour, (engine, group) = neighbour_of(bench), transaction_of(bench, train)

    def seen() -> str:
        came = [each.message for each in neighbour.inbox if ever or each.frame > bench.witness.window_frame]
        return f"only: {'; '.join(dict.fromkeys(map(summary, came)))}" if came else "no message at all"

    expected = f"{neighbour.name} to receive {kind.name} for engine {engine} at balise group {group}"
    return bench.witness.expect(expected, find_from_device(bench, kind, train, ever), seen, extra_s)


def latest_to_neighbour(bench: Bench, kind: RbcKind | None = None) -> Received[Message]:
    match = bench.witness.latest_match
    if not (match and any(each is match for each in neighbour_of(bench).inbox)):
        raise Inconclusive("the step before found no message to the neighbour")
    if kind and match.message.nid not in kind.numbers:
        raise Inconclusive(f"the message that the step before found is not {kind.name}")
    return match


def _forbid(bench: Bench, kind: RbcKind, duration: Duration, engine: int | None) -> None:
    neighbour = neighbour_of(bench)
    bench.witness.forbid(
        f"no {kind.name} to {neighbour.name}" + ("" if engine is None else f" for engine {engine}"),
        bench.witness.first(
            neighbour.inbox,
            lambda each: each.message.nid in kind.numbers and engine in (None, each.message["NID_ENGINE"]),
        ),
        lambda received: summary(received.message),
        duration(bench.declaration),
    )


@check("the neighbour receives {kind:an_rbc_message}", "相邻RBC收到{kind}")
def receives(bench: Bench, kind: RbcKind) -> None:
    """In answer to the stimulus. It must name the RBC, the first train and the border."""
    expect_from_device(bench, kind)


@check("the neighbour receives {kind:an_rbc_message} about {train:train}", "相邻RBC收到关于{train}的{kind}")
def receives_about(bench: Bench, kind: RbcKind, train: str) -> None:
    """In answer to the stimulus. It must name the RBC, that train and the border."""
    expect_from_device(bench, kind, train)


@check("the neighbour has received {kind:an_rbc_message}", "相邻RBC已收到{kind}")
def has_received(bench: Bench, kind: RbcKind) -> None:
    """About the first train, at any time in the scenario, up to the reaction time from now."""
    expect_from_device(bench, kind, ever=True)


@when("the neighbour has had {kind:an_rbc_message}", "等到相邻RBC收到{kind}")
def has_had(bench: Bench, kind: RbcKind) -> None:
    """Waits for one about the first train, for up to two answers of the RBC."""
    expect_from_device(bench, kind, extra_s=bench.rig.patience_s)


@then(
    "the neighbour receives no {kind:rbc_message} for {duration:duration}",
    "相邻RBC在{duration}内未收到{kind}",
)
def receives_none(bench: Bench, kind: RbcKind, duration: Duration) -> None:
    """About any train, since the stimulus began and for that long from now."""
    _forbid(bench, kind, duration, None)


@then(
    "the neighbour receives no {kind:rbc_message} about {train:train} for {duration:duration}",
    "相邻RBC在{duration}内未收到关于{train}的{kind}",
)
def receives_none_about(bench: Bench, kind: RbcKind, train: str, duration: Duration) -> None:
    """Since the stimulus began, and for that long from now."""
    _forbid(bench, kind, duration, bench.actor(train).unit.engine)


@then(
    "each {kind:rbc_message} of the neighbour that asked for it has been acknowledged",
    "相邻RBC要求确认的每条{kind}均得到确认",
)
def all_acknowledged(bench: Bench, kind: RbcKind) -> None:
    """Within the reaction time, with its time stamp, engine and border. Inconclusive if there was none."""
    neighbour, allowed_s = neighbour_of(bench), bench.rig.patience_s
    asking = [each for each in neighbour.sent if each.message.nid in kind.numbers and each.message["M_ACK"]]
    if not asking:
        raise Inconclusive(f"the neighbour has sent no {kind.name} that asks for acknowledgement")
    bench.rig.wait(lambda: all(neighbour.is_acknowledged(each.message) for each in asking))
    answered_s = {
        (Transaction.of(each.message), each.message["T_RBCACK"]): each.at_s
        for each in reversed(neighbour.inbox)
        if each.message.nid == BetweenRbcs.ACK
    }
    for sent in asking:
        at_s = answered_s.get((Transaction.of(sent.message), sent.message["T_RBC"]))
        if at_s is None or at_s - sent.at_s > allowed_s:
            raise bench.witness.failure(
                f"the acknowledgement of {summary(sent.message)} within {allowed_s:g} s",
                "none that names it" if at_s is None else f"it after {at_s - sent.at_s:.1f} s",
                sent,
            )


def _acknowledge(bench: Bench, kind: RbcKind, manner: Acknowledging) -> None:
    neighbour = neighbour_of(bench)
    neighbour.may_lose_link = True
    neighbour.conduct.acknowledging.update(dict.fromkeys(kind.numbers, manner))


@action("the neighbour stops acknowledging any {kind:rbc_message}", "相邻RBC不再确认{kind}")
def stops_acknowledging(bench: Bench, kind: RbcKind) -> None:
    """It still acts on them."""
    _acknowledge(bench, kind, Acknowledging(withheld=True))


@action(
    "the neighbour acknowledges each {kind:rbc_message} with the wrong {field:header_field}",
    "相邻RBC以错误的{field}确认每条{kind}",
)
def acknowledges_wrongly(bench: Bench, kind: RbcKind, field: str) -> None:
    """The rest of the acknowledgement is right."""
    _acknowledge(bench, kind, Acknowledging(falsified=field))


@action("the neighbour behaves properly again", "相邻RBC恢复正常")
def behaves_again(bench: Bench) -> None:
    """It sends and acknowledges all that it should."""
    neighbour_of(bench).conduct.behave()


@action("the neighbour cancels the handover", "相邻RBC取消移交")
def cancels(bench: Bench) -> None:
    """That of the first train, in whichever role. It asks for acknowledgement."""
    neighbour = neighbour_of(bench)
    with neighbour.conduct.insisting():
        neighbour.cancel(transaction_of(bench))
