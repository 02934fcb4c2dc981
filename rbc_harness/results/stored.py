"""Reading results.json back."""

from pathlib import Path

from pydantic import ValidationError

from rbc_core.errors import InputError
from rbc_core.files.text import MEBIBYTE, read_text
from rbc_harness.results.model import RunResult

MAX_RESULTS_BYTES = 256 * MEBIBYTE


def read_results(path: Path) -> RunResult:
    try:
        return RunResult.model_validate_json(read_text(path, MAX_RESULTS_BYTES))
    except ValidationError as error:
        problem = error.errors(include_input=False)[0]
        if problem["loc"] == ("format",):
            raise InputError.at(path, "format", "is newer than this rbclab reads; upgrade rbclab") from None
        place = ".".join(map(str, problem["loc"]))
        raise InputError.at(path, place, f"is not the results of a run: {problem['msg']}") from None
