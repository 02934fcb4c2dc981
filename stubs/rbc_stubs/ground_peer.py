"""What every peer on the ground has: RSSP-II connections that carry an application layer."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from random import Random
from typing import Generic

from rbc_core.links import Interface, Key, LinkSettings, Pairing, Release
from rbc_core.runtime.base import Runtime
from rbc_core.wire.ground.layers import Codec
from rbc_core.wire.safety.release import REJECTION
from rbc_stubs.conduct import Conduct
from rbc_stubs.cyclic import described, is_repeat
from rbc_stubs.events import LinkDown, LinkUp, Spoiled
from rbc_stubs.recording import MessageT, Received, Recorder


class GroundPeer(Generic[MessageT]):
    def __init__(
        self,
        name: str,
        runtime: Runtime,
        settings: LinkSettings,
        new_codec: Callable[[], Codec[MessageT]],
        recorder: Recorder,
        rng: Random,
    ) -> None:
        self.name = name
        self.conduct: Conduct[MessageT] = Conduct(runtime)
        self.inbox: list[Received[MessageT]] = []
        self.losses: list[Received[Release]] = []
        self.link = Interface(runtime, settings, new_codec, rng, partial(recorder.frame, name))
        self.up_frame = 0
        """Later frames belong to the present connection."""
        self.may_lose_link = False
        """The scenario does something that may cost the connection, so its loss casts no doubt."""
        self.last_sent_s = runtime.now()
        """When an application message last went out."""
        self._disconnected = False
        self._last_spoiled = False
        self._runtime = runtime
        self._recorder = recorder
        self._last_recorded: dict[tuple[bool, type], MessageT] = {}
        self.link.on_up = self._link_up
        self.link.on_down = self._link_down
        self.link.on_message = self._receive
        self.link.on_unreadable = partial(recorder.unreadable, name)
        self.link.on_joined = lambda pairing: self._note_connection(pairing, "is up")
        self.link.on_left = self._left
        self.link.on_cycle = self._on_cycle
        self.link.on_fault = self._note_fault

    def send(self, message: MessageT) -> None:
        self.conduct.pass_on(message, self._transmit)

    def disconnect(self) -> None:
        """Clear every connection, and neither call nor answer until `reconnect`."""
        self.may_lose_link = self._disconnected = True
        self._recorder.note(self.name, "is disconnected", LinkDown(by_far_end=False))
        self.link.stop()
        self._on_link_change()

    def reconnect(self) -> None:
        if self._disconnected:
            self._disconnected = False
            self.link.start()

    def last_sent(self, kind: type) -> MessageT | None:
        """On the present connection and in this scenario, cyclic repeats aside."""
        return self._last_recorded.get((True, kind))

    def describe(self, message: MessageT) -> str:
        return self._describe(message, self.last_sent(type(message)))

    def use_key(self, key: Key) -> None:
        """From each connection's next call."""
        self.link.settings = replace(self.link.settings, key=key)

    def come_to_rest(self) -> None:
        """Undo what a scenario did, before the trains end their missions."""
        self.conduct.behave()
        self.reconnect()

    def unrest(self) -> Iterator[str]:
        """Why a scenario could not begin now, apart from the link being down."""
        return iter(())

    def forget_history(self) -> None:
        self.inbox.clear()
        self.losses.clear()
        self.may_lose_link = False
        self.up_frame = 0
        self._last_recorded.clear()

    def _on_cycle(self) -> None:
        """Called once in each cycle of the link while it is up."""

    def _on_message(self, message: MessageT) -> None:
        """Called for each message from the RBC."""

    def _on_link_change(self) -> None:
        """Called when the link comes up or goes down."""

    def _describe(self, message: MessageT, previous: MessageT | None) -> str:
        return described(message, previous)

    def _link_up(self) -> None:
        self._last_recorded.clear()
        self.up_frame = self._recorder.last_frame - 1
        self._recorder.note(self.name, "safe connection up", LinkUp())
        self._on_link_change()

    def _link_down(self, release: Release) -> None:
        self._note_if_ill_formed(release)
        self.losses.append(Received(self._runtime.now(), self._recorder.last_frame, release))
        self._recorder.note(self.name, f"safe connection lost: {release}", LinkDown(by_far_end=True))
        self._on_link_change()

    def _transmit(self, message: MessageT) -> None:
        if self.link.up:
            spoiled_before = self.conduct.spoiled
            self.link.send(message, self.conduct.garbled)
            self.last_sent_s = self._runtime.now()
            self.record(True, message, spoiled=self.conduct.spoiled > spoiled_before)

    def _receive(self, message: MessageT) -> None:
        self.inbox.append(Received(self._runtime.now(), self._recorder.last_frame, message))
        self.record(False, message)
        self._on_message(message)

    def _left(self, pairing: Pairing, release: Release) -> None:
        self._note_if_ill_formed(release)
        self._note_connection(pairing, f"is lost: {release}")

    def _note_if_ill_formed(self, release: Release) -> None:
        if release.ill_formed:
            self._recorder.unreadable(self.name, f"{release.layer}: {release.cause}")

    def _note_fault(self, text: str) -> None:
        (self._recorder.unreadable if REJECTION in text else self._recorder.note)(self.name, text)

    def _note_connection(self, pairing: Pairing, news: str) -> None:
        self._recorder.note(self.name, f"the connection of {pairing} {news}")

    def record(self, from_peer: bool, message: MessageT, spoiled: bool = False) -> None:
        """Put a message into the trace, unless it is a cyclic repeat."""
        previous = self._last_recorded.get((from_peer, type(message)))
        turned = from_peer and spoiled != self._last_spoiled
        if from_peer:
            self._last_spoiled = spoiled
        if previous is None or turned or not is_repeat(message, previous):
            content = Spoiled(message) if spoiled else message
            self._last_recorded[from_peer, type(message)] = message
            self._recorder.message(self.name, from_peer, lambda: self._describe(message, previous), content)
