"""Safe connections with trains (6.2). The RBC only listens: it never calls a train (6.2.1)."""

from dataclasses import dataclass

from rbc_core.alarms import AlarmKind
from rbc_core.links import Identity, Key, RadioConnection, RadioListener
from rbc_core.maintenance.analyser import RADIO
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.radio import Direction, Message, decode, encode
from rbc_reference.function import Function
from rbc_reference.timers import Watchdog

TYPE_B_SILENCE_S = 90.0


@dataclass(frozen=True)
class Call:
    connection: RadioConnection
    silence: Watchdog


class Connections(Function):
    listener_type = RadioListener

    def install(self) -> None:
        self.calls: dict[int, Call] = {}  # 6.2.3: one for each train
        self.listener: RadioListener | None = None

    def start(self) -> None:
        rbc, identity = self.rbc, Identity.rbc(self.area.nid_c, self.area.nid_rbc)
        self.listener = self.listener_type(
            rbc.runtime, rbc.installation.radio_address, identity, self.key_for, self.on_request, rbc.rng
        )
        self.listener.tap = rbc.mirror.tap(RADIO)
        self.listener.start()

    def stop(self) -> None:
        if self.listener:
            self.listener.abort()
        self.listener = None
        self.calls.clear()

    def key_for(self, engine: int) -> Key | None:
        """6.2.2: without a key the safety layer refuses the call."""
        return self.rbc.keys.for_train(engine)

    def silence_limit_s(self) -> float:
        return TYPE_B_SILENCE_S if self.type_b else self.declared.link_silence_s  # 6.2.6, 6.2.5

    def is_full(self) -> bool:
        return len(self.calls) >= self.declared.max_connections  # 6.2.9, 6.3.1.1b

    def on_request(self, connection: RadioConnection) -> None:
        engine = connection.peer.number
        if engine in self.calls:
            self.on_duplicate(engine, connection)
        elif self.is_full():
            self.rbc.maintenance.event(
                "call_refused", str(engine), f"No connection is free for train {engine}"
            )
            connection.release()
        else:
            self.accept(engine, connection)

    def on_duplicate(self, engine: int, connection: RadioConnection) -> None:
        """6.2.7, 6.2.8: there is no telling which of the two is the real train."""
        self.release(engine)
        connection.release()
        self.rbc.maintenance.alarm(AlarmKind.DUPLICATE_TRAIN, str(engine), f"Train {engine} called twice")

    def accept(self, engine: int, connection: RadioConnection) -> None:
        call = self.calls[engine] = Call(connection, Watchdog(self.rbc.timers, lambda: self.release(engine)))
        call.silence.set(self.silence_limit_s())
        self.rbc.maintenance.event("connected", str(engine), f"Train {engine} has a safe connection")
        connection.on_data = lambda data: self.receive(engine, call, data)
        connection.on_down = lambda _: self.on_hang_up(engine)
        self.rbc.sessions.on_connected(engine)
        connection.accept()

    def on_hang_up(self, engine: int) -> None:
        self.release(engine)  # 6.2.4

    def release(self, engine: int) -> None:
        if call := self.calls.pop(engine, None):
            call.silence.cancel()
            self.rbc.maintenance.event("disconnected", str(engine), f"The call of train {engine} has ended")
            call.connection.release()
            self.rbc.sessions.on_disconnected(engine)

    def receive(self, engine: int, call: Call, data: bytes) -> None:
        if not self.type_b:
            call.silence.set(self.silence_limit_s())  # 6.2.5 counts any safe message
        try:
            message = decode(data, Direction.TO_TRACK)
        except DecodeError as error:
            self.rbc.maintenance.invalid_message(str(engine), str(error))
            return
        self.rbc.maintenance.exchanged(str(engine), message, sent=False)
        if message["NID_ENGINE"] != engine:
            self.rbc.maintenance.invalid_message(str(engine), "NID_ENGINE is not the caller's")
            return
        call.silence.set(self.silence_limit_s())
        self.rbc.sessions.receive(engine, message)

    def send(self, engine: int, message: Message) -> None:
        self.rbc.maintenance.exchanged(str(engine), message, sent=True)
        self.calls[engine].connection.send(encode(message, Direction.TO_TRAIN))
