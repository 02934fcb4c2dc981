"""The sequence diagram."""

import re
from collections.abc import Iterator

from rbc_core.drawing.svg import element, polyline, text
from rbc_harness.report.picture import Arrow, Picture
from rbc_harness.report.words import say
from rbc_harness.results.model import Language
from rbc_harness.results.text import clipped

WIDTH, TIME_PX, ROW_PX, HEAD_PX = 1040, 120, 25, 40
CHARACTER_PX = 6.3
STYLE = """
.sequence { font: 11px sans-serif; fill: #222 }
.sequence polyline { fill: none; stroke: #333 }
.sequence .life { stroke: #ccc }
.sequence .head { font-weight: bold; font-size: 12px }
.sequence .faint { fill: #666 }
.sequence .step { fill: #eef2f7 }
.sequence .mark { fill: #fde3e1 }
.sequence .last { fill: #fff1cc }
.sequence .latest text { font-weight: bold }
.sequence .bad polyline { stroke: #b3261e; stroke-width: 2 }
.sequence .bad text, .sequence text.bad { fill: #b3261e; font-weight: bold }
"""


def _headline(arrow: Arrow) -> str:
    """A radio message's name and the numbers of its packets."""
    head, *packets = arrow.text.split(" | ")
    if found := re.match(r"message (\d+) \((.*?)\):", head):
        numbers = [each.split()[1] for each in packets if each.startswith("packet ")]
        head = f"M{found[1]} {found[2]}" + (f" [P{', P'.join(numbers)}]" if numbers else "")
    return f"{arrow.times} × {head}" if arrow.times > 1 else head


def sequence_svg(picture: Picture, language: Language) -> str:
    arrows = picture.arrows
    talkers = list(dict.fromkeys(each.peer for each in arrows if each.to_rbc is not None))
    trains = [each for each in talkers if re.search("train|engine", each)]
    ground = [each for each in talkers if each not in trains]
    middle = (WIDTH + TIME_PX) / 2
    lanes = {"RBC": middle}
    for side, peers in ((-1, ground), (1, trains)):
        step = min(90, 200 / max(len(peers) - 1, 1))
        lanes |= {
            peer: middle + side * (middle - TIME_PX - 50 - step * index) for index, peer in enumerate(peers)
        }
    missing = not picture.offends
    height = HEAD_PX + (len(arrows) + missing) * ROW_PX + 8
    parts = []
    for name, x in lanes.items():
        parts += [
            polyline([(x, 24), (x, height)], "life"),
            text((x, 16), clipped(name, 14), "head", "middle"),
        ]
    for index, arrow in enumerate(arrows):
        parts += _row(arrow, HEAD_PX + index * ROW_PX, lanes, picture.offends)
    if missing:
        y = HEAD_PX + len(arrows) * ROW_PX
        parts += [_band(y, "mark"), text((4, y + 6), f"{picture.at_s:.2f} s", "bad")]
        parts.append(text((middle, y + 6), say("did not come", language), "bad", "middle"))
    inner = (
        element("style", STYLE) + element("rect", width="100%", height="100%", fill="#fff") + "".join(parts)
    )
    size = {"viewBox": f"0 0 {WIDTH} {height}", "width": WIDTH, "role": "img"}
    return element("svg", inner, xmlns="http://www.w3.org/2000/svg", class_="sequence", **size)


def _band(y: float, style: str) -> str:
    return element("rect", x=0, y=y - 10, width=WIDTH, height=ROW_PX - 2, class_=style)


def _row(arrow: Arrow, y: float, lanes: dict[str, float], offends: bool) -> Iterator[str]:
    rbc, is_step = lanes["RBC"], arrow.peer == "bench"
    if arrow.marked or is_step:
        yield _band(y, "step" if is_step else "mark" if offends else "last")
    yield text(
        (4, y + 6), f"{arrow.at_s:.2f} s" + (f"  #{arrow.frame}" if arrow.to_rbc is not None else ""), "faint"
    )
    if arrow.to_rbc is None:
        words = arrow.text if is_step else f"{arrow.peer}: {arrow.text}"
        shown = text(
            (rbc, y + 6),
            clipped(words, int((WIDTH - TIME_PX) / CHARACTER_PX)),
            "" if is_step else "faint",
            "middle",
        )
        yield element("g", shown, title=words)
        return
    peer = lanes[arrow.peer]
    start, end = (peer, rbc) if arrow.to_rbc else (rbc, peer)
    back = 7 if start > end else -7
    label = clipped(_headline(arrow), int(abs(peer - rbc) / CHARACTER_PX))
    shapes = (
        polyline([(start, y + 8), (end, y + 8)], ""),
        polyline([(end + back, y + 4), (end, y + 8), (end + back, y + 12)], ""),
        text(((start + end) / 2, y + 3), label, anchor="middle"),
    )
    style = "bad offending" if offends else "latest"
    yield element("g", "".join(shapes), title=arrow.text, class_=style if arrow.marked else None)
