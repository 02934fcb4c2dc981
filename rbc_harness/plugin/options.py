"""The options of a run, which are the same for `rbclab run` and `pytest`."""

from dataclasses import dataclass
from pathlib import Path

import pytest

from rbc_harness.bench.options import BenchOptions
from rbc_harness.gherkin.selection import Selection
from rbc_harness.results.model import Language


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

    @classmethod
    def of(cls, config: pytest.Config) -> "RunOptions":
        given = config.option
        return cls(
            bench=BenchOptions(
                rbc_type=given.rbc_type,
                bench_file=Path(given.rbc_bench) if given.rbc_bench is not None else None,
                line_file=Path(given.rbc_line) if given.rbc_line is not None else None,
                seed=given.rbc_seed,
                keep_device=given.rbc_keep_device,
                defects=tuple(given.rbc_defect),
                variant=given.rbc_variant,
            ),
            selection=Selection(tuple(given.rbc_clause), tuple(given.rbc_id), tuple(given.rbc_exclude)),
            out=config.invocation_params.dir / given.rbc_out,
            language=given.rbc_lang,
            shuffle=given.rbc_shuffle,
            check=given.rbc_check,
            features=tuple(map(Path, given.rbc_rbclab_features)),
        )
