"""The distance-time plot."""

import math
from collections.abc import Iterator

from rbc_core.drawing.svg import Point, element, polyline, text
from rbc_harness.report.picture import Picture
from rbc_harness.report.words import say
from rbc_harness.results.model import Language
from rbc_harness.results.text import clipped

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 1040, 400, 96, 20, 36, 30
MARGIN_M = 400
LABEL_PX = 13
STYLE = """
.plot { font: 11px sans-serif; fill: #222 }
.plot polyline { fill: none }
.plot .grid { stroke: #e3e3e3 }
.plot .faint { fill: #666 }
.plot polyline.front { stroke: #111; stroke-width: 2 }
.plot polyline.authority { stroke: #0a4; stroke-width: 2 }
.plot polyline.offer { stroke: #0a4; stroke-width: 2; stroke-dasharray: 6 3 }
.plot text.authority, .plot text.offer { fill: #073 }
.plot rect.occupied { fill: #e11; opacity: .22 }
.plot rect.route { fill: #07c; opacity: .14 }
.plot rect.restriction { fill: #f90; opacity: .4 }
.plot polyline.moment { stroke: #b3261e; stroke-width: 1.5; stroke-dasharray: 4 3 }
"""


def plot_svg(picture: Picture, language: Language) -> str:
    """Empty if no train had a known position. Time runs to the right, and the down direction upwards."""
    metres = [at_m for curve in picture.curves for _, at_m in curve.points]
    if not metres:
        return ""
    margin_m = max(MARGIN_M, (max(metres) - min(metres)) * 0.08)
    low_m, high_m = min(metres) - margin_m, max(metres) + margin_m
    span_s = max(picture.to_s - picture.from_s, 1.0) * 1.04

    def at(at_s: float, at_m: float) -> Point:
        share = (min(max(at_m, low_m), high_m) - low_m) / (high_m - low_m)
        x = LEFT + max(at_s - picture.from_s, 0) / span_s * (WIDTH - LEFT - RIGHT)
        return x, HEIGHT - BOTTOM - share * (HEIGHT - TOP - BOTTOM)

    def onward(at_s: float) -> float:
        """What still holds at the end is drawn a little further, so that the last change shows."""
        return picture.from_s + span_s if at_s >= picture.to_s - 0.001 else at_s

    parts, last_y = [], math.inf
    for at_m, reading in (each for each in picture.posts if low_m <= each[0] <= high_m):
        y = at(0, at_m)[1]
        parts.append(polyline([(LEFT, y), (WIDTH - RIGHT, y)], "grid"))
        if last_y - y >= LABEL_PX:
            parts.append(text((LEFT - 6, (last_y := y) + 4), reading, "faint", "end"))
    step_s = next(each for each in (1, 2, 5, 10, 20, 60, span_s) if span_s / each <= 12)
    for count in range(math.ceil(picture.from_s / step_s), int(picture.to_s / step_s) + 1):
        x = at(count * step_s, 0)[0]
        parts += [
            polyline([(x, TOP), (x, HEIGHT - BOTTOM)], "grid"),
            text((x, HEIGHT - 12), f"{count * step_s:g} s", "faint", "middle"),
        ]
    for band in picture.bands:
        (left, bottom), (right, top) = at(band.from_s, band.low_m), at(onward(band.to_s), band.high_m)
        size = {"width": max(right - left, 1.0), "height": max(bottom - top, 1.0)}
        parts.append(element("rect", title=band.label, x=left, y=top, class_=band.kind, **size))
        if bottom - top > LABEL_PX - 2 and right - left > 7 * len(band.label):
            parts.append(text(((left + right) / 2, (top + bottom) / 2 + 4), band.label, "faint", "middle"))
    ends: list[float] = []
    for curve in picture.curves:
        points = [at(at_s, at_m) for at_s, at_m in curve.points]
        points[-1] = (
            points[-1] if curve.kind == "front" else at(onward(curve.points[-1][0]), curve.points[-1][1])
        )
        parts.append(polyline(points, curve.kind, curve.label))
        parts += [element("circle", cx=x, cy=y, r=2) for x, y in points if curve.kind == "front"]
        if curve.kind == "front":
            parts.append(text((points[0][0] - 5, points[0][1] + 4), clipped(curve.label, 16), "", "end"))
        else:
            below = 13 * len([y for y in ends if abs(y - points[-1][1]) < LABEL_PX])
            ends.append(points[-1][1])
            words = clipped(curve.label, 24)
            parts.append(text((points[-1][0] - 4, points[-1][1] - 5 + below * 1.4), words, curve.kind, "end"))
    x = at(picture.at_s, 0)[0]
    parts += [polyline([(x, TOP), (x, HEIGHT - BOTTOM)], "moment"), *_legend(language)]
    inner = (
        element("style", STYLE) + element("rect", width="100%", height="100%", fill="#fff") + "".join(parts)
    )
    frame: dict[str, object] = {"viewBox": f"0 0 {WIDTH} {HEIGHT}", "width": WIDTH, "role": "img"}
    return element("svg", inner, xmlns="http://www.w3.org/2000/svg", class_="plot", **frame)


def _legend(language: Language) -> Iterator[str]:
    for index, kind in enumerate(
        ("front", "authority", "offer", "occupied", "route", "restriction", "moment")
    ):
        x = LEFT - 60 + index * 144
        if kind in ("occupied", "route", "restriction"):
            yield element("rect", x=x, y=9, width=20, height=11, class_=kind)
        else:
            yield polyline([(x, 15), (x + 20, 15)], kind)
        yield text((x + 25, 19), say(kind, language))
