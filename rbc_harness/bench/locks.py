"""One run to a bench, and one to an output folder. The system lets go of a lock when its process dies."""

import getpass
import hashlib
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

from rbc_core.errors import InputError

if TYPE_CHECKING:
    from rbc_harness.setup.setup import Setup

SHARED_FOLDER = Path("/tmp")
"""Not TMPDIR, which two users or two CI jobs do not have in common."""


def endpoints_of(setup: "Setup") -> set[str]:
    """A bench is known by these, so that a copy of its file is the same bench."""
    radio = setup.file.radio
    ports = radio.serial.ports if radio.serial else ()
    return {
        *(link.addresses[0] for link in setup.file.links),
        *filter(
            None, (radio.address, *(port if "://" in port else os.path.realpath(port) for port in ports[:1]))
        ),
    }


@contextmanager
def holding(names: Iterable[str], subject: Path) -> Iterator[None]:
    """Raises InputError about the subject if another run holds any of the names."""
    with ExitStack() as held:
        for name in sorted(names):
            path = _folder() / hashlib.sha256(os.fsencode(name)).hexdigest()[:24]
            lock, owner = (
                FileLock(f"{path}.lock", timeout=0, mode=0o666, thread_local=False),
                Path(f"{path}.owner"),
            )
            try:
                held.enter_context(lock)
            except Timeout:
                raise InputError.at(subject, None, f"is in use by another run{_told_by(owner)}") from None
            except OSError as error:
                raise InputError.at(
                    subject, None, f"cannot be locked: {path}.lock: {error.strerror}"
                ) from None
            held.callback(_remove, owner)
            _sign(owner)
        yield


def holding_folder(folder: Path) -> AbstractContextManager[None]:
    return holding([f"folder {folder.resolve()}"], folder)


def _folder() -> Path:
    folder = (
        SHARED_FOLDER if os.access(SHARED_FOLDER, os.W_OK) else Path(tempfile.gettempdir())
    ) / "rbclab-locks"
    with suppress(OSError):
        folder.mkdir()
        folder.chmod(0o1777)
    return folder


def _sign(owner: Path) -> None:
    _remove(owner)
    with suppress(OSError, KeyError), owner.open("x", encoding="utf-8") as file:
        file.write(f"process {os.getpid()} of {getpass.getuser()}, since {datetime.now():%Y-%m-%d %H:%M}")


def _remove(owner: Path) -> None:
    with suppress(OSError):
        owner.unlink()


def _told_by(owner: Path) -> str:
    with suppress(OSError), owner.open(encoding="utf-8", errors="replace") as file:
        return f" ({file.readline(200).strip()})"
    return ""
