"""Messages from a CBI or CTC that pass the safety layer, but whose content is invalid."""

from collections.abc import Callable

from rbc_core.wire.ground.ctc import ClockTime, CtcMessage
from rbc_core.wire.ground.provisional import ProvisionalLayers
from rbc_core.wire.ground.provisional.framing import HEADER_BYTES
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import NotApplicable
from rbc_harness.vocabulary import choice_type
from rbc_steps.kinds import action
from rbc_steps.roles import Place
from rbc_steps.track import cbi_of

Flaw = Callable[[bytes], bytes]
UNDEFINED = b"\xff"
"""No code of a state, no version, and no byte of a GB18030 character."""


def _with_byte_flipped(data: bytes, index: int) -> bytes:
    return data[:index] + bytes([data[index] ^ 1]) + data[index + 1 :]


def _undefined_last(data: bytes) -> bytes:
    return data[:-1] + UNDEFINED


_ANY_LINK: dict[tuple[str, str], Flaw] = {
    ("an unknown format version", "未知的格式版本"): lambda data: UNDEFINED + data[1:],
    ("a wrong length", "错误的长度"): lambda data: _with_byte_flipped(data, HEADER_BYTES - 1),
}
choice_type(
    "cbi_flaw",
    _ANY_LINK
    | {
        ("an undefined code", "未定义的编码"): _undefined_last,
        ("a wrong data version", "错误的数据版本"): lambda data: _with_byte_flipped(data, HEADER_BYTES),
    },
)
choice_type("ctc_flaw", _ANY_LINK)


def _require_known_layout(bench: Bench) -> None:
    if not isinstance(layers := bench.rig.setup.layers, ProvisionalLayers):
        raise NotApplicable(f"the bench does not know how to spoil a message of {layers.name}")


@action(
    "every message from the CBI of {place:place} has {flaw:cbi_flaw}", "{place}所属联锁的每条消息都含有{flaw}"
)
def cbi_sends_flawed(bench: Bench, place: Place, flaw: Flaw) -> None:
    """Until it reports again. An undefined code is that of its last element; the other states are true."""
    _require_known_layout(bench)
    cbi = cbi_of(bench, place.segment(bench))
    cbi.conduct.garble, cbi.may_lose_link = flaw, True


@action("every command from CTC has {flaw:ctc_flaw}", "CTC的每条命令都含有{flaw}")
def ctc_sends_flawed(bench: Bench, flaw: Flaw) -> None:
    """Until it reports again. Its clock stays valid."""
    _require_known_layout(bench)
    ctc, is_command = bench.rig.ctc, False

    def note_kind(message: CtcMessage) -> CtcMessage:
        nonlocal is_command
        is_command = not isinstance(message, ClockTime)
        return message

    ctc.may_lose_link = True
    ctc.conduct.alter, ctc.conduct.garble = note_kind, lambda data: flaw(data) if is_command else data
