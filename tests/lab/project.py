"""A lab's project from `rbclab init`, with a served RBC to test."""

import gzip
import json
import re
import subprocess
import time
import tomllib
from contextlib import contextmanager
from pathlib import Path

import tomli_w

from rbc_tools.project import write_project
from tests.bench.lab import RBCLAB

SMALL_LINE = Path(__file__).parents[1] / "line" / "small.toml"
REGISTERS = """
  @clause:6.2.2 @id:{id}
  Scenario: {id}
    Given a train standing on open line
    When the train calls the RBC
    Then the RBC accepts the call of the train
"""
BUSY = """
  @clause:6.4.22 @id:busy
  Scenario: busy
    Given a train in full supervision on open line with 2 free block sections ahead
    And the TSRS imposes 80 km/h within the 1st block section ahead
    And the test has its turn
    When the 2nd block section ahead becomes occupied
    Then the train receives a movement authority ending at the start of that section
"""
STEPS = '''
import time
from pathlib import Path
from rbc_harness.vocabulary import given

@given("the test has its turn")
def turn(bench):
    """Once. The test answers by making the file `go`."""
    if not Path("turn").exists():
        Path("turn").write_text(bench.rig.setup.file.radio.address)
        bench.rig.runtime.run_until(Path("go").exists, 1000)
'''


def scenarios(*ids):
    return "".join(BUSY if id == "busy" else REGISTERS.format(id=id) for id in ids)


def wait_for(condition, limit_s=60):
    deadline = time.monotonic() + limit_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.02)
    return value


class Project:
    def __init__(self, folder, speed=10, line=SMALL_LINE, rbc_type="B"):
        self.folder = folder
        self.output = ""
        write_project(folder, rbc_type, line, speed)

    def __truediv__(self, name):
        return self.folder / name

    def features(self, text):
        (self / "features/example.feature").write_text(f"Feature: Lab\n{text}", encoding="utf-8")
        (self / "features/conftest.py").write_text(STEPS)

    @contextmanager
    def editing(self, name="bench.toml", to=None):
        data = tomllib.loads((self / name).read_text(encoding="utf-8"))
        yield data
        (self / (to or name)).write_text(tomli_w.dumps(data), encoding="utf-8")

    @contextmanager
    def started(self, *arguments, **how):
        how = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | how
        with subprocess.Popen(
            [*RBCLAB, *map(str, arguments)], cwd=self.folder, encoding="utf-8", **how
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    @contextmanager
    def served(self, *arguments, bench="bench.toml"):
        with self.started("serve", "--bench", bench, *arguments) as process:
            assert "reference RBC" in (line := process.stdout.readline()), line
            yield process

    def finish(self, process, typed=None):
        output, _ = process.communicate(typed, timeout=600)
        self.output += output
        self.last = output
        assert "Traceback" not in output, output
        return process.returncode

    def rbclab(self, *arguments, typed=None):
        with self.started(*arguments, stdin=subprocess.PIPE) as process:
            return self.finish(process, typed)

    def run(self, *arguments, **how):
        return self.rbclab("run", "features", "--bench", "bench.toml", *arguments, **how)

    @contextmanager
    def paused_run(self, *arguments, **how):
        """At the step "the test has its turn"."""
        with self.started("run", "features", "--bench", "bench.toml", *arguments, **how) as process:
            wait_for(
                lambda: (
                    process.poll() is not None or ((self / "turn").exists() and (self / "turn").read_text())
                )
            )
            assert process.poll() is None, process.stdout.read()
            yield process

    def go(self):
        (self / "go").touch()

    @property
    def results(self):
        return json.loads((self / "reports/results.json").read_bytes())

    @property
    def scenarios(self):
        return {each["id"]: each for each in self.results["scenarios"]}

    @property
    def verdicts(self):
        return {id: each["verdict"] for id, each in self.scenarios.items()}

    def shown_keys(self):
        """Any 8 bytes of a key, or the credential, in what was printed or written."""
        secrets = re.findall("[0-9a-f]{24,}", (self / "bench.keys.toml").read_text())
        files = [each for each in self.folder.rglob("*") if each.is_file() and "keys" not in each.name]
        written = b"".join(
            gzip.decompress(each.read_bytes()) if each.suffix == ".gz" else each.read_bytes()
            for each in files
        )
        shown = (written.decode(errors="replace") + self.output).lower()
        assert secrets
        return [each for each in secrets if each[:16] in shown or each[-16:] in shown]


def link(bench, id):
    return next(each for each in bench["links"] if each["id"] == id)
