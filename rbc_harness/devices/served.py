"""A device adapter across a socket, for a served reference RBC: one line of JSON each way."""

import json
from typing import Any

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from rbc_core.maintenance.analyser import AnalyserState
from rbc_core.maintenance.log import LogQuery
from rbc_core.runtime.base import Address, Runtime, Stream
from rbc_core.runtime.wall import collect_garbage
from rbc_harness.devices.base import EVERY_CAPABILITY, Device
from rbc_harness.devices.requests import MAX_REPLY_BYTES, RequestDevice, reader
from rbc_harness.verdicts import Inconclusive

MAX_REQUEST_BYTES = 64 << 10
REPLY_WALL_S = 5.0
MAX_ENTRIES = 5000


def serve_adapter(runtime: Runtime, address: Address, device: Device) -> None:
    def accept(stream: Stream) -> None:
        request = bytearray()

        def read(data: bytes) -> None:
            request.extend(data)
            if b"\n" in request or len(request) > MAX_REQUEST_BYTES:
                answer = _answer(runtime, device, bytes(request[:MAX_REQUEST_BYTES]))
                stream.write(json.dumps(to_jsonable_python(answer)).encode() + b"\n")
                stream.close()

        stream.on_data = read

    runtime.listen(address, accept)


def _answer(runtime: Runtime, device: Device, request: bytes) -> dict[str, Any]:
    try:
        command = json.loads(request)
    except (ValueError, RecursionError):
        return {"error": "the request is not a line of JSON"}
    match command:
        case {"command": "restart", "self_test_passes": bool(self_test_passes)}:
            device.restart(self_test_passes)
            return {}
        case {"command": "switch_half", "half": 1 | 2 as half, "on": bool(on)}:
            device.switch_half(half, on)
            return {}
        case {"command": "alarms", "after_serial": int(serial)}:
            return {"alarms": [alarm for alarm in device.alarms() if alarm.serial > serial]}
        case {"command": "alarms"}:
            return {"alarms": device.alarms()}
        case {"command": "set_analyser", "state": str(state)} if state in tuple(AnalyserState):
            device.set_analyser(AnalyserState(state))
            return {}
        case {"command": "analyser_capture"}:
            return {"capture": device.analyser_capture()}
        case {"command": "prepare"}:
            collect_garbage()
            return {}
        case {"command": "take_stall"}:
            return {"stall_s": runtime.take_worst_lateness()}
        case {"command": "view"}:
            return {"view": device.view()}
        case {"command": "search_log" | "analyse_log" as name, "query": dict(fields)}:
            try:
                query = reader(LogQuery).validate_python(fields)
            except ValidationError:
                return {"error": "the query is not valid"}
            if name == "analyse_log":
                return {"tallies": device.analyse_log(query)}
            if query.limit > MAX_ENTRIES:
                return {"error": f"a search gives at most {MAX_ENTRIES} entries"}
            return {"entries": device.search_log(query)}
        case {"command": "load_keys", "package": str(digits), "credential": str(credential)}:
            try:
                package = bytes.fromhex(digits)
            except ValueError:
                return {"error": "the package is not in hexadecimal"}
            return {"answer": device.load_keys(package, credential)}
        case {"command": "list_keys", "credential": str(credential)}:
            return {"answer": device.list_keys(credential)}
    return {"error": "unknown command"}


class ServedDevice(RequestDevice):
    capabilities = EVERY_CAPABILITY

    def __init__(self, runtime: Runtime, address: Address, speed: float) -> None:
        super().__init__(f"the device adapter at {address}")
        self._runtime = runtime
        self._address = address
        self._timeout_s = REPLY_WALL_S * speed

    def prepare(self) -> None:
        self._ask({"command": "prepare"})
        super().prepare()

    def take_stall_s(self) -> float:
        return self._fetch(float, "stall_s", command="take_stall")

    def _ask(self, command: dict[str, Any]) -> dict[str, Any]:
        reply = bytearray()
        problems: list[str] = []
        streams: list[Stream] = []

        def opened(stream: Stream) -> None:
            streams.append(stream)
            stream.on_data = reply.extend
            stream.on_close = lambda: problems.append("it hung up")
            stream.write(json.dumps(command).encode() + b"\n")

        self._runtime.connect(self._address, opened, problems.append)
        self._runtime.run_until(
            lambda: problems or reply.endswith(b"\n") or len(reply) > MAX_REPLY_BYTES, self._timeout_s
        )
        for stream in streams:
            stream.close()
        try:
            answer: dict[str, Any] = json.loads(reply)
        except ValueError:
            answer = {"error": problems[0] if problems else "it gave no answer"}
        if "error" in answer:
            raise Inconclusive(f"the device adapter at {self._address} failed: {answer['error']}")
        return answer
