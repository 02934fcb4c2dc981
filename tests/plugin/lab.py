"""A user's folder with the fake bench in it, and real runs of `rbclab` and `pytest` there."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

GREEN = """\
@clause:6.4.1
Feature: Lamps
  @id:green
  Scenario: Green
    Given a green lamp
    Then the lamp is green
"""


class Lab:
    def __init__(self, folder, **features):
        self.folder = folder
        (folder / "features").mkdir()
        shutil.copy(Path(__file__).with_name("fake.py"), folder / "features/conftest.py")
        for name, text in features.items():
            self.write(f"features/{name}.feature", text)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text), encoding="utf-8")

    def rbclab(self, *arguments, **how):
        return self.python("-m", "rbc_tools", *arguments, **how)

    def run(self, *arguments, **how):
        return self.rbclab("run", "features", *arguments, **how)

    def pytest(self, *arguments, **how):
        return self.python("-m", "pytest", "-p", "rbc_steps.plugin", *arguments, **how)

    def python(self, *arguments, bench=None, env=None, stdout=subprocess.PIPE):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=self.folder,
            env=inherited
            | {"FAKE_BENCH": json.dumps(bench or {}), "PYTHONIOENCODING": "utf-8"}
            | (env or {}),
            stdout=stdout,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            timeout=120,
        )

    def events(self):
        log = self.folder / "features/events.log"
        return log.read_text(encoding="utf-8").splitlines() if log.exists() else []

    def entered(self):
        return [event.removeprefix("enter ") for event in self.events() if event.startswith("enter ")]

    def results(self, out="reports"):
        return json.loads((self.folder / out / "results.json").read_text(encoding="utf-8"))

    def scenarios(self, out="reports"):
        return {each["id"]: each for each in self.results(out)["scenarios"]}

    def verdicts(self, out="reports"):
        return {name: each["verdict"] for name, each in self.scenarios(out).items()}

    def allure(self, out="reports/allure-results"):
        results = [json.loads(file.read_bytes()) for file in (self.folder / out).glob("*-result.json")]
        by_id = {each["fullName"]: each for each in results}
        assert len(by_id) == len(results)
        return by_id
