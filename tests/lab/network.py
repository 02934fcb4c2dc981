"""A relay on loopback that a test can make misbehave towards the bench."""

import socket
import threading
from contextlib import contextmanager, suppress
from types import SimpleNamespace


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as trial:
        return f"127.0.0.1:{trial.getsockname()[1]}"


@contextmanager
def relay(target):
    """While `state.instead` is set, the bench gets what it returns, without end, and nothing of the RBC's."""
    server = socket.create_server(("127.0.0.1", 0))
    state = SimpleNamespace(address=f"127.0.0.1:{server.getsockname()[1]}", instead=None, callers=set())

    def pump(inlet, outlet, to_bench):
        with suppress(OSError):
            while data := inlet.recv(65536):
                while to_bench and (instead := state.instead):
                    outlet.sendall(instead())
                outlet.sendall(data)
        for each in (inlet, outlet):
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
        inlet.close()

    def accept():
        with suppress(OSError):
            while True:
                bench, (host, _) = server.accept()
                state.callers.add(host)
                rbc = socket.create_connection(("127.0.0.1", int(target.rpartition(":")[2])))
                for ends in ((bench, rbc, False), (rbc, bench, True)):
                    threading.Thread(target=pump, args=ends, daemon=True).start()

    threading.Thread(target=accept, daemon=True).start()
    try:
        yield state
    finally:
        state.instead = None
        with suppress(OSError):
            server.shutdown(socket.SHUT_RDWR)
        server.close()
