"""More texts from CTC than an RBC need have room for."""

from rbc_core.wire.ground.ctc import CommandResult
from rbc_core.wire.radio import Message, TrackPacket
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.kinds import action
from rbc_stubs.recording import Received

LONGEST_TEXT_BYTES = 255


def _texts_by_command(bench: Bench) -> dict[int, str]:
    return {}


@action("CTC sends {train:train} {count:int} texts in a row", "CTC向{train}连续发送{count}条文本")
def sends_texts(bench: Bench, train: str, count: int) -> None:
    """All different, and one in each cycle of its link."""
    ctc, engine = bench.rig.ctc, bench.actor(train).unit.engine
    for number in range(1, count + 1):
        text = f"第{number}条"
        bench.kept(_texts_by_command)[ctc.send_text(engine, text)] = text
        bench.rig.runtime.run_for(ctc.link.settings.sai.cycle_s)


@action("CTC sends {train:train} a text of {size:int} bytes", "CTC向{train}发送{size}字节的文本")
def sends_long_text(bench: Bench, train: str, size: int) -> None:
    """Of digits, and no more than the 255 that a radio packet holds."""
    if not 0 < size <= LONGEST_TEXT_BYTES:
        raise Inconclusive(f"a text has 1 to {LONGEST_TEXT_BYTES} bytes")
    ctc, text = bench.rig.ctc, "".join(str(place % 10) for place in range(size))
    bench.kept(_texts_by_command)[ctc.send_text(bench.actor(train).unit.engine, text)] = text
    bench.rig.runtime.run_for(ctc.link.settings.sai.cycle_s)


@then(
    "{train:train} gets each of those texts that the RBC has confirmed to CTC",
    "RBC向CTC确认执行的文本均送达{train}",
)
def gets_confirmed_texts(bench: Bench, train: str) -> None:
    """Each may take a reaction time. The RBC may refuse some, but there must be one that it confirms."""
    ctc, inbox, sent = bench.rig.ctc, bench.actor(train).unit.radio.inbox, bench.kept(_texts_by_command)
    bench.witness.await_answers()
    confirmed = [text for command, text in sent.items() if ctc.results.get(command) is CommandResult.DONE]
    if not confirmed:
        raise Inconclusive("the RBC has confirmed none of the texts")
    for text in confirmed:

        def brings(received: Received[Message], text: str = text) -> bool:
            shown = (each.text for each in received.message.all_packets(TrackPacket.PLAIN_TEXT))
            return text in shown and not received.refusal

        bench.witness.expect(
            f'{train} to receive the text "{text}", which the RBC confirmed',
            bench.witness.first(inbox, brings),
            lambda: "no such text",
            len(confirmed) * bench.rig.patience_s,
        )
