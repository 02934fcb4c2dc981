"""The adapter that runs a lab's own programs. No shell is involved."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from rbc_core.errors import InputError
from rbc_core.files.text import decode_text
from rbc_core.runtime.base import Runtime
from rbc_harness.devices import base
from rbc_harness.devices.requests import MAX_REPLY_BYTES, RequestDevice
from rbc_harness.verdicts import Inconclusive

CAPABILITIES = {
    "restart": base.RESTART,
    "restart_with_fault": base.SELF_TEST_FAULT,
    "switch_half": base.HALVES,
    "alarms": base.MAINTENANCE,
    "search_log": base.LOG,
    "view": base.VIEW,
    "load_keys": base.KEYS,
    "set_analyser": base.ANALYSER,
}
SILENT = ("restart", "restart_with_fault", "switch_half", "set_analyser")
"""Only their exit status counts."""
LOOK_WALL_S = 0.05
QUOTED_BYTES = 4096

Commands = Mapping[str, Sequence[str]]


def program_of(command: Sequence[str], folder: Path) -> str | None:
    """A bare name is looked for on the PATH, and any other beside the bench file."""
    return shutil.which(folder.absolute() / command[0] if os.path.dirname(command[0]) else command[0])


def missing_programs(commands: Commands, folder: Path) -> Iterator[tuple[str, str]]:
    for name, command in commands.items():
        if program_of(command, folder) is None:
            yield f"device.commands.{name}", f"there is no program '{command[0][:80]}' that can be run"


class CommandDevice(RequestDevice):
    def __init__(self, runtime: Runtime, commands: Commands, folder: Path, timeout_s: float) -> None:
        super().__init__("the adapter's command")
        self._runtime = runtime
        self._commands = commands
        self._folder = folder
        self._timeout_s = timeout_s

    def _ask(self, command: dict[str, Any]) -> dict[str, Any]:
        name = "restart_with_fault" if command.get("self_test_passes") is False else command["command"]
        values = {
            "{half}": command.get("half"),
            "{state}": command.get("state", "on" if command.get("on") else "off"),
        }
        arguments = list(self._commands[name][1:])
        for placeholder, value in values.items() if name in ("switch_half", "set_analyser") else ():
            arguments = [each.replace(placeholder, str(value)) for each in arguments]
        program = program_of(self._commands[name], self._folder) or self._commands[name][0]
        try:
            with self._runtime.unattended():
                output = self._run([program, *arguments], json.dumps(command).encode() + b"\n")
            answer = {} if name in SILENT else json.loads(decode_text(output, "its output"))
        except OSError as error:
            raise Inconclusive(f"the adapter's command {name} failed: {error.strerror or error}") from None
        except (InputError, ValueError, RecursionError):
            answer = None
        if not isinstance(answer, dict):
            raise Inconclusive(f"the adapter's command {name} did not print a JSON object")
        if "error" in answer:
            raise Inconclusive(f"the adapter's command {name} failed: {answer['error']}")
        return answer

    def _run(self, command: list[str], request: bytes) -> bytes:
        # Files, as a program that leaves a child running would hold a pipe open.
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=errors,
                cwd=self._folder,
                start_new_session=True,
            )
            try:
                assert process.stdin
                with suppress(BrokenPipeError), process.stdin:
                    process.stdin.write(request)
                self._await(process, output, errors)
            finally:
                _end(process)
            if process.returncode:
                raise OSError(f"exit status {process.returncode}{_last_line(errors)}")
            output.seek(0)
            return output.read()

    def _await(self, process: "subprocess.Popen[bytes]", *files: IO[bytes]) -> None:
        deadline = time.monotonic() + self._timeout_s
        while process.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(LOOK_WALL_S)
            if any(os.fstat(file.fileno()).st_size > MAX_REPLY_BYTES for file in files):
                raise OSError(f"it printed more than {MAX_REPLY_BYTES >> 20} MiB")
            if process.returncode is None and time.monotonic() > deadline:
                raise OSError(f"it did not finish within {self._timeout_s:g} s")


def _end(process: "subprocess.Popen[bytes]") -> None:
    if process.poll() is None:
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _last_line(errors: IO[bytes]) -> str:
    errors.seek(max(errors.seek(0, os.SEEK_END) - QUOTED_BYTES, 0))
    try:
        lines = decode_text(errors.read(), "").strip().splitlines()
    except InputError:
        lines = []
    return f": {lines[-1]}" if lines else ""
