"""A capture told as the bench would have told it, so that the same monitors and reports serve."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from rbc_core.links import PAIRINGS
from rbc_core.links.copies import Copies
from rbc_core.links.interface import LINKS_PER_CONNECTION
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground.layers import Codec, End
from rbc_core.wire.radio import Direction, Message, decode, describe
from rbc_core.wire.safety import ale
from rbc_core.wire.safety.numbering import ahead16
from rbc_harness.setup.setup import Setup
from rbc_harness.trace import Entry, Frame, Trace
from rbc_stubs.cyclic import described, is_repeat
from rbc_stubs.events import Calls, LinkDown, LinkUp, Resumed, Silent, Spoiled, Unreadable, Urgent
from rbc_tools.capture.parties import Parties, Party
from rbc_tools.capture.sessions import Event, Mac, Session, What

SILENT_CYCLES = 1.5


@dataclass
class _Ground:
    copies: dict[bool, Copies]
    up: set[Session] = field(default_factory=set)
    last: dict[tuple[bool, type], object] = field(default_factory=dict)
    heard_s: float | None = None
    """Its last application message."""
    silent: bool = False
    spoiling: bool = False


class Retelling:
    def __init__(self, setup: Setup, start_s: float) -> None:
        self.trace = Trace("capture", start_s)
        self.names: dict[Session, tuple[str, bool]] = {}
        """Of each of the device's connections: its peer, and whether that called."""
        self.doubts: list[tuple[float, str]] = []
        """From when, and why, the monitors may lack something that the device had."""
        self.frame_at: dict[int, int] = {}
        """By packet of the file."""
        self._setup, self._parties = setup, Parties(setup)
        self._ground: dict[str, _Ground] = {}
        self._known: dict[Session, Party | None] = {}
        self._codecs: dict[tuple[Session, bool], Codec[Any]] = {}
        self._sequences: dict[tuple[Session, bool], int] = {}
        self._gaps: set[tuple[Session, bool]] = set()
        self._calls: dict[int, Session] = {}
        self._twins: dict[int, int] = defaultdict(int)
        self._ended: set[Session] = set()
        self._now_s = start_s

    def take(self, events: Iterable[Event]) -> None:
        for event in events:
            self._notice_silence(event.at_s)
            self._now_s, session = event.at_s, event.session
            if event.what in (What.RELEASE, What.CLOSED):
                self._ended.add(session)
            if session.is_radio:
                self._radio(event)
                continue
            if session not in self._known:
                self._known[session] = self._parties.of(session)
            if party := self._known[session]:
                self._on_ground(event, party)

    def _enter(self, peer: str, from_peer: bool | None, words: Callable[[], str], content: object) -> None:
        self.trace.entries.append(Entry(self._now_s, len(self.trace.frames), peer, from_peer, words, content))

    def _note(self, peer: str, text: str, event: object = None) -> None:
        self._enter(peer, None, lambda: text, event)

    def _frame(self, event: Event, peer: str, from_peer: bool, link: int) -> None:
        if event.packet:
            self.trace.frames.append(Frame(event.at_s, peer, from_peer, link, event.packet))
        self.frame_at[event.number] = len(self.trace.frames)

    def _unsound(self, peer: str, from_peer: bool, cause: str, message: object = None) -> None:
        if from_peer:
            self._enter(
                peer, True, lambda: f"a message that the RBC must not take: {cause}", Spoiled(message)
            )
        else:
            self._note(peer, f"unreadable message from the RBC: {cause}", Unreadable(cause))

    def _radio(self, event: Event) -> None:
        session = event.session
        if session not in self.names and not self._meet_train(event):
            return
        name, from_train = self.names[session][0], event.from_caller
        self._frame(event, name, from_train, 0)
        if event.what is What.UP and event.mac is not Mac.BAD:
            self._note(name, "safe connection up", LinkUp())
        elif event.what in (What.RELEASE, What.CLOSED):
            self._note(name, f"{'it' if from_train else 'the RBC'} {event.text}", LinkDown(not from_train))
        elif event.what is What.GAP:
            self.doubts.append((event.at_s, f"{event.text} on the link of {name}"))
        elif event.what is What.FAULT:
            self._unsound(name, from_train, event.text)
        elif event.what is What.DATA:
            way = Direction.TO_TRACK if from_train else Direction.TO_TRAIN
            try:
                message = decode(event.data, way)
            except DecodeError as error:
                self._unsound(name, from_train, str(error))
                return
            if event.mac is Mac.BAD:
                self._unsound(name, from_train, "its MAC is wrong", message)
                return
            if event.packet[7] == ale.HIGH_PRIORITY:
                message = Urgent(message.nid, packets=message.packets, **message.fields)
            self._enter(name, from_train, partial(describe, message, way), message)

    def _meet_train(self, event: Event) -> bool:
        """One that was already connected is known from its first message on."""
        session, device = event.session, self._setup.rbc_identity.number
        if self._parties.called_by_train(session) != device:
            return False
        engine: int | None
        if session.request:
            engine = session.request.calling.number
        else:
            try:
                engine = decode(event.data, Direction.TO_TRACK)["NID_ENGINE"] if event.from_caller else None
            except DecodeError:
                engine = None
        if engine is None:
            return False
        earlier = self._calls.get(engine)
        if twin := earlier is not None and earlier not in self._ended:
            self._twins[engine] += 1
        else:
            self._calls[engine] = session
        name = f"train {engine}" + (f" ({self._twins[engine] + 1})" if twin else "")
        self.names[session] = name, True
        self._note(name, f"calls the RBC as engine {engine}", Calls(engine, device))
        if session.request is None:
            self._note(name, "was connected before the capture began", LinkUp())
            self.doubts.append((event.at_s, f"the capture lacks what {name} had been sent before"))
        return True

    def _on_ground(self, event: Event, party: Party) -> None:
        name, session, from_peer = party.name, event.session, event.from_caller == party.calls
        ground = self._ground.get(name) or self._new_ground(name)
        self.names[session] = name, party.calls
        self._frame(event, name, from_peer, party.connection * LINKS_PER_CONNECTION + event.link)
        if event.what in (What.RELEASE, What.CLOSED):
            last, ground.up = ground.up == {session}, ground.up - {session}
            words = f"{'it' if from_peer else 'the RBC'} {event.text}"
            self._note(name, words, LinkDown(not from_peer) if last else None)
            ground.heard_s = None if last else ground.heard_s
        elif event.what is What.GAP:
            self._gaps.add((session, from_peer))
        elif event.what is What.FAULT:
            self._unsound(name, from_peer, event.text)
        elif event.mac is Mac.BAD and event.sequence is not None:
            self._unsound(name, from_peer, "its MAC is wrong")
        elif event.sequence is not None and session not in self._ended:
            self._follow_sequence(event, name, from_peer)
            if not ground.up:
                ground.last.clear()
                self._note(name, "safe connection up", LinkUp())
            ground.up.add(session)
            if event.data:
                self._application(event, party, ground, from_peer)

    def _new_ground(self, name: str) -> _Ground:
        own = {
            party.connection: each for party, each in self._parties.connections.items() if party.name == name
        }
        sai, pairings = own[0].sai, [PAIRINGS[index] for index in own]
        oldest_s = (sai.ec_alarm * sai.cycle_s if sai.mode == "EC" else sai.max_age_s) + sai.cycle_s
        self._ground[name] = _Ground(
            {way: Copies(pairings, oldest_s, sai.cycle_s / 2) for way in (False, True)}
        )
        return self._ground[name]

    def _follow_sequence(self, event: Event, name: str, from_peer: bool) -> None:
        """A hole in one link casts no doubt if the other link has filled it."""
        key, sequence = (event.session, from_peer), event.sequence or 0
        if key in self._gaps and ahead16(sequence, self._sequences.get(key, sequence)) > 1:
            self.doubts.append((event.at_s, f"the capture lacks messages on the link of {name}"))
            self._gaps.discard(key)
        self._sequences[key] = sequence

    def _application(self, event: Event, party: Party, ground: _Ground, from_peer: bool) -> None:
        name, key = party.name, (event.session, from_peer)
        if key not in self._codecs:
            self._codecs[key] = self._parties.new_codec(name, End.RBC if from_peer else End.PEER)
        up = [PAIRINGS[each.connection] for session in ground.up if (each := self._known[session])]
        is_new = partial(
            ground.copies[from_peer].is_new, pairing=PAIRINGS[party.connection], now=event.at_s, up=up
        )
        try:
            messages = self._codecs[key].decode(event.data)
        except DecodeError as error:
            # A layer that sends on change cannot be read until its next whole report.
            joined_late = event.session.request is None and not any(
                way == from_peer for way, _ in ground.last
            )
            if is_new(event.data) and not (joined_late and from_peer):
                ground.spoiling |= from_peer
                self._unsound(name, from_peer, str(error))
            return
        for message in filter(is_new, messages):
            previous, recovered = ground.last.get((from_peer, type(message))), from_peer and ground.spoiling
            if previous is None or recovered or not is_repeat(message, previous):
                ground.last[from_peer, type(message)] = message
                self._enter(name, from_peer, partial(_words, message, previous), message)
            ground.spoiling &= not from_peer
        if from_peer and name in self._setup.line.cbis:
            self._heard(name, ground)

    def _heard(self, name: str, ground: _Ground) -> None:
        if ground.silent:
            self._note(name, "reports again", Resumed())
        ground.heard_s, ground.silent = self._now_s, False

    def _notice_silence(self, at_s: float) -> None:
        """Of a CBI."""
        for name, ground in self._ground.items():
            if ground.heard_s is not None and not ground.silent:
                limit_s = SILENT_CYCLES * self._cycle_s(name) + self._setup.file.tolerance.time_s
                if at_s - ground.heard_s > limit_s:
                    self._now_s, ground.silent = max(self._now_s, ground.heard_s + limit_s), True
                    quiet_s = self._now_s - ground.heard_s
                    self._note(name, f"has sent no report for {quiet_s:.1f} s", Silent(quiet_s))

    def _cycle_s(self, name: str) -> float:
        return next(link.sai.cycle_s for link in self._setup.file.links if link.id == name)


def _words(message: object, previous: object) -> str:
    if isinstance(message, Message):
        return describe(message, Direction.BETWEEN_RBCS)
    return described(message, previous)
