"""CTC's link with a wrong clock, or with a second caller."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import cycle

from rbc_core.links import SafeLink
from rbc_core.wire.errors import EncodeError
from rbc_core.wire.ground.ctc import ClockTime, CtcMessage
from rbc_core.wire.ground.layers import End
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import reach_full_supervision
from rbc_harness.verdicts import NotApplicable
from rbc_harness.vocabulary import then
from rbc_steps.kinds import action
from rbc_stubs.recording import Received

STRANGER = "second CTC"
LAST_TIME = ClockTime(datetime(9999, 12, 31, 23, 59, 59, tzinfo=UTC))
CLOCK_ERRORS = (timedelta(days=400), timedelta(days=-400))


@action("CTC's clock jumps back and forth by a year", "CTC时钟来回跳变一年")
def clock_jumps(bench: Bench) -> None:
    """With every time message, so that no clock could follow it."""
    errors = cycle(CLOCK_ERRORS)

    def mistimed(message: CtcMessage) -> CtcMessage:
        return ClockTime(message.time + next(errors)) if isinstance(message, ClockTime) else message

    bench.rig.ctc.conduct.alter = mistimed


@action("CTC's clock stands at the end of the year 9999", "CTC时钟停在9999年末")
def clock_at_its_end(bench: Bench) -> None:
    """Not applicable if CTC's application layer cannot carry that time."""
    ctc = bench.rig.ctc
    try:
        bench.rig.setup.layers.ctc(End.PEER).encode(LAST_TIME)
    except EncodeError:
        raise NotApplicable("CTC's application layer cannot carry that time") from None
    ctc.may_lose_link = True
    ctc.conduct.alter = lambda message: LAST_TIME if isinstance(message, ClockTime) else message


@action("CTC stops sending the time", "CTC不再发送时钟")
def no_time(bench: Bench) -> None:
    """It still sends commands."""
    bench.rig.ctc.may_lose_link = True
    bench.rig.ctc.conduct.withhold = lambda message: isinstance(message, ClockTime)


@then("the RBC does not accept a second CTC", "RBC不接受第二个CTC的连接")
def refuses_second_ctc(bench: Bench) -> None:
    """One with the same key and another identity calls the same addresses, and then gives up."""
    rig, settings = bench.rig, bench.rig.ctc.link.settings
    if not settings.initiator:
        raise NotApplicable("the RBC calls CTC, so no other can call it")
    taken = {link.identity for link in rig.setup.file.links}
    # Far from the neighbouring numbers, which are commonly those of CTC's other half.
    number = next(each for each in range(settings.local.number ^ 0x8000, 1 << 24) if each not in taken)
    other = replace(settings, local=replace(settings.local, number=number))
    link = SafeLink(rig.runtime, other, bench.rng, partial(rig.recorder.frame, STRANGER))
    accepted: list[Received[None]] = []
    link.on_up = lambda: accepted.append(Received(rig.runtime.now(), rig.recorder.last_frame, None))
    rig.recorder.note(STRANGER, f"calls the RBC as {number}")
    rig.ctc.may_lose_link = True
    link.start()
    try:
        bench.witness.forbid(
            "no safe connection for a second CTC",
            lambda: accepted[0] if accepted else None,
            lambda _: "the RBC accepted its call",
            0,
        )
    finally:
        link.stop()


@then("the RBC takes {train:train} into full supervision", "RBC使{train}完成注册并进入完全监控模式")
def taken_into_full_supervision(bench: Bench, train: str) -> None:
    """For when the whole start of mission is the requirement."""
    actor = bench.actor(train)
    reach_full_supervision(bench, actor)
    bench.witness.stimulus_given()
    # It is the answer that shows an RBC to be alive after a silence.
    bench.witness.expect("an authority", lambda: actor.train.reception.last_change, lambda: "none")
