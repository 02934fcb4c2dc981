"""The train's sessions with every RBC: whom it obeys, and whom it has yet to call."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from rbc_core.wire.radio import Message
from rbc_stubs.recording import Received
from rbc_stubs.train.radio import Radio
from rbc_stubs.train.session import Session, Stage


@dataclass(eq=False)
class Contact:
    """All that the train has towards one RBC."""

    identity: int
    radio: Radio
    session: Session
    superseded: bool = False
    """The RBC has handed the train on, and may now only end the session."""
    stored: list[Received[Message]] = field(default_factory=list)
    """What the RBC has sent before it supervises the train."""


class Contacts:
    def __init__(self, make: Callable[[int], Contact]) -> None:
        self._make = make
        self._contacts: dict[int, Contact] = {}
        self._due: list[Contact] = []

    def __getitem__(self, identity: int) -> Contact:
        if identity not in self._contacts:
            self._contacts[identity] = self._make(identity)
        return self._contacts[identity]

    def __iter__(self) -> Iterator[Contact]:
        return iter(tuple(self._contacts.values()))

    def order_call(self, identity: int) -> None:
        contact = self[identity]
        if contact not in self._due and (contact.session.stage is Stage.OFF or contact.session.ending):
            contact.session.under_way = True
            self._due.append(contact)

    def end_session(self, identity: int) -> None:
        """Or give up the call, if it has not got that far."""
        if contact := self._contacts.get(identity):
            self._due = [each for each in self._due if each is not contact]
            contact.stored.clear()
            contact.session.end()
            if not contact.session.ending:
                contact.session.drop()

    def make_due_calls(self, radios: int, goal: Stage) -> None:
        for contact in tuple(self._due):
            session = contact.session
            if session.stage is not Stage.OFF and not session.ending:
                self._due.remove(contact)
            elif session.stage is Stage.OFF < goal and self._radios_in_use < radios:
                self._due.remove(contact)
                contact.superseded, contact.stored = False, []
                session.under_way = True
                session.go_to(goal)

    def drop_all(self, announce: bool = True) -> None:
        self._due.clear()
        for contact in self:
            contact.session.drop(announce)
            contact.superseded, contact.stored = False, []

    @property
    def _radios_in_use(self) -> int:
        return sum(contact.session.stage is not Stage.OFF for contact in self)
