"""Fuzzes each parser with atheris, in a process of its own. Exit status: 1 if any has a finding."""

import importlib
import subprocess
import sys
from pathlib import Path

import click

TARGETS = {
    **dict.fromkeys(("radio", "ground", "rssp2", "euroradio", "circuit"), "wire"),
    **dict.fromkeys(("capture", "line_file", "bench_file"), "files"),
}
MEMORY_MB, SECONDS_FOR_AN_INPUT = 1024, 30


@click.command()
@click.argument("targets", nargs=-1, type=click.Choice(list(TARGETS)))
@click.option("--seconds", type=click.IntRange(1), default=600, help="For each target. Default: 600.")
@click.option(
    "--out", type=click.Path(path_type=Path), default=Path("reports/fuzz"), help="Corpus and findings."
)
@click.option("--here", is_flag=True, hidden=True)
def main(targets: tuple[str, ...], seconds: int, out: Path, here: bool) -> None:
    if here:
        _fuzz(targets[0], seconds, out)
    failed = False
    for target in targets or TARGETS:
        if not (corpus := out / target).exists():
            from .seeds import seeds_for

            seeds = sorted(seeds_for(target))
            corpus.mkdir(parents=True)
            for number, seed in enumerate(seeds):
                (corpus / f"seed-{number}").write_bytes(seed)
        command = [
            sys.executable,
            "-m",
            "scripts.fuzz",
            target,
            f"--seconds={seconds}",
            f"--out={out}",
            "--here",
        ]
        with (log := out / f"{target}.log").open("wb") as file:
            status = subprocess.run(command, stdout=file, stderr=file).returncode
        last = [each for each in log.read_text(errors="replace").splitlines() if " cov: " in each][-1:]
        click.echo(f"{target}: {f'a finding; see {log}' if status else 'nothing found'}. {''.join(last)}")
        failed |= bool(status)
    sys.exit(failed)


def _fuzz(target: str, seconds: int, out: Path) -> None:
    import atheris

    with atheris.instrument_imports(include=["rbc_core", "rbc_harness", "rbc_tools"]):
        module = importlib.import_module(f"scripts.fuzz.{TARGETS[target]}")
    limits = [
        "-len_control=20",
        f"-max_total_time={seconds}",
        f"-rss_limit_mb={MEMORY_MB}",
        f"-timeout={SECONDS_FOR_AN_INPUT}",
    ]
    atheris.Setup(
        ["fuzz", *limits, f"-artifact_prefix={out / target}-", str(out / target)], getattr(module, target)
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
