"""The set-up that a run's options choose."""

from dataclasses import replace
from pathlib import Path
from random import Random

from pydantic import ValidationError

from rbc_core.errors import InputError
from rbc_core.line import Line, load_line
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_harness.devices.reference import check_defects
from rbc_harness.setup.bench_file import MAX_TOLERANCE_S
from rbc_harness.setup.generated import USUAL_CABLING, reference_setup
from rbc_harness.setup.options import BenchOptions
from rbc_harness.setup.radio_table import EmulateTable
from rbc_harness.setup.setup import Setup, load_setup

_FLAGS = {"delay_s": "--radio-delay", "loss": "--radio-loss", "bit_rate": "--radio-rate"}


def setup_for(options: BenchOptions) -> Setup:
    if options.bench_file is None:
        rbc_type = options.rbc_type or "B"
        check_defects(options.defects, rbc_type)
        return reference_setup(
            VirtualRuntime(),
            rbc_type,
            options.line_file,
            Random(f"{options.seed} keys"),
            defects=options.defects,
            variant=options.variant,
            cabling=options.cabling,
        )
    if options.defects or options.variant is not None:
        flag = "--defect" if options.defects else "--variant"
        raise InputError(f"{flag} does not go with --bench; give it to 'rbclab serve' instead")
    if options.reference_line:
        raise InputError("--reference-line does not go with --bench; give it to 'rbclab serve' as --line")
    if options.cabling != USUAL_CABLING:
        raise InputError(
            "--layers, --ale-class and --bearer do not go with --bench; the bench file says that"
        )
    setup = load_setup(options.bench_file, options.line_file)
    if options.rbc_type not in (None, setup.declaration.type):
        cause = f"the device is Type {setup.declaration.type}, but --type says {options.rbc_type}"
        raise InputError.at(options.bench_file, "declaration.type", cause)
    return setup


def copy_of_line(setup: Setup, path: Path) -> Line:
    """For the reference RBC. Raises InputError unless it has the same peers."""
    line = load_line(path)
    if (line.rbcs.keys(), line.cbis.keys()) != (setup.line.rbcs.keys(), setup.line.cbis.keys()):
        raise InputError.at(path, None, "must have the same RBCs and CBIs as the bench's line")
    return line


def with_bearer_allowed_for(setup: Setup, options: BenchOptions) -> Setup:
    """With the emulation that the options ask for, and the tolerance that the bearer then needs."""
    radio, asked = setup.file.radio, (options.radio_delay_s, options.radio_loss, options.radio_rate)
    if given := {name: value for name, value in zip(_FLAGS, asked, strict=True) if value is not None}:
        try:
            emulate = EmulateTable.model_validate((radio.emulate or EmulateTable()).model_dump() | given)
        except ValidationError as error:
            problem = error.errors()[0]
            raise InputError(f"{_FLAGS[str(problem['loc'][0])]}: {problem['msg']}") from None
        radio = radio.model_copy(update={"emulate": emulate})
    time_s = round(setup.file.tolerance.time_s + radio.allowance_s, 2) if radio.allowance_s else None
    if time_s is None:
        return setup
    if time_s > MAX_TOLERANCE_S:
        cause = f"this bearer needs a tolerance of {time_s:g} s, and the limit is {MAX_TOLERANCE_S:g} s"
        raise InputError.at(options.bench_file or "--radio-delay", None, cause)
    tolerance = setup.file.tolerance.model_copy(update={"time_s": time_s})
    return replace(setup, file=setup.file.model_copy(update={"radio": radio, "tolerance": tolerance}))
