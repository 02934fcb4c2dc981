"""Letting time pass, and the control case that gives a silence its meaning."""

import re
from collections.abc import Callable

from rbc_core.declaration import Declaration
from rbc_harness.bench.bench import Bench
from rbc_harness.vocabulary import parameter_type, then
from rbc_steps.kinds import action

Duration = Callable[[Declaration], float]

_SECONDS = r"\d{1,5}(?:\.\d+)?"
_DECLARED: dict[tuple[str, str], Duration] = {
    ("the declared link silence time", "声明的链路静默时间"): lambda declared: declared.link_silence_s,
    ("the declared deregistration time", "声明的注销时间"): lambda declared: declared.deregistration_s,
    ("the declared start-up time", "声明的启动时间"): lambda declared: declared.startup_s,
}


def _half(whole: Duration) -> Duration:
    return lambda declared: whole(declared) / 2


_NAMED = _DECLARED | {(f"half {en}", f"{zh}的一半"): _half(whole) for (en, zh), whole in _DECLARED.items()}


def _duration(text: str) -> Duration:
    if found := re.match(_SECONDS, text):
        seconds = float(found[0])
        return lambda declared: seconds
    return next(duration for words, duration in _NAMED.items() if text in words)


parameter_type(
    "duration",
    en="|".join((rf"{_SECONDS} s", *(en for en, _ in _NAMED))),
    zh="|".join((rf"{_SECONDS}\s*(?:s|秒)", *(zh for _, zh in _NAMED))),
    convert=_duration,
    describe=f"20 s, or (half) {', '.join(en for en, _ in _DECLARED)}",
    to_chinese=lambda text: dict(_NAMED.keys()).get(text, text),
)


@action("{duration:duration} passes", "经过{duration}")
@action("{duration:duration} pass", "等待{duration}")
def time_passes(bench: Bench, duration: Duration) -> None:
    """Every peer carries on as it was."""
    bench.rig.runtime.run_for(duration(bench.declaration))


@then("as a control", "作为对照")
def control_case(bench: Bench) -> None:
    """The later steps show that the RBC would have answered. If it does not, that is inconclusive."""
    bench.in_control_case = True
