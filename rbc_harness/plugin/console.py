"""Where a run's lines go: straight to the terminal for `rbclab run`, or through pytest's reporter."""

import os
import sys
from collections.abc import Iterable
from typing import TextIO

import pytest

from rbc_harness.results.text import printable


def write_lines(lines: Iterable[str], stream: TextIO) -> None:
    """A reader that has gone away, as `head` does, must not stop a campaign or change its status."""
    text = "".join(printable(line) + "\n" for line in lines)
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


class Console:
    def __init__(self, config: pytest.Config, own_terminal: bool) -> None:
        self._reporter = None if own_terminal else config.pluginmanager.get_plugin("terminalreporter")
        self._own_terminal = own_terminal

    def progress(self, lines: Iterable[str]) -> None:
        """pytest shows its own progress."""
        if self._own_terminal:
            write_lines(lines, sys.stdout)

    def say(self, lines: Iterable[str]) -> None:
        if self._reporter:
            for line in lines:
                self._reporter.write_line(printable(line))
        else:
            write_lines(lines, sys.stdout)

    def complain(self, message: str) -> None:
        if self._reporter:
            self.say(message.split("\n"))
        else:
            write_lines([message], sys.stderr)
