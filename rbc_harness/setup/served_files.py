"""The files by which a run reaches a served reference RBC."""

import os
from contextlib import suppress
from pathlib import Path

import tomli_w

from rbc_core.errors import InputError
from rbc_harness.setup.setup import Setup

WRITTEN_BY_SERVE = "# Written by rbclab serve, which replaces it at each start.\n"
KEYS_SUFFIX = ".keys.toml"


def write_served_benches(bench_path: Path, setup: Setup, capacity: Setup | None = None) -> None:
    """The bench file appears last and whole, so a script can wait for it."""
    texts: dict[Path, str] = {}
    capacity_path = bench_path.with_name(f"{bench_path.stem}.capacity.toml")
    try:
        if capacity:
            line_path = bench_path.with_name(f"{bench_path.stem}.capacity-line.toml")
            texts[line_path] = Path(capacity.file.line).read_text(encoding="utf-8")
            texts |= _texts(capacity_path, capacity, line=line_path.name)
        texts |= _texts(bench_path, setup, capacity_bench=capacity and capacity_path.name)
        for path in texts:
            refuse_to_replace_a_users_file(path)
        bench_path.parent.mkdir(parents=True, exist_ok=True)
        for path, text in texts.items():
            draft = path.with_name(f".{path.name}.{os.getpid()}")
            draft.touch(mode=0o600 if path.name.endswith(KEYS_SUFFIX) else 0o666, exist_ok=False)
            draft.write_text(WRITTEN_BY_SERVE + text, encoding="utf-8")
            draft.replace(path)
    except OSError as error:
        raise InputError.at(bench_path, None, f"cannot be written: {error.strerror}") from None


def _texts(bench_path: Path, setup: Setup, **changes: object) -> dict[Path, str]:
    keys_path = bench_path.with_name(bench_path.stem + KEYS_SUFFIX)
    file = setup.file.model_copy(update={"keys": keys_path.name, **changes})
    return {
        keys_path: setup.keys.to_toml(),
        bench_path: tomli_w.dumps(file.model_dump(mode="json", exclude_none=True)),
    }


def refuse_to_replace_a_users_file(path: Path) -> None:
    marker = WRITTEN_BY_SERVE.rstrip().encode()
    with suppress(OSError):
        if not path.exists():
            return
        if path.is_file():
            with path.open("rb") as file:
                if file.read(len(marker)) in (b"", marker):
                    return
    raise InputError.at(
        path,
        None,
        "exists and was not written by rbclab serve; choose another name, or serve it with --bench",
    )
