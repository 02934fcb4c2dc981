"""A device adapter across a socket, for a served reference RBC: one line of JSON each way."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from rbc_core.alarms import Alarm, AlarmKind
from rbc_core.runtime.base import Address, Runtime, Stream
from rbc_harness.devices.base import EVERY_CAPABILITY, Device
from rbc_harness.verdicts import Inconclusive

MAX_REQUEST_BYTES = 1024
MAX_REPLY_BYTES = 4 << 20
REPLY_WALL_S = 5.0


def serve_adapter(runtime: Runtime, address: Address, device: Device) -> None:
    def accept(stream: Stream) -> None:
        request = bytearray()

        def read(data: bytes) -> None:
            request.extend(data)
            if b"\n" in request or len(request) > MAX_REQUEST_BYTES:
                stream.write(json.dumps(_answer(device, bytes(request[:MAX_REQUEST_BYTES]))).encode() + b"\n")
                stream.close()

        stream.on_data = read

    runtime.listen(address, accept)


def _answer(device: Device, request: bytes) -> dict[str, Any]:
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
        case {"command": "alarms"}:
            return {"alarms": [asdict(alarm) for alarm in device.alarms()]}
    return {"error": "unknown command"}


class ServedDevice(Device):
    capabilities = EVERY_CAPABILITY

    def __init__(self, runtime: Runtime, address: Address, speed: float) -> None:
        self._runtime = runtime
        self._address = address
        self._timeout_s = REPLY_WALL_S * speed

    def restart(self, self_test_passes: bool = True) -> None:
        self._ask({"command": "restart", "self_test_passes": self_test_passes})

    def switch_half(self, half: int, on: bool) -> None:
        self._ask({"command": "switch_half", "half": half, "on": on})

    def alarms(self) -> Sequence[Alarm]:
        listed = self._ask({"command": "alarms"})["alarms"]
        return [Alarm(**{**alarm, "kind": AlarmKind(alarm["kind"])}) for alarm in listed]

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
