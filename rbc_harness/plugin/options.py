"""The options of a run, which are the same for `rbclab run` and `pytest`."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pytest

from rbc_harness.gherkin.files import shipped_suite
from rbc_harness.gherkin.selection import Selection
from rbc_harness.results.model import Language
from rbc_harness.setup.options import BenchOptions, Cabling

ORDERS = "rbclab_orders"
"""The key of what a bench's worker is told."""
_REMEMBERED = (
    *("type", "seed", "lang", "keep_device", "shuffle", "defect", "variant", "sweep"),
    *("ale_class", "bearer", "radio_delay", "radio_loss", "radio_rate"),
)


@dataclass(frozen=True)
class RunOptions:
    bench: BenchOptions
    selection: Selection
    out: Path
    language: Language
    shuffle: bool
    check: bool
    # Set by `rbclab run` alone; pytest finds features by its own arguments.
    features: tuple[Path, ...]
    bench_files: tuple[Path, ...] = ()
    dry_run: bool = False
    sweep: bool = False
    known: Path | None = None
    resume: bool = False
    rerun: tuple[str, ...] = ()
    remembered: dict[str, Any] = field(default_factory=dict)
    """What `rbclab run --resume` need not be told again."""

    @classmethod
    def of(cls, config: pytest.Config) -> "RunOptions":
        given = config.option
        orders = getattr(config, "workerinput", {}).get(ORDERS)
        benches = tuple(map(Path, [orders["bench"]] if orders else given.rbc_bench))
        features = tuple(map(Path, given.rbc_rbclab_features))
        # A sweep's scenarios only come to be through its selection.
        remembered = (*_REMEMBERED, *(("id", "clause", "exclude") if given.rbc_sweep else ()))
        paths = {
            "features": [os.path.abspath(each) for each in features if features != (shipped_suite(),)],
            "bench": [os.path.abspath(each) for each in benches],
            "line": given.rbc_line and os.path.abspath(given.rbc_line),
            "reference_line": given.rbc_reference_line and os.path.abspath(given.rbc_reference_line),
            "known": given.rbc_known and os.path.abspath(given.rbc_known),
            "layers": given.rbc_layers and os.path.abspath(given.rbc_layers),
        }
        return cls(
            bench=BenchOptions(
                rbc_type=given.rbc_type,
                bench_file=benches[0] if benches else None,
                line_file=Path(given.rbc_line) if given.rbc_line is not None else None,
                seed=given.rbc_seed,
                keep_device=given.rbc_keep_device,
                defects=tuple(given.rbc_defect),
                variant=given.rbc_variant,
                cabling=Cabling(
                    Path(given.rbc_layers) if given.rbc_layers is not None else None,
                    given.rbc_ale_class,
                    given.rbc_bearer,
                ),
                radio_delay_s=given.rbc_radio_delay,
                radio_loss=given.rbc_radio_loss,
                radio_rate=given.rbc_radio_rate,
                operator=given.rbc_operator,
                reference_line=Path(given.rbc_reference_line)
                if given.rbc_reference_line is not None
                else None,
            ),
            selection=Selection(tuple(given.rbc_clause), tuple(given.rbc_id), tuple(given.rbc_exclude)),
            out=config.invocation_params.dir / given.rbc_out,
            language=given.rbc_lang,
            shuffle=given.rbc_shuffle,
            check=given.rbc_check,
            features=features,
            bench_files=benches,
            dry_run=given.rbc_dry_run,
            sweep=given.rbc_sweep,
            known=Path(given.rbc_known) if given.rbc_known is not None else None,
            resume=given.rbc_resume or bool(given.rbc_rerun),
            rerun=tuple(given.rbc_rerun),
            remembered=paths | {name: getattr(given, f"rbc_{name}") for name in remembered},
        )
