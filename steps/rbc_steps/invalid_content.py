"""Messages from a CBI or CTC that pass the safety layer, but whose content is invalid."""

from collections.abc import Callable

from rbc_core.wire.ground.ctc import ClockTime, CtcMessage
from rbc_core.wire.ground.layers import Flaw, Flaws
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import NotApplicable, Pending
from rbc_harness.vocabulary import choice_type
from rbc_steps.kinds import action
from rbc_steps.roles import Place
from rbc_steps.track import cbi_of

_ANY_LINK = {
    (Flaw.FORMAT_VERSION.value, "未知的格式版本"): Flaw.FORMAT_VERSION,
    (Flaw.LENGTH.value, "错误的长度"): Flaw.LENGTH,
}
choice_type(
    "cbi_flaw",
    _ANY_LINK
    | {
        (Flaw.UNDEFINED_CODE.value, "未定义的编码"): Flaw.UNDEFINED_CODE,
        (Flaw.DATA_VERSION.value, "错误的数据版本"): Flaw.DATA_VERSION,
    },
)
choice_type("ctc_flaw", _ANY_LINK)


def _spoiler(bench: Bench, link: str, flaw: Flaw) -> Callable[[bytes], bytes]:
    layers = bench.rig.setup.layers
    flaws: Flaws = getattr(layers, "flaws", {}).get(link, {})
    if flaw not in flaws:
        raise Pending(f"{link.upper()}_FLAWS of {layers.name} does not say how a message gets {flaw.value}")
    if spoil := flaws[flaw]:
        return spoil
    raise NotApplicable(f"a {link.upper()} message of {layers.name} cannot have {flaw.value}")


@action(
    "every message from the CBI of {place:place} has {flaw:cbi_flaw}", "{place}所属联锁的每条消息都含有{flaw}"
)
def cbi_sends_flawed(bench: Bench, place: Place, flaw: Flaw) -> None:
    """Until it reports again. The application layers say how a message gets each flaw."""
    cbi = cbi_of(bench, place.segment(bench))
    cbi.conduct.garble, cbi.may_lose_link = _spoiler(bench, "cbi", flaw), True


@action("every command from CTC has {flaw:ctc_flaw}", "CTC的每条命令都含有{flaw}")
def ctc_sends_flawed(bench: Bench, flaw: Flaw) -> None:
    """Until it reports again. Its clock stays valid."""
    spoil = _spoiler(bench, "ctc", flaw)
    ctc, is_command = bench.rig.ctc, False

    def note_kind(message: CtcMessage) -> CtcMessage:
        nonlocal is_command
        is_command = not isinstance(message, ClockTime)
        return message

    ctc.may_lose_link = True
    ctc.conduct.alter, ctc.conduct.garble = note_kind, lambda data: spoil(data) if is_command else data
