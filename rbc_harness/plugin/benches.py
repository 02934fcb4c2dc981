"""The benches of one campaign. Mostly there is one."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

import pytest

from rbc_core.errors import InputError
from rbc_harness.bench.locks import holding
from rbc_harness.plugin.contract import Session, as_lab
from rbc_harness.plugin.options import RunOptions
from rbc_harness.plugin.remote import remote_bench
from rbc_harness.results.model import Fact
from rbc_harness.setup.fingerprint import differences

_ALIKE = ("line", "layers", "device.rbc", "declaration.")
"""The devices of one campaign must agree in these."""


class Benches:
    def __init__(self, config: pytest.Config, options: RunOptions) -> None:
        """Raises InputError. No device is touched."""
        self._files = options.bench_files
        self.all: list[Session] = []
        files: Sequence[Path | None] = options.bench_files or (None,)
        for file in files:
            if file and (remote := remote_bench(config, file)):
                self.all.append(remote)
            else:
                self.all.append(
                    config.hook.pytest_rbclab_session(options=replace(options.bench, bench_file=file))
                )
                config.add_cleanup(self.all[-1].close)
        self.first = self.all[0]
        self._labs = [lab for each in self.all if (lab := as_lab(each))]
        self._refuse_unlike()

    @property
    def capabilities(self) -> frozenset[str]:
        return frozenset(name for each in self.all for name in each.capabilities)

    @property
    def prompted(self) -> frozenset[str]:
        """What no bench can do without a person."""
        automatic = {name for each in self._labs for name in each.capabilities - each.prompted}
        return frozenset(name for each in self._labs for name in each.prompted) - automatic

    @property
    def fingerprints(self) -> list[dict[str, Any]]:
        return [dict(lab.fingerprint if (lab := as_lab(each)) else each.facts) for each in self.all]

    @property
    def facts(self) -> dict[str, Fact]:
        """Where the benches differ, each one's value."""
        facts: dict[str, Fact] = {"benches": list(map(str, self._files))} if len(self.all) > 1 else {}
        for name in dict.fromkeys(name for each in self.all for name in each.facts):
            values = [each.facts.get(name, "unknown") for each in self.all]
            alike = all(each == values[0] for each in values)
            facts[name] = (
                values[0] if alike else any(values) if name == "reference" else list(map(str, values))
            )
        return facts

    @property
    def notices(self) -> list[str]:
        return list(dict.fromkeys(notice for each in self.all for notice in each.notices))

    def claim(self, for_workers: bool) -> None:
        """Workers take their benches themselves, so for them this only sees that they are free."""
        for file, each in zip(self._files, self.all, strict=False):
            if session := as_lab(each):
                if not for_workers:
                    session.claim()
                with holding(session.endpoints if for_workers else (), file):
                    session.identify()

    def _refuse_unlike(self) -> None:
        if len(self._labs) != len(self._files) or len(self._labs) < 2:
            return
        for (file, one), (other_file, other) in combinations(zip(self._files, self._labs, strict=True), 2):
            if one.endpoints & other.endpoints:
                raise InputError.at(other_file, None, f"reaches the same device as {file}")
            if unlike := [
                name for name in differences(one.fingerprint, other.fingerprint) if name.startswith(_ALIKE)
            ]:
                cause = f"cannot share a campaign with {file}, as they differ in {', '.join(unlike)}"
                raise InputError.at(other_file, None, cause)
