"""Becomes a bench's worker: Python here, or the command that reaches another machine."""

import json
import os
import signal
import sys


def main() -> None:
    # The controller hears Ctrl-C, and tells each worker. If ssh heard it too, nobody could clean up.
    for name in ("SIGINT", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    remote = json.loads(bytes.fromhex(sys.argv[1]))
    command = [*remote, "worker"] if remote else [sys.executable, *sys.argv[2:]]
    os.execvp(command[0], command)


if __name__ == "__main__":
    main()
