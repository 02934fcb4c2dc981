"""The serial link to CSM (7.7). It belongs to the maintenance unit, and so works while the RBC is off."""

from rbc_core.alarms import Alarm, AlarmKind
from rbc_core.maintenance.analyser import CSM
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground.csm import AlarmReport, CsmMessage, EquipmentState, PeerState, Poll
from rbc_core.wire.ground.layers import End
from rbc_reference.function import Function
from rbc_reference.timers import Timers, Watchdog

STATE_PERIOD_S = 1.0
ALARMS_PER_POLL = 16


class Monitoring(Function):
    def install(self) -> None:
        installation = self.rbc.installation
        self.up = False
        self.in_service = False
        self.serial_line = installation.csm_line if self.type_b else None
        if self.serial_line is None:
            return
        self.codec = installation.layers.csm(End.RBC)
        timers = Timers(self.rbc.runtime)
        self.silence = Watchdog(timers, self.lose)
        self.silence.set(self.declared.startup_s + self.timeout_s())
        timers.every(STATE_PERIOD_S, lambda: self.send(self.state()))
        self.serial_line.on_data = self.read

    def start(self) -> None:
        self.in_service = True
        if self.serial_line:
            self.rbc.maintenance.links[CSM] = self

    def stop(self) -> None:
        self.in_service = False

    def timeout_s(self) -> float:
        return self.declared.csm_timeout_s

    def lose(self) -> None:
        """7.7.3.1, 7.7.3.2: the alarm is all."""
        self.up = False
        self.rbc.maintenance.alarm(AlarmKind.CSM_LOST, "", "Nothing is heard from CSM")

    def read(self, received: bytes) -> None:
        self.rbc.mirror.copy(CSM, False, received)
        for frame in self.codec.frames(received):
            try:
                messages = self.codec.decode(frame)
            except DecodeError as error:
                self.drop(error)
                continue
            for message in messages:
                self.receive(message)

    def drop(self, error: DecodeError) -> None:
        """Noise is no sign of life, and an alarm for each frame of it would crowd out the others."""

    def receive(self, message: CsmMessage) -> None:
        self.rbc.maintenance.exchanged(CSM, message, sent=False)
        self.up = True
        self.silence.set(self.timeout_s())
        if isinstance(message, Poll) and message.alarms_through is not None:
            for alarm in self.alarms_after(message.alarms_through)[:ALARMS_PER_POLL]:
                self.send(AlarmReport(alarm.serial, alarm.kind, alarm.subject))  # 7.7.2

    def alarms_after(self, serial: int) -> list[Alarm]:
        return [alarm for alarm in self.rbc.maintenance.alarms if alarm.serial > serial]

    def state(self) -> EquipmentState:
        """7.7.2"""
        installation, halves, alarms = self.rbc.installation, self.rbc.halves, self.rbc.maintenance.alarms
        connected = {link.name for link in halves.links if link.up}
        peers = (*installation.cbi_links, "TSRS", "CTC", *installation.neighbour_links)
        return EquipmentState(
            self.in_service,
            1 in halves.on,
            2 in halves.on,
            alarms[-1].serial if alarms else 0,
            tuple(PeerState(peer, peer in connected) for peer in peers),
        )

    def send(self, message: CsmMessage) -> None:
        if self.serial_line:
            self.rbc.maintenance.exchanged(CSM, message, sent=True)
            for frame in self.codec.encode(message):
                self.serial_line.write(frame)
                self.rbc.mirror.copy(CSM, True, frame)
