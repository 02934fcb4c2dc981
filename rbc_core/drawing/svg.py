"""SVG elements, in which every text is escaped."""

import re
from collections.abc import Iterable
from html import escape

Point = tuple[float, float]

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def safe(text: object) -> str:
    return escape(_NOT_XML.sub("?", str(text)))


def _value(value: object) -> str:
    return f"{round(value, 1):.10g}" if isinstance(value, float) else safe(value)


def element(name: str, inner: str = "", /, title: object = "", **attributes: object) -> str:
    """`inner` is markup. In the name of an attribute, _ stands for - and a final one is dropped."""
    given = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    inner = (f"<title>{safe(title)}</title>" if title else "") + inner
    return f"<{name}{given}>{inner}</{name}>" if inner else f"<{name}{given}/>"


def text(at: Point, words: object, style: str = "", anchor: str | None = None) -> str:
    return element(
        "text", safe(words), x=float(at[0]), y=float(at[1]), class_=style or None, text_anchor=anchor
    )


def polyline(points: Iterable[Point], style: str, title: str = "") -> str:
    listed = " ".join(f"{round(x, 1):.10g},{round(y, 1):.10g}" for x, y in points)
    return element("polyline", title=title, points=listed, class_=style)
