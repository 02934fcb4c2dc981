"""What is news in a ground message, so that a trace can leave out the cyclic repeats."""

from collections.abc import Mapping
from dataclasses import fields
from datetime import timedelta

from rbc_core.wire.ground.cbi import CbiMessage, RouteState, SectionAuthority, TrainInformation
from rbc_core.wire.ground.ctc import ClockTime, RbcStatus
from rbc_core.wire.ground.tsrs import TsrsLifeSign, TsrStatus
from rbc_core.wire.ground.words import plain
from rbc_core.wire.radio import BetweenRbcs, Message

CLOCK_JUMP = timedelta(hours=0.25)


def is_repeat(message: object, previous: object) -> bool:
    """`previous` is the last of its kind and direction that was news."""
    if isinstance(message, CbiMessage | TrainInformation | TsrsLifeSign | TsrStatus):
        return message is previous or message == previous
    if isinstance(message, RbcStatus) and isinstance(previous, RbcStatus):
        return message.registered == previous.registered and abs(message.time - previous.time) < CLOCK_JUMP
    if isinstance(message, ClockTime) and isinstance(previous, ClockTime):
        return abs(message.time - previous.time) < CLOCK_JUMP
    if isinstance(message, Message) and isinstance(previous, Message):
        return message.nid == previous.nid == BetweenRbcs.LIFE_SIGN
    return False


def described(message: object, previous: object) -> str:
    """Of a CBI's report only what has changed; the first time, what differs from a quiet line."""
    if not isinstance(message, CbiMessage):
        return plain(message)
    changes = []
    for kind in fields(message):
        states: Mapping[str, object] = getattr(message, kind.name)
        before: Mapping[str, object] = getattr(previous, kind.name, {})
        news = [
            f"{name}={plain(state)}"
            for name, state in states.items()
            if (state != before[name] if name in before else _is_notable(state))
        ]
        if news:
            changes.append(f"{kind.name.replace('_', ' ')}: {', '.join(news)}")
    return f"{type(message).__name__}({'; '.join(changes) or 'all quiet'})"


def _is_notable(state: object) -> bool:
    if isinstance(state, SectionAuthority):
        return state.occupied
    return (
        state is True or state is None or (isinstance(state, RouteState) and state is not RouteState.NOT_SET)
    )
