"""The adapter's methods as requests and answers in JSON, which the control port and commands share."""

from collections import deque
from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_jsonable_python

from rbc_core.alarms import Alarm
from rbc_core.maintenance.analyser import AnalyserState, Captured
from rbc_core.maintenance.key_package import KeyAnswer
from rbc_core.maintenance.log import LogEntry, LogQuery, Tally
from rbc_core.maintenance.view import View
from rbc_harness.devices.base import Device
from rbc_harness.verdicts import Inconclusive

MAX_REPLY_BYTES = 16 << 20
MAX_ALARMS = 1000

T = TypeVar("T")


@cache
def reader(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def read_as(kind: type[T], value: object, source: str, name: str) -> T:
    hashable: Any = kind
    try:
        checked: T = reader(hashable).validate_python(value)
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        place = ".".join(map(str, (name, *first["loc"])))
        raise Inconclusive(f"{source} gave unreadable {name} ({place}: {first['msg']})") from None
    return checked


class RequestDevice(Device):
    def __init__(self, source: str) -> None:
        self._source = source
        self._alarms: deque[Alarm] = deque(maxlen=MAX_ALARMS)

    def prepare(self) -> None:
        # A maintenance unit that has been started again may number its alarms anew.
        self._alarms.clear()

    def restart(self, self_test_passes: bool = True) -> None:
        self._ask({"command": "restart", "self_test_passes": self_test_passes})

    def switch_half(self, half: int, on: bool) -> None:
        self._ask({"command": "switch_half", "half": half, "on": on})

    def alarms(self) -> Sequence[Alarm]:
        """Only the new ones are asked for, as a step that times an alarm asks many times a second."""
        newest = self._alarms[-1].serial if self._alarms else 0
        given = self._fetch(list[Alarm], "alarms", command="alarms", after_serial=newest)
        new = (each for each in given if each.serial > newest or not self._alarms)
        self._alarms += sorted(new, key=lambda each: each.serial)
        return list(self._alarms)

    def search_log(self, query: LogQuery) -> Sequence[LogEntry]:
        return self._fetch(list[LogEntry], "entries", command="search_log", query=query)

    def analyse_log(self, query: LogQuery) -> Sequence[Tally]:
        return self._fetch(list[Tally], "tallies", command="analyse_log", query=query)

    def view(self) -> View:
        return self._fetch(View, "view", command="view")

    def load_keys(self, package: bytes, credential: str) -> KeyAnswer:
        return self._fetch(
            KeyAnswer, "answer", command="load_keys", package=package.hex(), credential=credential
        )

    def list_keys(self, credential: str) -> KeyAnswer:
        return self._fetch(KeyAnswer, "answer", command="list_keys", credential=credential)

    def set_analyser(self, state: AnalyserState) -> None:
        self._ask({"command": "set_analyser", "state": state})

    def analyser_capture(self) -> Sequence[Captured]:
        return self._fetch(list[Captured], "capture", command="analyser_capture")

    def _fetch(self, kind: type[T], name: str, **command: object) -> T:
        return read_as(kind, self._ask(to_jsonable_python(command)).get(name), self._source, name)

    def _ask(self, command: dict[str, Any]) -> dict[str, Any]:
        """Raises Inconclusive if it fails."""
        raise NotImplementedError
