"""The adapter that calls a lab's Python class."""

import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rbc_core.alarms import Alarm
from rbc_core.errors import InputError
from rbc_core.files.module import line_in, load_module
from rbc_core.files.toml import did_you_mean
from rbc_core.maintenance.analyser import AnalyserState, Captured
from rbc_core.maintenance.key_package import KeyAnswer
from rbc_core.maintenance.log import LogEntry, LogQuery, Tally
from rbc_core.maintenance.view import View
from rbc_core.runtime.base import Runtime
from rbc_harness.devices.base import METHODS, Device
from rbc_harness.devices.requests import read_as
from rbc_harness.verdicts import Inconclusive, NotApplicable, Pending

if TYPE_CHECKING:
    from rbc_harness.setup.setup import Setup

SOURCE = "the adapter's plug-in"


def load_adapter(path: Path) -> type[Device]:
    adapter = getattr(load_module(path)[0], "Adapter", None)
    if not (isinstance(adapter, type) and issubclass(adapter, Device)):
        raise InputError.at(path, None, "must define a class Adapter(rbc_harness.devices.base.Device)")
    if not adapter.capabilities or isinstance(adapter.capabilities, str):
        raise InputError.at(path, "Adapter.capabilities", f"must be a set of some of {', '.join(METHODS)}")
    for capability in adapter.capabilities:
        if capability not in METHODS:
            cause = f"there is no capability '{capability}'{did_you_mean(str(capability), METHODS)}"
            raise InputError.at(path, "Adapter.capabilities", cause)
        for method in METHODS[capability]:
            if getattr(adapter, method) is getattr(Device, method):
                raise InputError.at(
                    path, "Adapter", f"has the capability {capability}, but no method {method}"
                )
    return adapter


class PluginDevice(Device):
    """Each call runs in a thread, so that the links stay alive and one that hangs does not hang the run."""

    def __init__(self, runtime: Runtime, adapter: type[Device], setup: "Setup") -> None:
        self._runtime = runtime
        self._setup = setup
        self._make: Callable[..., Device] = adapter
        self._adapter: Device | None = None

    def prepare(self) -> None:
        self._call("prepare")

    def restart(self, self_test_passes: bool = True) -> None:
        self._call("restart", self_test_passes)

    def switch_half(self, half: int, on: bool) -> None:
        self._call("switch_half", half, on)

    def alarms(self) -> Sequence[Alarm]:
        return read_as(list[Alarm], self._call("alarms"), SOURCE, "alarms")

    def search_log(self, query: LogQuery) -> Sequence[LogEntry]:
        return read_as(list[LogEntry], self._call("search_log", query), SOURCE, "entries")

    def analyse_log(self, query: LogQuery) -> Sequence[Tally]:
        return read_as(list[Tally], self._call("analyse_log", query), SOURCE, "tallies")

    def view(self) -> View:
        return read_as(View, self._call("view"), SOURCE, "view")

    def load_keys(self, package: bytes, credential: str) -> KeyAnswer:
        return read_as(KeyAnswer, self._call("load_keys", package, credential), SOURCE, "answer")

    def list_keys(self, credential: str) -> KeyAnswer:
        return read_as(KeyAnswer, self._call("list_keys", credential), SOURCE, "answer")

    def set_analyser(self, state: AnalyserState) -> None:
        self._call("set_analyser", state)

    def analyser_capture(self) -> Sequence[Captured]:
        return read_as(list[Captured], self._call("analyser_capture"), SOURCE, "capture")

    def _instance(self) -> Device:
        if self._adapter is None:
            self._adapter = self._make(self._setup) if "__init__" in _defined(self._make) else self._make()
        return self._adapter

    def _call(self, method: str, *arguments: object) -> Any:
        values: list[object] = []
        errors: list[BaseException] = []

        def call() -> None:
            try:
                values.append(getattr(self._instance(), method)(*arguments))
            except BaseException as error:
                errors.append(error)

        device = self._setup.file.device
        thread = threading.Thread(target=call, name="rbclab adapter", daemon=True)
        with self._runtime.unattended():
            thread.start()
            thread.join(device.adapter_timeout_s)
        if values:
            return values[0]
        if not errors:
            raise Inconclusive(f"{SOURCE} did not return from {method} within {device.adapter_timeout_s:g} s")
        if isinstance(error := errors[0], Inconclusive | NotApplicable | Pending):
            raise error
        # An assertion in the adapter must not pass for a broken requirement.
        line = line_in(self._setup.folder / (device.plugin or ""), error)
        raise Inconclusive(
            f"{SOURCE} failed in {method} ({device.plugin}:{line}): {type(error).__name__}: {error}"
        )


def _defined(adapter: Any) -> set[str]:
    return {name for each in adapter.__mro__[:-1] for name in vars(each)}
