"""A capture file, read through to its events."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from rbc_core.links import Key
from rbc_core.wire.ground.provisional import ProvisionalLayers
from rbc_harness.setup.own_layers import using_mac_of
from rbc_harness.setup.setup import Setup
from rbc_tools.capture.parties import Parties
from rbc_tools.capture.segments import CaptureFile
from rbc_tools.capture.sessions import Mac, Onlooker, Session, What
from rbc_tools.capture.tcp import reassemble


class Capture:
    def __init__(self, path: Path, keys: Sequence[Key] = (), setup: Setup | None = None) -> None:
        """Raises InputError."""
        self.file = CaptureFile(path)
        self.parties = Parties(setup) if setup else None
        self._device = setup.rbc_identity.number if setup else None
        onlooker = Onlooker(keys, self.parties.at) if self.parties else Onlooker(keys)
        with using_mac_of(setup.layers if setup else ProvisionalLayers()):
            self.events = list(onlooker.events(reassemble(self.file.segments())))
        self.sessions = onlooker.sessions

    def name(self, session: Session, caller: bool) -> str:
        party = self.parties.of(session) if self.parties else None
        if party:
            return party.name if party.calls == caller else "the RBC"
        if not caller and self.parties and self.parties.called_by_train(session) == self._device:
            return "the RBC"
        if request := session.request:
            identity = request.calling if caller else session.responder or request.called
            return (
                f"train {identity.number}"
                if session.is_radio and caller
                else f"{identity.kind}/{identity.number}"
            )
        return str(min(session.callers) if caller else next(iter(session.listeners), "the other end"))

    def identity(self, session: Session, caller: bool) -> int | None:
        """From the call, or for a connection that began before the capture, from the bench file."""
        if request := session.request:
            return (request.calling if caller else session.responder or request.called).number
        if not self.parties:
            return None
        if party := self.parties.of(session):
            own = self.parties.connections[party]
            known = own.local if party.calls == caller else own.remote
            return known.number if known else None
        return None if caller else self.parties.called_by_train(session)

    def remarks(self) -> Iterator[str]:
        for remark, count in self.file.remarks.items():
            yield f"In the capture, {remark}{f' ({count} times)' if count > 1 else ''}."
        if gaps := sum(each.what is What.GAP for each in self.events):
            yield f"The capture missed bytes in {gaps} places."
        macs = [each.mac for each in self.events if each.mac]
        counts = ", ".join(f"{macs.count(each)} {each}" for each in Mac)
        late = sum(each.request is None for each in self.sessions)
        why = f" {late} connections began before the capture, so their session keys cannot be known." * bool(
            late
        )
        yield f"MACs: {counts}.{why}"
