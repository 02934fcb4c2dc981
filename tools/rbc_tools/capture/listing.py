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

UNREADABLE = "cannot be decoded"


class Listing:
    def __init__(self, capture: Capture) -> None:
        self._capture = capture
        self._codecs: dict[tuple[Session, bool], Codec[Any] | None] = {}
        self._last: dict[tuple[Session, bool, type], object] = {}
        self._names: dict[tuple[Session, bool], str] = {}

    def records(self, everything: bool) -> Iterator[dict[str, Any]]:
        """Without `everything`, only the application's messages, each once."""
        for event in self._capture.events:
            if event.data or everything:
                yield self._record(event, self._words(event)[0] if event.data else "")

    def lines(self, everything: bool) -> Iterator[str]:
        """Without `everything`, the other link's copies, idle cycles and cyclic repeats are left out."""
        for event in self._capture.events:
            words, repeat = self._words(event) if event.data else ("", event.what in (What.COPY, What.IDLE))
            if everything or not repeat or event.mac is Mac.BAD:
                yield self._line(event, words)

    def _record(self, event: Event, words: str) -> dict[str, Any]:
        session, sender, receiver = event.session, event.from_caller, not event.from_caller
        return {
            "time": round(event.at_s, 6),
            "from": self._capture.identity(session, sender),
            "to": self._capture.identity(session, receiver),
            "hex": event.data.hex(),
            "mac_ok": _mac_ok(event),
            "from_name": self._name(session, sender),
            "to_name": self._name(session, receiver),
            "packet": event.number,
            "connection": session.number,
            "link": event.link,
            "kind": event.what,
            "text": event.text,
            "message": words,
        }

    def _line(self, event: Event, words: str) -> str:
        readable = words and not words.startswith(UNREADABLE)
        parts = (words,) if readable else (event.text or event.what, event.data.hex(), words)
        mac = {Mac.BAD: " [WRONG MAC]", Mac.GOOD: " [MAC good]"}.get(event.mac or Mac.UNCHECKED, "")
        route = " -> ".join(
            self._name(event.session, end) for end in (event.from_caller, not event.from_caller)
        )
        place = f"{event.at_s - self._capture.file.first_s:10.3f} s {'#' + str(event.number):>7}"
        return f"{place} {route}{mac}: {' '.join(filter(None, parts))}"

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
            return f"{UNREADABLE}: {error}", False
        words, repeat = [], True
        for message in messages:
            previous = self._last.get((*key, type(message)))
            if previous is None or not is_repeat(message, previous):
                self._last[(*key, type(message))], repeat = message, False
            words.append(
                describe(message, way) if isinstance(message, Message) else described(message, previous)
            )
        return "; ".join(words), repeat


def _mac_ok(event: Event) -> bool | None:
    if event.mac is Mac.UNCHECKED:
        return False if event.session.no_key_fits else None
    return event.mac is Mac.GOOD if event.mac else None
