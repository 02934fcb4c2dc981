"""The person at the bench: questions on the terminal, and the record of their answers."""

import os
import queue
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime

from rbc_core.errors import InputError
from rbc_core.files.text import decode_text
from rbc_harness.results.model import Exchange
from rbc_harness.results.text import MAX_LINE, printable
from rbc_harness.verdicts import Pending

DONE = {"y": "done"}
YES_OR_NO = {"y": "yes", "n": "no"}
SKIP = "s"
_SPELLINGS = {"是": "y", "否": "n", "跳过": SKIP, "skip": SKIP}


def check_name(name: str) -> str:
    if not name.strip() or not name.isprintable() or len(name) > 100:
        raise InputError("--operator: give the name of the person who answers, in at most 100 characters")
    return name.strip()


class Operator:
    def __init__(self, name: str, timeout_s: float | None = None) -> None:
        self.name = check_name(name)
        self.present = True
        """False once the input has ended or a question has gone unanswered. None is asked after that."""
        self.exchanges: list[Exchange] = []
        self._timeout_s = timeout_s

    def ask(self, question: str, answers: Mapping[str, str], context: str = "") -> Exchange:
        """Words after the answer are kept as a note. Raises Pending if it is skipped or nobody answers."""
        choices = {**answers, SKIP: "skipped"}
        offer = ", ".join(
            f"{letter} = {'skip' if letter == SKIP else word}" for letter, word in choices.items()
        )
        if self.present:
            _forget_typing()
            _show("".join(f"\n>>> {line}" for line in (question, *context.splitlines())))
        while self.present:
            _show(f"\n{self.name}: {offer}, then any note: ")
            line = _read_line(self._timeout_s)
            self.present = line is not None
            word, _, note = " ".join((line or "").split()).partition(" ")
            word = _SPELLINGS.get(word.lower(), word.lower())
            if answer := choices.get(word) or next((each for each in choices.values() if each == word), None):
                at = datetime.now().astimezone().isoformat(timespec="seconds")
                self.exchanges.append(
                    Exchange(operator=self.name, at=at, question=question, answer=answer, note=note)
                )
                if answer == choices[SKIP]:
                    raise Pending(f"{self.name} skipped this: {question}")
                return self.exchanges[-1]
        raise Pending(f"{self.name} did not answer: {question}")


def _show(text: str) -> None:
    with suppress(OSError):
        print(printable(text), end="", flush=True)


def _forget_typing() -> None:
    """What was typed before a question is no answer to it."""
    if sys.platform != "win32" and os.isatty(0):
        import termios

        termios.tcflush(0, termios.TCIFLUSH)


def _read_line(timeout_s: float | None) -> str | None:
    lines: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    threading.Thread(target=_read, args=(lines.put,), name="rbclab operator", daemon=True).start()
    try:
        line = lines.get(timeout=timeout_s)
        return None if line is None else decode_text(line, "")
    except queue.Empty:
        return None
    except InputError:
        return ""


def _read(give: Callable[[bytes | None], None]) -> None:
    # Not through sys.stdin: a thread that still waits in it keeps Python from ending.
    line = b""
    with suppress(OSError):
        while len(line) < MAX_LINE and not line.endswith(b"\n") and (byte := os.read(0, 1)):
            line += byte
    give(line or None)
