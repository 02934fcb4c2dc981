"""What Subset-039 adds to the standard's rules for a handover."""

from rbc_core.wire.radio import NO_TIME_LIMIT, BetweenRbcs, Message, TrainPacket
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.neighbour import RbcKind, latest_to_neighbour
from rbc_steps.offers import route_infos
from rbc_stubs.recording import Received

TRAIN_DATA = RbcKind("train data", (BetweenRbcs.TRAIN_DATA,))


def _answer(bench: Bench) -> Received[Message]:
    """A repeat of what the neighbour had before may overtake the news."""
    bench.witness.await_answers()
    sent, window_frame = route_infos(bench), bench.witness.window_frame
    earlier = [each.message.packets for each in sent if each.frame <= window_frame]
    later = [each for each in sent if each.frame > window_frame]
    if not later:
        raise Inconclusive("the RBC has sent no route information since the stimulus")
    return next((each for each in later if [each.message.packets] != earlier[-1:]), later[0])


def _has_timers(route_info: Message) -> bool:
    authority = route_info.packets[0]
    timed = any(each["Q_SECTIONTIMER"] for each in (authority, *authority.entries("sections")))
    return bool(timed or authority["Q_ENDTIMER"] or authority.get("T_OL", NO_TIME_LIMIT) != NO_TIME_LIMIT)


@then("that route information is flagged as {flags:change_flag}", "该授权相关信息被标记为{flags}")
def is_flagged(bench: Bench, flags: dict[str, int]) -> None:
    """The first since the stimulus that brings news, or else the first at all. Q_MATIMER must be true too."""
    answer = _answer(bench)
    for name, due in (flags | {"Q_MATIMER": int(_has_timers(answer.message))}).items():
        if (given := answer.message.get(name)) != due:
            raise bench.witness.failure(f"route information with {name} {due}", f"{name} {given}", answer)


@then("it holds the data that the train last sent", "其中包含列车最近发送的列车数据")
def holds_train_data(bench: Bench) -> None:
    """The train data message that the step before found."""
    received = latest_to_neighbour(bench, TRAIN_DATA)
    told = received.message.packet(TrainPacket.TRAIN_DATA)
    for name, value in bench.actor().unit.data.packet().fields.items():
        if (given := told.fields.get(name) if told else None) != value:
            raise bench.witness.failure(f"the train's {name} {value}", f"{name} {given}", received)


@then("that message asks the neighbour for acknowledgement", "该消息要求相邻RBC确认")
def asks_neighbour(bench: Bench) -> None:
    """The one that the step before found."""
    if not (received := latest_to_neighbour(bench)).message["M_ACK"]:
        raise bench.witness.failure("that message to ask for acknowledgement", "M_ACK 0", received)
