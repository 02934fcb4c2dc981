"""`rbclab report`: the formal record."""

from pathlib import Path
from typing import Literal

import click


@click.command()
@click.argument("folder", type=click.Path(path_type=Path), default=Path("reports"))
@click.option("--lang", type=click.Choice(["zh", "en"]), default="zh", help="Default: zh.")
@click.option("--number", default="", help="The report's number.")
@click.option("--product", default="", help="Default: the device's name in the bench file.")
@click.option("--model", default="", help="The product's model.")
@click.option("--client", default="", help="Who asked for the test.")
@click.option("--laboratory", default="", help="Who made it.")
@click.option("--place", default="", help="Where.")
@click.option("--id", "ids", multiple=True, metavar="ID", help="Be sure to draw this scenario. Repeatable.")
def report(folder: Path, lang: Literal["zh", "en"], ids: tuple[str, ...], **cover: str) -> None:
    """Write the formal record of the run in FOLDER (default: reports) into FOLDER/formal.

    That is a .docx to sign, the matrix as .xlsx, and the HTML report in the same language. What is not given
    is left blank on the cover. It is refused if the run's files have been changed.
    """
    from rbc_core.errors import InputError
    from rbc_harness.report.page import Page
    from rbc_harness.results.folder import OutputFolder, as_input_error, make_room, write_whole
    from rbc_harness.results.manifest import hash_of, require_unchanged
    from rbc_harness.results.stored import read_results
    from rbc_tools.formal.document import Record
    from rbc_tools.formal.matrix import matrix_xlsx

    out = OutputFolder(folder)
    run = read_results(out.results)
    require_unchanged(out)
    for id in set(ids) - {each.id for each in run.scenarios}:
        raise InputError(f"--id {id}: the run has no such scenario")
    sealed = hash_of(out.manifest) if out.manifest.exists() else "无" if lang == "zh" else "none"
    files = {
        f"record-{lang}.docx": Record(run, lang, cover, sealed).docx(),
        f"matrix-{lang}.xlsx": matrix_xlsx(run, lang, sealed),
        f"report-{lang}.html": Page(run, out, lang, ids).html(to_folder="../"),
    }
    # Someone may have filled in the earlier record.
    make_room(folder / "formal", files)
    with as_input_error(folder):
        for name, data in files.items():
            write_whole(folder / "formal" / name, data)
            click.echo(f"Wrote {folder / 'formal' / name}")
