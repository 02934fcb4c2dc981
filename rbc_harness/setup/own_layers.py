"""A lab's module of application layers. What it does not define stays provisional."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rbc_core.errors import InputError
from rbc_core.files.module import load_module
from rbc_core.files.toml import did_you_mean
from rbc_core.links import MacAlgorithm
from rbc_core.wire.ground.layers import ApplicationLayers, Flaw, Flaws
from rbc_core.wire.ground.provisional import ProvisionalLayers
from rbc_core.wire.safety.identity import KeyAlgorithm
from rbc_core.wire.safety.mac import MAC_ALGORITHMS

LINKS = ("cbi", "tsrs", "ctc", "csm")
_ARGUMENTS = {
    "cbi": "end, rbc_type, area",
    "tsrs": "end",
    "ctc": "end",
    "csm": "end",
    "sm4_mac": "key, ra, rb",
}


class OwnLayers:
    def __init__(self, path: Path) -> None:
        module, self.digest = load_module(path)
        self.path = path
        self.defined: dict[str, Any] = vars(module)
        self._check()
        usual = ProvisionalLayers()
        self.own_links = [link for link in LINKS if link in self.defined]
        self.name = str(self.defined.get("NAME", path.stem))
        self.invented = bool(self.defined.get("INVENTED", False))
        """Its layouts are those of no real equipment."""
        self.provisional = self.invented or len(self.own_links) < len(LINKS)
        self.cbi = self.defined.get("cbi", usual.cbi)
        self.tsrs = self.defined.get("tsrs", usual.tsrs)
        self.ctc = self.defined.get("ctc", usual.ctc)
        self.csm = self.defined.get("csm", usual.csm)
        self.sm4_mac: MacAlgorithm | None = self.defined.get("sm4_mac")
        self.flaws: Mapping[str, Flaws] = {
            link: self.defined.get(f"{link.upper()}_FLAWS", {}) if link in self.own_links else flaws
            for link, flaws in usual.flaws.items()
        }

    def _check(self) -> None:
        defined = self.defined
        if not defined.keys() & _ARGUMENTS.keys():
            raise InputError.at(self.path, None, f"defines none of the functions {', '.join(_ARGUMENTS)}")
        for name, arguments in _ARGUMENTS.items():
            if name in defined and not _takes(defined[name], arguments.count(",") + 1):
                raise InputError.at(self.path, name, f"must be a function {name}({arguments})")
        for name, value in defined.items():
            # Left alone, a misspelt function would put our provisional layer in its place.
            own = inspect.isfunction(value) and value.__module__ == defined["__name__"]
            hint = did_you_mean(name.lower(), _ARGUMENTS.keys() - defined.keys())
            if (
                own
                and hint
                and name not in _ARGUMENTS
                and "_" not in name[:1]
                and len(name) <= len("sm4_mac")
            ):
                raise InputError.at(
                    self.path, name, f"is not used by rbclab{hint} If it is a helper, name it _{name}"
                )
        for name in ("CBI_FLAWS", "CTC_FLAWS"):
            flaws = defined.get(name, {})
            if not isinstance(flaws, Mapping) or not all(
                isinstance(flaw, Flaw) and (spoil is None or _takes(spoil, 1))
                for flaw, spoil in flaws.items()
            ):
                raise InputError.at(
                    self.path, name, "must map each Flaw to None or to a function of the bytes"
                )


def _takes(function: Callable[..., object], count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except (TypeError, ValueError):
        return False
    return True


def layers_at(path: Path | None) -> ApplicationLayers:
    return OwnLayers(path) if path else ProvisionalLayers()


def layers_notices(layers: ApplicationLayers, rbc_type: str) -> Iterator[str]:
    if not isinstance(layers, OwnLayers):
        if layers.provisional:
            yield "The CBI, TSRS, CTC and CSM application layers were rbclab's provisional ones."
        return
    if layers.invented:
        yield f"The application layers '{layers.name}' are invented, and those of no real equipment."
    links = LINKS if rbc_type == "B" else LINKS[:-1]
    if ours := [link.upper() for link in links if link not in layers.own_links]:
        yield f"These application layers were rbclab's provisional ones: {', '.join(ours)}."


@contextmanager
def using_mac_of(layers: ApplicationLayers) -> Iterator[None]:
    """Every SM4 connection of this process then uses the module's construction, if it has one."""
    before = MAC_ALGORITHMS[KeyAlgorithm.SM4]
    if isinstance(layers, OwnLayers) and layers.sm4_mac:
        MAC_ALGORITHMS[KeyAlgorithm.SM4] = layers.sm4_mac
    try:
        yield
    finally:
        MAC_ALGORITHMS[KeyAlgorithm.SM4] = before
