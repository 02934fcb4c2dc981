"""The adapter that a bench file describes: each capability by a command, a plug-in, a person or `serve`."""

from collections.abc import Sequence
from contextlib import suppress
from enum import StrEnum

from rbc_core.alarms import Alarm
from rbc_core.maintenance.analyser import AnalyserState, Captured
from rbc_core.maintenance.key_package import KeyAnswer, unseal
from rbc_core.maintenance.log import LogEntry, LogQuery, Tally
from rbc_core.maintenance.view import View
from rbc_core.runtime.base import Runtime
from rbc_harness.devices import base, commands
from rbc_harness.devices.base import Device
from rbc_harness.devices.leftovers import Leftovers
from rbc_harness.devices.operator import Operator
from rbc_harness.devices.plugin import PluginDevice
from rbc_harness.devices.prompts import PromptDevice
from rbc_harness.devices.served import ServedDevice
from rbc_harness.setup.fields import parse_address
from rbc_harness.setup.setup import Setup


class Means(StrEnum):
    SERVED = "the control port"
    PROMPT = "the operator"
    PLUGIN = "the plug-in"
    COMMAND = "a command"


def means_of(setup: Setup) -> dict[str, Means]:
    """By capability. A command goes before the plug-in, that before a prompt, and that before `serve`."""
    device = setup.file.device
    means = dict.fromkeys(base.METHODS if device.adapter == "served" else (), Means.SERVED)
    means |= dict.fromkeys(device.prompts, Means.PROMPT)
    means |= dict.fromkeys(setup.adapter.capabilities if setup.adapter else (), Means.PLUGIN)
    given = device.commands.given if device.commands else {}
    means |= {
        capability: Means.COMMAND for name, capability in commands.CAPABILITIES.items() if name in given
    }
    if base.RESTART not in means:
        # The fault could not be taken out again.
        means.pop(base.SELF_TEST_FAULT, None)
    if means.get(base.MAINTENANCE, Means.PROMPT) is not Means.PROMPT:
        means[base.ALARM_TIMES] = means[base.MAINTENANCE]
    return means


class LabDevice(Device):
    def __init__(
        self, runtime: Runtime, setup: Setup, operator: Operator | None, leftovers: Leftovers
    ) -> None:
        table = setup.file.device
        self.means = means_of(setup)
        self.prompts = PromptDevice(runtime, operator, setup.keys)
        self.leftovers = leftovers
        self._management = setup.keys.management
        self._devices: dict[Means, Device] = {Means.PROMPT: self.prompts}
        if table.control_address:
            address = parse_address(table.control_address)
            self._devices[Means.SERVED] = ServedDevice(runtime, address, setup.file.speed)
        if setup.adapter:
            self._devices[Means.PLUGIN] = PluginDevice(runtime, setup.adapter, setup)
        if table.commands:
            self._devices[Means.COMMAND] = commands.CommandDevice(
                runtime, table.commands.given, setup.folder, table.adapter_timeout_s
            )

    def can_by_itself(self, capability: str) -> bool:
        return self.means.get(capability, Means.PROMPT) is not Means.PROMPT

    def prepare(self) -> None:
        for device in self._devices.values():
            device.prepare()

    def take_stall_s(self) -> float:
        return self._devices.get(Means.SERVED, self.prompts).take_stall_s()

    def restart(self, self_test_passes: bool = True) -> None:
        self.leftovers.changes.self_test_fault |= not self_test_passes
        self.leftovers.save()
        self._for(base.RESTART if self_test_passes else base.SELF_TEST_FAULT).restart(self_test_passes)
        self.leftovers.changes.self_test_fault = not self_test_passes
        self.leftovers.save()

    def switch_half(self, half: int, on: bool) -> None:
        off = self.leftovers.changes.halves_off
        off.add(half)
        self.leftovers.save()
        self._for(base.HALVES).switch_half(half, on)
        if on:
            off.discard(half)
            self.leftovers.save()

    def load_keys(self, package: bytes, credential: str) -> KeyAnswer:
        if self._management:
            with suppress(ValueError):
                changes = unseal(package, self._management.transport_key)
                self.leftovers.changes.keys_of.update(each.holder for each in changes)
                self.leftovers.save()
        return self._for(base.KEYS).load_keys(package, credential)

    def keys_restored(self, holder: int | str) -> None:
        self.leftovers.changes.keys_of.discard(holder)
        self.leftovers.save()

    def list_keys(self, credential: str) -> KeyAnswer:
        return self._for(base.KEYS).list_keys(credential)

    def alarms(self) -> Sequence[Alarm]:
        return self._for(base.MAINTENANCE).alarms()

    def search_log(self, query: LogQuery) -> Sequence[LogEntry]:
        return self._for(base.LOG).search_log(query)

    def analyse_log(self, query: LogQuery) -> Sequence[Tally]:
        return self._for(base.LOG).analyse_log(query)

    def view(self) -> View:
        return self._for(base.VIEW).view()

    def set_analyser(self, state: AnalyserState) -> None:
        self._for(base.ANALYSER).set_analyser(state)

    def analyser_capture(self) -> Sequence[Captured]:
        return self._for(base.ANALYSER).analyser_capture()

    def _for(self, capability: str) -> Device:
        return self._devices[self.means[capability]] if capability in self.means else Device()
