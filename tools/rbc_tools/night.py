"""One night's work: each job as a process of its own, and all of them in one Allure site."""

import hashlib
import json
import subprocess
import sys
import time
import uuid
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import count
from pathlib import Path

from rbc_core.errors import InputError
from rbc_harness.results.folder import as_input_error
from rbc_harness.results.text import file_stem, printable

RBCLAB = (sys.executable, "-m", "rbc_tools")
QUOTED_LINES = 40


class Night:
    def __init__(self, out: Path, say: Callable[[str], None]) -> None:
        """Raises InputError."""
        stamp = f"{datetime.now():%Y-%m-%d}"
        with as_input_error(out):
            out.mkdir(parents=True, exist_ok=True)
            self._earlier = sorted(out.glob("????-??-??*"), reverse=True)
            names = (stamp if number == 1 else f"{stamp}.{number:02}" for number in count(1))
            self.folder = next(out / name for name in names if not (out / name).exists())
            self._own_results = self.folder / "allure-results"
            self._own_results.mkdir(parents=True)
        self.results = [self._own_results]
        self.statuses: dict[str, int] = {}
        self._say = say

    def campaign(self, name: str, arguments: Sequence[str]) -> None:
        """It is compared with the last night on which it ran. Known failures alone do not spoil the night."""
        out = self.folder / file_stem(name.lower().replace(" ", "-"))
        status = self.job(f"campaign, {name}", ["run", *arguments, f"--out={out}"], in_site=False)
        if not (out / "results.json").exists():
            self._record(f"campaign, {name}", status or 2, time.time())
            return
        self.results.append(out / "allure-results")
        if before := next(
            (each / out.name for each in self._earlier if (each / out.name / "manifest.json").exists()), None
        ):
            self.job(f"comparison, {name}", ["compare", str(before), str(out)])
        if status == 1 and _all_known(out / "results.json"):
            self.statuses[f"campaign, {name}"] = 0

    def job(self, name: str, arguments: Sequence[str], in_site: bool = True) -> int:
        began = time.time()
        with self._log(name).open("wb") as log:
            status = subprocess.run(
                [*RBCLAB, *arguments], stdin=subprocess.DEVNULL, stdout=log, stderr=log
            ).returncode
        if status in (130, -2):
            raise KeyboardInterrupt
        self.statuses[name] = status
        self._say(f"{name}: exit status {status} after {time.time() - began:.0f} s; see {self._log(name)}")
        if in_site:
            self._record(name, status, began)
        return status

    def _log(self, name: str) -> Path:
        return self.folder / f"{file_stem(name.lower().replace(',', '').replace(' ', '-'))}.log"

    def _record(self, name: str, status: int, began: float) -> None:
        id, text = (
            hashlib.sha256(name.encode()).hexdigest()[:32],
            self._log(name).read_text("utf-8", "replace"),
        )
        last = printable("\n".join(text.splitlines()[-QUOTED_LINES:]))
        result = {
            "uuid": str(uuid.uuid4()),
            "historyId": id,
            "name": name,
            "fullName": name,
            "status": {0: "passed", 1: "failed"}.get(status, "broken"),
            "statusDetails": {"message": f"exit status {status}", "trace": last} if status else {},
            "start": round(began * 1000),
            "stop": round(time.time() * 1000),
            "labels": [{"name": each, "value": "The night's other jobs"} for each in ("parentSuite", "epic")],
            "attachments": [{"name": "output", "source": f"{id}-attachment.txt", "type": "text/plain"}],
        }
        (self._own_results / f"{id}-attachment.txt").write_text(printable(text), encoding="utf-8")
        (self._own_results / f"{id}-result.json").write_text(json.dumps(result), encoding="utf-8")


def _all_known(results: Path) -> bool:
    from rbc_harness.results.stored import read_results
    from rbc_harness.verdicts import Verdict

    try:
        run = read_results(results)
    except InputError:
        return False
    troubled = (Verdict.FAIL, Verdict.ERROR, Verdict.INCONCLUSIVE, Verdict.NOT_RUN)
    return not run.stopped and all(each.known for each in run.scenarios if each.verdict in troubled)
