"""`rbclab log`: search and analyse the log of a served reference RBC (6.11.9)."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime
from pathlib import Path

import click

from rbc_core.errors import InputError
from rbc_core.maintenance.log import Category, Grade, LogEntry, LogQuery, analyse
from rbc_core.maintenance.log_folder import entry_as_json, log_files, read_entries
from rbc_harness.results.text import one_line, printable

MAX_PROBLEMS_SHOWN = 20
BAD_INPUT = 2
DAY = click.DateTime(["%Y-%m-%d"])


@click.command()
@click.argument("path", type=click.Path(path_type=Path))
@click.option("--category", "categories", multiple=True, type=click.Choice([each.value for each in Category]))
@click.option("--grade", type=click.Choice([each.value for each in Grade]))
@click.option("--source", help="A link's id, a train's NID_ENGINE, or RBC.")
@click.option("--code", help="Such as tsrs_lost, or a radio message's number.")
@click.option("--keyword", help="Anywhere in the text, in either case.")
@click.option("--since", type=DAY, help="The first day, by CTC's date.")
@click.option("--until", type=DAY, help="The last day.")
@click.option("--summary", is_flag=True, help="Count the entries by source and code instead of listing them.")
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each entry or count.")
def log(
    path: Path,
    categories: tuple[str, ...],
    grade: str | None,
    source: str | None,
    code: str | None,
    keyword: str | None,
    since: datetime | None,
    until: datetime | None,
    summary: bool,
    as_json: bool,
) -> None:
    """Search or sum up the log that `rbclab serve` keeps. PATH is its folder, or one of its files."""
    query = LogQuery(
        0, tuple(map(Category, categories)), Grade(grade) if grade else None, source, code, keyword
    )
    first_day, last_day = (since or datetime.min).date(), (until or datetime.max).date()
    problems = 0

    def report(problem: InputError) -> None:
        nonlocal problems
        problems += 1
        if problems <= MAX_PROBLEMS_SHOWN:
            click.echo(printable(str(problem)), err=True)

    def entries() -> Iterator[LogEntry]:
        for file in _files(path):
            try:
                yield from read_entries(file, report)
            except InputError as problem:
                report(problem)

    found = (each for each in entries() if query.matches(each) and first_day <= each.time.date() <= last_day)
    if summary:
        for tally in analyse(found):
            span = f"{_stamp(tally.first)} to {_stamp(tally.last)}"
            row = f"{tally.count:8} {tally.category:8} {tally.source:10} {tally.code:20} {span}"
            click.echo(json.dumps(asdict(tally), default=datetime.isoformat) if as_json else one_line(row))
    else:
        for entry in found:
            kind, said = f"{entry.category} {entry.grade or ''}", f"{entry.code}: {entry.text}"
            row = f"{entry.serial:7} {_stamp(entry.time)} {kind:14} {entry.source:10} {said}"
            click.echo(entry_as_json(entry) if as_json else one_line(row))
    if problems > MAX_PROBLEMS_SHOWN:
        click.echo(f"and {problems - MAX_PROBLEMS_SHOWN} more problems", err=True)
    if problems:
        raise click.exceptions.Exit(BAD_INPUT)


def _files(path: Path) -> list[Path]:
    try:
        files = [file.path for file in log_files(path)] if path.is_dir() else [path]
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror}") from None
    if not files:
        raise InputError.at(path, None, "holds no log: its files are named rbc-DATE-NUMBER.jsonl")
    return files


def _stamp(time: datetime) -> str:
    return time.isoformat(" ", "milliseconds")
