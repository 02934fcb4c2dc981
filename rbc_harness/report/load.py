"""The device's reaction times against its load, with the bench's own lateness beside them."""

import math
from collections.abc import Iterator, Sequence
from statistics import median

from rbc_core.drawing.svg import element, polyline, text
from rbc_harness.report.words import say
from rbc_harness.results.model import Language, Load, Reaction

PANEL_PX, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 260, 260, 44, 14, 30, 40
KINDS: tuple[Reaction, ...] = ("request", "occupation", "restriction")
STYLE = """
.load { font: 11px sans-serif; fill: #222 }
.load polyline { fill: none; stroke: #e3e3e3 }
.load .head { font-weight: bold }
.load .faint { fill: #666 }
.load circle { fill: #0b5cad; opacity: .45 }
.load .own circle { fill: #777 }
"""


def load_svg(load: Load, language: Language) -> str:
    """All four panels have one scale, so that the bench's share in a reaction time shows."""
    series = {str(kind): load.reactions.get(kind, []) for kind in KINDS} | {"lateness": load.lateness}
    top_s = _round_up(max((took_s for own in series.values() for _, took_s in own), default=0.0))
    panels = (
        element(
            "g",
            "".join(_panel(say(f"{kind} time", language), own, max(load.most_trains, 1), top_s, language)),
            transform=f"translate({index * PANEL_PX} 0)",
            class_="own" if kind == "lateness" else None,
        )
        for index, (kind, own) in enumerate(series.items())
    )
    width = len(series) * PANEL_PX
    frame: dict[str, object] = {"viewBox": f"0 0 {width} {HEIGHT}", "width": width, "role": "img"}
    inner = element("style", STYLE) + "".join(panels)
    return element("svg", inner, xmlns="http://www.w3.org/2000/svg", class_="load", **frame)


def _round_up(seconds: float) -> float:
    decade = 10.0 ** math.floor(math.log10(max(seconds, 0.001)))
    return next(decade * each for each in (1, 2, 4, 6, 8, 10) if decade * each >= seconds)


def _panel(
    title: str, samples: Sequence[tuple[int, float]], most_trains: int, top_s: float, language: Language
) -> Iterator[str]:
    right, bottom = PANEL_PX - RIGHT, HEIGHT - BOTTOM

    def at(trains: float, took_s: float) -> tuple[float, float]:
        return LEFT + trains / most_trains * (right - LEFT), bottom - took_s / top_s * (bottom - TOP)

    yield text((LEFT, 16), title, "head")
    for quarter in range(5):
        y = at(0, top_s * quarter / 4)[1]
        yield polyline([(LEFT, y), (right, y)], "")
        yield text((LEFT - 4, y + 4), f"{top_s * quarter / 4:g} s", "faint", "end")
    for trains in range(0, most_trains + 1, 10 if most_trains > 12 else 2):
        yield text((at(trains, 0)[0], bottom + 14), trains, "faint", "middle")
    yield text(((LEFT + right) / 2, HEIGHT - 8), say("registered trains", language), "faint", "middle")
    for x, y in sorted({(round(x), round(y)) for x, y in (at(*each) for each in samples)}):
        yield element("circle", cx=x, cy=y, r=2.5)


def load_facts(load: Load, language: Language) -> Iterator[tuple[str, str]]:
    for kind, samples in load.reactions.items():
        times_s = [took_s for _, took_s in samples]
        yield (
            say(f"{kind} time", language),
            say("spread", language, median(times_s), max(times_s), len(times_s)),
        )
    # Rounded down, so that a miss never reads as 100 %.
    on_time = math.floor(10_000 * load.cycles_on_time / max(load.cycles, 1)) / 100
    yield say("cycles on time", language), f"{on_time:g} % ({load.cycles_on_time}/{load.cycles})"
    for name, value in load.model_dump(exclude={"reactions", "lateness", "cycles", "cycles_on_time"}).items():
        if value is not None:
            yield say(name, language), f"{value:g}"
