"""Where features, and the steps that come with them, lie."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from rbc_core.errors import InputError
from rbc_harness.gherkin.model import Problems, shown

SUFFIX = ".feature"
_PACKAGE = Path(__file__).resolve().parents[1]


def shipped_suite() -> Path:
    return _shipped("features")


def data_suite() -> Path:
    """The features of data acceptance, which a sweep runs."""
    return _shipped("data_features")


def _shipped(name: str) -> Path:
    """An editable install does not see the wheel's data, so it uses the checkout's."""
    return _PACKAGE / name if (_PACKAGE / name).is_dir() else _PACKAGE.parent / name


def is_feature(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX and not path.name.startswith(".")


def find_features(paths: Iterable[Path], problems: Problems) -> list[Path]:
    """Each feature file once, as an absolute path."""
    found: dict[str, Path] = {}
    for path in paths:
        try:
            for file in _features_at(path):
                found.setdefault(os.path.realpath(file), Path(os.path.abspath(file)))
        except InputError as error:
            problems.add_error(error)
        except OSError as error:
            problems.add_error(
                InputError.at(error.filename or path, None, f"cannot be read: {error.strerror}")
            )
    return list(found.values())


def conftests_of(feature: Path, given: Iterable[Path]) -> list[Path]:
    """The conftest.py files that serve a feature, outermost first.

    Above the paths that the user gave, only one that uses our or pytest-bdd's decorators counts: any other
    belongs to some unrelated project.
    """
    tops = {Path(os.path.abspath(path)) for path in given} | {feature.parent}
    found = []
    for folder in reversed(feature.parents):
        file = folder / "conftest.py"
        if os.path.isfile(file) and (tops & {folder, *folder.parents} or _defines_steps(file)):
            found.append(file)
    return [] if any(map(feature.is_relative_to, (shipped_suite(), data_suite()))) else found


def _defines_steps(conftest: Path) -> bool:
    try:
        source = conftest.read_bytes()
    except OSError:
        return False
    return b"rbc_harness" in source or b"pytest_bdd" in source


def _features_at(path: Path) -> list[Path]:
    if path.is_dir():
        if files := list(_walk(path, set())):
            return files
        raise InputError.at(shown(path), None, f"holds no {SUFFIX} file")
    if not path.exists():
        raise InputError.at(shown(path), None, "no such file or folder")
    if path.suffix.lower() != SUFFIX:
        raise InputError.at(shown(path), None, f"is not a feature: its name must end in {SUFFIX}")
    return [path]


def _walk(folder: Path, visited: set[Path]) -> Iterator[Path]:
    visited.add(folder.resolve())
    for entry in sorted(folder.iterdir()):
        if not entry.is_dir():
            if is_feature(entry):
                yield entry
        elif not (entry.name.startswith(".") or entry.resolve() in visited or _is_environment(entry)):
            yield from _walk(entry, visited)


def _is_environment(folder: Path) -> bool:
    """A virtual environment holds the shipped suite, which the user did not ask for."""
    return (folder / "pyvenv.cfg").exists()
