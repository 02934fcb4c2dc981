"""The last thing done to a run's folder: its report, and then its manifest."""

from rbc_harness.report.page import Page
from rbc_harness.results.folder import OutputFolder, write_whole
from rbc_harness.results.manifest import seal
from rbc_harness.results.model import RunResult


def publish(run: RunResult, folder: OutputFolder) -> None:
    write_whole(folder.report, Page(run, folder, run.language).html())
    seal(folder)
