"""Runs an SAI machine on an authenticated connection: its timer, its cycle and its deliveries."""

import math
from collections.abc import Callable, Mapping
from random import Random

from rbc_core.links.channel import ignore
from rbc_core.links.connection import Connection
from rbc_core.runtime.base import Runtime, Timer
from rbc_core.wire.safety.ec import EcSai
from rbc_core.wire.safety.release import Released
from rbc_core.wire.safety.sai import Sai
from rbc_core.wire.safety.sai_settings import SaiSettings
from rbc_core.wire.safety.tts import TtsSai

Machines = Mapping[str, Callable[[SaiSettings, bool, float, int, int], Sai]]
MACHINES: Machines = {"EC": EcSai, "TTS": TtsSai}


class Supervised:
    def __init__(
        self,
        runtime: Runtime,
        connection: Connection,
        settings: SaiSettings,
        rng: Random,
        machines: Machines = MACHINES,
    ) -> None:
        self.connection = connection
        self.announced = False
        self.on_up: Callable[[], None] = ignore
        self.on_data: Callable[[bytes], None] = ignore
        self.on_cycle: Callable[[], None] = ignore
        self._runtime = runtime
        self._sai = machines[settings.mode](
            settings, connection.masl.initiator, runtime.now(), rng.getrandbits(16), rng.getrandbits(32)
        )
        self._timer: Timer | None = None
        self._timer_due = math.inf
        self._sent = False
        connection.on_data = self._receive

    def start(self) -> None:
        self._settle()

    def send(self, data: bytes) -> None:
        self.connection.send(self.wrap(data))

    def wrap(self, data: bytes) -> bytes:
        self._sent = True
        message = self._sai.wrap(data, self._runtime.now())
        if self._sai.deadline < self._timer_due:
            self._set_timer()
        return message

    def _receive(self, data: bytes) -> None:
        try:
            self._sai.receive(data, self._runtime.now())
        except Released as fault:
            self._fail(fault)
        else:
            self._settle()

    def _poll(self) -> None:
        connection = self.connection
        if connection.ended:
            return
        self._timer_due = math.inf
        self._sent = False
        try:
            new_cycle = self._sai.poll(self._runtime.now())
        except Released as fault:
            self._fail(fault)
            return
        self._settle()
        if new_cycle and self.announced and not connection.ended:
            self.on_cycle()
        if new_cycle and not self._sent and not connection.ended:
            if filler := self._sai.filler(self._runtime.now()):
                connection.send(filler)
            if self._sai.deadline < self._timer_due:
                self._set_timer()

    def _set_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer_due = self._sai.deadline
        self._timer = self._runtime.call_at(self._timer_due, self._poll)

    def _flush(self) -> None:
        while self._sai.outbox:
            self.connection.send(self._sai.outbox.pop(0))

    def _fail(self, fault: Released) -> None:
        self._flush()
        self.connection.end(fault.release)

    def _settle(self) -> None:
        """Do our own work before any callback, which may send, end the connection or raise."""
        sai, connection = self._sai, self.connection
        if sai.outbox:
            self._flush()
        if sai.deadline < self._timer_due:
            self._set_timer()
        if not self.announced and sai.up and not connection.ended:
            self.announced = True
            self.on_up()
        while sai.faults and not connection.ended:
            connection.on_fault(sai.faults.pop(0))
        for data in sai.take_data():
            if not connection.ended:
                self.on_data(data)
