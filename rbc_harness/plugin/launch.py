"""Starts pytest for `rbclab run`, shut off from the user's own pytest set-up."""

import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pytest
from _pytest.config import create_terminal_writer

from rbc_harness.plugin.console import write_lines

INI = Path(__file__).with_name("rbclab.ini")
FEATURES_FLAG = "--rbclab-features="
_PLUGINS = ("pytest_bdd.plugin", "allure_pytest.plugin", "xdist.plugin")
_LEFT_OUT = ("cacheprovider", "doctest", "pastebin", "unittest", "unraisableexception")
_UNFINISHED = 3


def launch(features: Sequence[Path], options: Sequence[str], steps_plugin: str) -> int:
    """Runs the features with these options of the plugin, and returns the exit status."""
    arguments = [
        *(f"--config-file={INI}", f"--rootdir={INI.parent}", f"--confcutdir={INI.parent}"),
        *("--noconftest", "--disable-plugin-autoload", "--capture=no"),
        *(
            part
            for plugin in (*_PLUGINS, *(f"no:{each}" for each in _LEFT_OUT), steps_plugin)
            for part in ("-p", plugin)
        ),
        *(f"{FEATURES_FLAG}{path}" for path in features),
        *options,
        str(INI),
    ]
    quiet = _QuietPytest()
    with _without_pytest_variables():
        status = pytest.main(arguments, plugins=[quiet])
    if quiet.interrupted and status == pytest.ExitCode.INTERRUPTED:
        raise KeyboardInterrupt
    return int(status) if status in (0, 1, 2) else _UNFINISHED


class _QuietPytest:
    """The run prints its own lines. pytest's reporter stays, because assertions and xdist use it."""

    interrupted = False

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self, session: pytest.Session) -> None:
        reporter = session.config.pluginmanager.get_plugin("terminalreporter")
        assert reporter is not None
        reporter._tw = create_terminal_writer(session.config, io.StringIO())

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.interrupted = excinfo.type is KeyboardInterrupt

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.pytest_internalerror(report.longrepr)

    def pytest_internalerror(self, excrepr: object) -> None:
        write_lines(["rbclab itself has failed:", str(excrepr)], sys.stderr)


@contextmanager
def _without_pytest_variables() -> Iterator[None]:
    names = [name for name in os.environ if name.startswith(("PYTEST_", "ALLURE_"))]
    hidden = {name: os.environ.pop(name) for name in names}
    try:
        yield
    finally:
        os.environ.update(hidden)
