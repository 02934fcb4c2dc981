"""The Allure site of one or more runs, with the trend of those before."""

import json
import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from rbc_core.errors import InputError
from rbc_harness.results.folder import as_input_error

MARK = "rbclab-site.json"
GENERATE_S = 1800
_OUTSIDE = re.compile(
    r"<script\b[^>]*\bsrc=\"(?:https?:)?//.*?</script>|<script>\s*window\.dataLayer.*?</script>", re.S
)


def find_allure(program: str) -> str:
    if not (found := shutil.which(program)):
        raise InputError(
            f"{program}: not found. Allure 2 needs Java; `npm install -g allure-commandline` installs it"
        )
    return found


def build_site(results: Sequence[Path], site: Path, program: str) -> int:
    """Returns the build's number. The earlier site stays until the new one is whole. Raises InputError."""
    allure, build = find_allure(program), _builds_before(site) + 1
    with as_input_error(site):
        site.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=site.parent, prefix=".allure-") as scratch:
            gathered, new = Path(scratch, "results"), Path(scratch, "site")
            _gather(results, gathered)
            if (site / "history").is_dir():
                shutil.copytree(site / "history", gathered / "history")
            name = f"{build}, {date.today()}"
            executor = {
                "name": "rbclab",
                "type": "rbclab",
                "buildOrder": build,
                "buildName": name,
                "reportName": "rbclab",
            }
            (gathered / "executor.json").write_text(json.dumps(executor), encoding="utf-8")
            _generate(allure, gathered, new)
            index = new / "index.html"
            index.write_text(_OUTSIDE.sub("", index.read_text(encoding="utf-8")), encoding="utf-8")
            (new / MARK).write_text(json.dumps({"format": 1, "build": build}), encoding="utf-8")
            if site.exists():
                site.rename(Path(scratch, "old"))
            new.rename(site)
    return build


def _builds_before(site: Path) -> int:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return int(json.loads((site / MARK).read_text(encoding="utf-8"))["build"])
    if site.exists() and (not site.is_dir() or any(site.iterdir())):
        raise InputError.at(
            site, None, "was not built by rbclab, so it is not replaced; choose another --site"
        )
    return 0


def _gather(results: Sequence[Path], into: Path) -> None:
    """Each run's environment goes under its type."""
    into.mkdir()
    environment = []
    for folder in results:
        for file in (each for each in folder.iterdir() if each.is_file()):
            if file.name == "environment.properties":
                lines = file.read_text(encoding="ascii", errors="replace").splitlines()
                prefix = next((f"{each[5:]}." for each in lines if each.startswith("type=")), "") * (
                    len(results) > 1
                )
                environment += [prefix + each for each in lines]
            else:
                shutil.copyfile(file, into / file.name)
    (into / "environment.properties").write_text("\n".join(environment), encoding="ascii", errors="replace")


def _generate(allure: str, results: Path, site: Path) -> None:
    command = [allure, "generate", str(results), "-o", str(site)]
    try:
        done = subprocess.run(
            command, env=os.environ | {"ALLURE_NO_ANALYTICS": "true"}, capture_output=True, timeout=GENERATE_S
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{allure}: did not finish within {GENERATE_S} s") from None
    if done.returncode or not (site / "index.html").is_file():
        said = (done.stderr or done.stdout)[-1000:].decode(errors="replace").strip()
        raise InputError(f"{allure}: built no site (exit status {done.returncode}): {said}")
