"""A capture's events, in lines for a person or a program."""

from collections.abc import Iterator
from typing import Any

from rbc_core.links import APP_RBC_RBC
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground.layers import Codec, End
from rbc_core.wire.radio import Direction, Message, decode, describe
from rbc_stubs.cyclic import described, is_repeat
from rbc_tools.capture.reading import Capture
from rbc_tools.capture.sessions import Event, Mac, Session, What


class Listing:
    def __init__(self, capture: Capture) -> None:
        self._capture = capture
        self._codecs: dict[tuple[Session, bool], Codec[Any] | None] = {}
        self._last: dict[tuple[Session, bool, type], object] = {}
        self._names: dict[tuple[Session, bool], str] = {}

    def records(self, everything: bool) -> Iterator[dict[str, Any]]:
        """Without `everything`, the other link's copies, idle cycles and cyclic repeats are left out."""
        for event in self._capture.events:
            words, repeat = self._words(event) if event.data else ("", event.what in (What.COPY, What.IDLE))
            if everything or not repeat or event.mac is Mac.BAD:
                yield {
                    "t": round(event.at_s - self._capture.file.first_s, 6),
                    "packet": event.number,
                    "connection": event.session.number,
                    "link": event.link,
                    "from": self._name(event.session, event.from_caller),
                    "to": self._name(event.session, not event.from_caller),
                    "from_caller": event.from_caller,
                    "kind": event.what,
                    "text": event.text,
                    "mac": event.mac,
                    "data": event.data.hex(),
                    "message": words,
                }

    def _name(self, session: Session, caller: bool) -> str:
        if (session, caller) not in self._names:
            self._names[session, caller] = self._capture.name(session, caller)
        return self._names[session, caller]

    def _words(self, event: Event) -> tuple[str, bool]:
        session, parties = event.session, self._capture.parties
        key = (session, event.from_caller)
        if key not in self._codecs:
            party = parties.of(session) if parties and not session.is_radio else None
            end = End.RBC if party and party.calls == event.from_caller else End.PEER
            self._codecs[key] = parties.new_codec(party.name, end) if parties and party else None
        way = Direction.TO_TRACK if event.from_caller else Direction.TO_TRAIN
        way = way if session.is_radio else Direction.BETWEEN_RBCS
        try:
            if codec := self._codecs[key]:
                messages = codec.decode(event.data)
            elif session.is_radio or session.application_type == APP_RBC_RBC:
                messages = [decode(event.data, way)]
            else:
                return "", False
        except DecodeError as error:
            return f"cannot be decoded: {error}", False
        words, repeat = [], True
        for message in messages:
            previous = self._last.get((*key, type(message)))
            if previous is None or not is_repeat(message, previous):
                self._last[(*key, type(message))], repeat = message, False
            words.append(
                describe(message, way) if isinstance(message, Message) else described(message, previous)
            )
        return "; ".join(words), repeat


def as_line(record: dict[str, Any]) -> str:
    said = record["message"] if record["message"] and "cannot be" not in record["message"] else ""
    parts = (said,) if said else (record["text"] or record["kind"], record["data"], record["message"])
    mac = {Mac.BAD: " [WRONG MAC]", Mac.GOOD: " [MAC good]"}.get(record["mac"], "")
    route = f"{record['from']} -> {record['to']}"
    place = f"{record['t']:10.3f} s {'#' + str(record['packet']):>7}"
    return f"{place} {route}{mac}: {' '.join(filter(None, parts))}"
