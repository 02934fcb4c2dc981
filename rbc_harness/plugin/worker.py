"""The xdist worker of one bench. It takes a scenario only when it is ready for it."""

import os
import signal
import sys
import threading
from collections.abc import Generator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pytest
import xdist.remote
from _pytest.config import _prepareconfig

from rbc_harness.gherkin.files import shipped_suite
from rbc_harness.plugin.launch import FEATURES_FLAG, INI
from rbc_harness.plugin.options import ORDERS


class _OneAtATime(xdist.remote.WorkerInteractor):  # type: ignore[misc]
    """xdist's own worker waits for a second item before it begins, and a dead bench would keep that."""

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        self.channel.setcallback(self.handle_command, endmarker=xdist.remote.Marker.SHUTDOWN)
        try:
            while (index := self.torun.get()) is not xdist.remote.Marker.SHUTDOWN:
                self.item_index = index
                # With the session as what comes next, all but its own fixtures are torn down.
                self.config.hook.pytest_runtest_protocol(item=session.items[index], nextitem=session)
                self.sendevent("runtest_protocol_complete", item_index=index, duration=0.0)
        except KeyboardInterrupt:
            pass
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
        return True


class _Courier:
    """Sends what a remote worker has written to the controller, ahead of the result that names it."""

    def __init__(self, channel: Any, folder: Path) -> None:
        self._channel = channel
        self._folder = folder

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "teardown":
            self._send()

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_protocol(self) -> Generator[None, object, object]:
        result = yield
        self._send()
        return result

    def _send(self) -> None:
        for file in [each for each in self._folder.rglob("*") if each.is_file()]:
            self._channel.send((file.relative_to(self._folder).as_posix(), file.read_bytes()))
            file.unlink()


def serve(channel: Any) -> None:
    workerinput, arguments, _, controller_path = channel.receive()
    orders, main_thread = workerinput[ORDERS], threading.get_ident()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # It is told to stop, or the controller has died.
    orders["line"].setcallback(lambda _: signal.pthread_kill(main_thread, signal.SIGTERM), endmarker=None)
    os.environ["PYTEST_XDIST_WORKER"] = workerinput["workerid"]
    with TemporaryDirectory(prefix="rbclab-") as scratch:
        plugins: list[object] = []
        if "files" in orders:
            arguments = _unpack(orders, arguments, Path(scratch))
            plugins.append(_Courier(orders["line"], Path(scratch, "out")))
        else:
            sys.path[:] = controller_path
        config = _prepareconfig(arguments, plugins)
        xdist.remote.setup_config(config, None)
        vars(config).update(workerinput=workerinput, workeroutput={})
        xdist.remote.interactor = _OneAtATime(config, channel)
        config.hook.pytest_cmdline_main(config=config)


def _unpack(orders: dict[str, Any], arguments: list[str], scratch: Path) -> list[str]:
    """The controller's arguments, with each of its paths replaced by one of this machine."""
    for name, data in orders["files"].items():
        (scratch / "given" / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / "given" / name).write_bytes(data)
    features = (
        shipped_suite() / name if shipped else scratch / "given" / name
        for shipped, name in orders["features"]
    )
    kept = [
        each.replace(orders["plugin folder"], str(INI.parent))
        for each in arguments
        if not each.startswith(FEATURES_FLAG)
    ]
    return [*kept, *(f"{FEATURES_FLAG}{path}" for path in features), f"--out={scratch / 'out'}"]


if __name__ == "__channelexec__":
    from rbc_harness.plugin import worker

    worker.serve(globals()["channel"])
