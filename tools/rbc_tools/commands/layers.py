"""`rbclab layers`: a lab's own application layers."""

from pathlib import Path

import click

from rbc_core.errors import InputError

_PATH = click.Path(path_type=Path, readable=False)


@click.group()
def layers() -> None:
    """Write and check a vendor's application layers."""


@layers.command()
@click.option(
    "--out", type=_PATH, default="layers.py", metavar="FILE", help="The new module. Default: layers.py."
)
def example(out: Path) -> None:
    """Write the worked example, an invented dialect, to edit into your vendor's."""
    from importlib.resources import files

    try:
        with out.open("xb") as file:
            file.write((files("rbc_tools.templates") / "example_layers.py").read_bytes())
    except OSError as error:
        raise InputError.at(out, None, f"cannot be written: {error.strerror}") from None
    click.echo(f"Wrote {out}. Check it with: rbclab layers check {out}")


@layers.command()
@click.argument("module", type=_PATH)
@click.option("--line", type=_PATH, metavar="FILE", help="The line whose CBIs are tried. Default: ours.")
@click.option(
    "--type",
    "rbc_type",
    type=click.Choice(["A", "B"], case_sensitive=False),
    metavar="A|B",
    help="Default: both.",
)
@click.pass_context
def check(context: click.Context, /, module: Path, line: Path | None, rbc_type: str | None) -> None:
    """Send every kind of message through the codecs of MODULE and back, whole and damaged.

    Exit status: 1 if a check failed, else 0. 2 if the module cannot be loaded.
    """
    from rbc_core.line import load_line
    from rbc_harness.results.text import one_line
    from rbc_tools.layers_kit import check_layers

    outcomes = check_layers(
        module, load_line(line) if line else None, [each for each in ("A", "B") if rbc_type in (None, each)]
    )
    for each in outcomes:
        said = f": {each.fault or each.remark}" if each.fault or each.remark else ""
        click.echo(one_line(f"{'FAILS' if each.fault else 'ok':<6} {each.subject}, {each.check}{said}"))
    failed = sum(bool(each.fault) for each in outcomes)
    click.echo(
        f"\n{failed} of {len(outcomes)} checks failed." if failed else f"\nAll {len(outcomes)} checks passed."
    )
    context.exit(1 if failed else 0)
