"""What the tags of a feature, rule or scenario mean."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from rbc_core.declaration import OPTIONS
from rbc_harness.catalogue import REFERENCE, TYPES, clause_of
from rbc_harness.gherkin.model import Place, Problems, Tags
from rbc_harness.gherkin.syntax import Node

KEYS = ("clause", "type", "id", "option", "force")

_ID = re.compile(r"\w[\w.-]{0,199}")
_MISSING_COLON = re.compile(rf"(?i)({'|'.join(KEYS)})$|clause[-_.]?\d|type[-_.]?[AB]$|\d+\.\d|.*[：=]")


def read_tags(nodes: list[Node], inherited: Tags, path: Path, problems: Problems) -> Tags:
    """The inherited tags with these added."""
    own = Tags()
    for node in nodes:
        try:
            own = _with_tag(own, node["name"][1:], inherited)
        except ValueError as error:
            problems.add(Place(path, node["location"]["line"]), f"{node['name']}: {error}")
    return Tags(
        clauses=_merged(inherited.clauses, own.clauses),
        types=own.types or inherited.types,
        id=own.id or inherited.id,
        options=_merged(inherited.options, own.options),
        should=inherited.should or own.should,
        plain=_merged(inherited.plain, own.plain),
    )


def read_example_tags(nodes: list[Node], inherited: Tags, path: Path, problems: Problems) -> Tags:
    keyed = [node for node in nodes if ":" in node["name"]]
    for node in keyed:
        cause = f"{node['name']}: a key:value tag cannot go on Examples; put it on the scenario"
        problems.add(Place(path, node["location"]["line"]), cause)
    return read_tags([node for node in nodes if node not in keyed], inherited, path, problems)


def contradiction(tags: Tags) -> str | None:
    for rbc_type in tags.types:
        if tags.clauses and not any(rbc_type in clause_of(each).types for each in tags.clauses):
            return f"@type:{rbc_type} contradicts {', '.join(tags.clauses)}: not for Type {rbc_type}"
    return None


def _with_tag(tags: Tags, name: str, inherited: Tags) -> Tags:
    key, colon, value = name.partition(":")
    if not colon:
        if not name or _MISSING_COLON.match(name):
            raise ValueError("malformed tag; write key:value with a plain colon, as in @clause:6.4.1")
        return replace(tags, plain=(*tags.plain, name))
    if key == "clause":
        clause_of(value)
        return replace(tags, clauses=(*tags.clauses, value))
    if key == "type":
        if value not in TYPES:
            raise ValueError("the type is A or B; leave the tag out for both")
        if inherited.types and value not in inherited.types:
            raise ValueError(f"contradicts the inherited @type:{inherited.types[0]}")
        return replace(tags, types=_merged(tags.types, (value,)))
    if key == "id":
        if not _ID.fullmatch(value) or REFERENCE.fullmatch(value):
            raise ValueError("an id is up to 200 letters, digits, '-', '_' and '.', and not a clause number")
        if tags.id:
            raise ValueError(f"there is already @id:{tags.id}")
        return replace(tags, id=value)
    if key == "option":
        if value not in OPTIONS:
            raise ValueError(f"unknown option; {_advice(value, OPTIONS)}")
        return replace(tags, options=(*tags.options, value))
    if key == "force":
        if value != "should":
            raise ValueError("the only force that a tag can give is @force:should")
        return replace(tags, should=True)
    raise ValueError(f"unknown tag; {_advice(key.lower(), KEYS)}")


def _advice(typed: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(typed, list(known), n=1)
    return f"did you mean {close[0]!r}?" if close else f"use one of: {', '.join(known)}"


def _merged(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(first + second))
