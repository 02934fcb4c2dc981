"""Which of the reference's modules are its railway logic."""

from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = "rbc_reference"

WIRING = ("function", "installation", "parts", "rbc", "timers")
"""They put the RBC together and schedule its work, and decide nothing."""
PRESENTATION = ("display", "maintenance")
"""The maintenance unit's view and log, whose form the standard leaves to the vendor."""


def path_of(module: str) -> Path:
    return (ROOT / PACKAGE).joinpath(*module.split(".")).with_suffix(".py")


@cache
def railway_logic() -> dict[str, str]:
    """The source of each module, by its name within the package."""
    files = sorted((ROOT / PACKAGE).rglob("[!_]*.py"))
    modules = (".".join(file.relative_to(ROOT / PACKAGE).with_suffix("").parts) for file in files)
    return {
        module: path_of(module).read_text(encoding="utf-8")
        for module in modules
        if module not in (*WIRING, *PRESENTATION)
    }
