"""rbclab's commands, in this process where that is safe."""

import subprocess

from click.testing import CliRunner

from rbc_tools.cli import rbclab as commands
from tests.bench.lab import RBCLAB


def rbclab(*arguments):
    return CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)


def campaign(folder, *arguments, status):
    """In a process of its own, as it starts pytest."""
    done = subprocess.run([*RBCLAB, "run", *arguments], cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == status, done.stdout + done.stderr
    return folder / "reports"
