"""From a request to its result."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing
from datetime import datetime
from importlib.metadata import version
from itertools import chain, islice

from rbc_harness.catalogue import TYPES
from rbc_harness.gherkin.files import shipped_suite
from rbc_harness.gherkin.model import shown
from rbc_harness.trials import in_parallel
from rbc_tools.qualification.batches import run_batch
from rbc_tools.qualification.model import LawfulResult, Qualification
from rbc_tools.qualification.plan import REFERENCE, Campaign, Request
from rbc_tools.qualification.scoring import score, unsound_scenarios


def carry_out(
    request: Request, campaigns: Sequence[Campaign], workers: int, on_done: Callable[[Campaign], None]
) -> Qualification:
    """If it is stopped, the result holds the campaigns that were finished."""
    qualification, started_s = _blank(request), time.monotonic()

    def run(stage: Sequence[Campaign]) -> None:
        unsound = {each: unsound_scenarios(qualification, each) for each in TYPES}
        batches = [list(each.batches(request, unsound[each.rbc_type])) for each in stage]
        with closing(in_parallel(run_batch, chain.from_iterable(batches), workers)) as done:
            for campaign, own in zip(stage, batches, strict=True):
                score(qualification, campaign, list(chain.from_iterable(islice(done, len(own)))))
                on_done(campaign)

    try:
        run([each for each in campaigns if each.kind == "reference"])
        run([each for each in campaigns if each.kind != "reference"])
    except KeyboardInterrupt:
        qualification.stopped = "interrupted"
    except BrokenExecutor:
        qualification.stopped = "a worker process died"
    qualification.simulated_s = round(qualification.simulated_s, 3)
    qualification.wall_s = round(time.monotonic() - started_s, 3)
    return qualification


def _blank(request: Request) -> Qualification:
    own_features = [shown(path) for path in request.features if path != shipped_suite()]
    narrowed = own_features or request.clauses or not request.takes_every_rbc
    return Qualification(
        rbclab=version("rbclab"),
        started=datetime.now().astimezone().isoformat(timespec="seconds"),
        seed=request.seed,
        selection={
            "features": own_features,
            "type": list(request.types),
            "clause": list(request.clauses),
            "defect": list(request.defects),
            "variant": list(request.variants),
            "only": [request.only] if request.only else [],
            "first_catch": request.first_catch,
            "sample": request.sample,
        },
        whole=not narrowed and request.sample == 1 and request.types == TYPES,
        reference=LawfulResult(id=REFERENCE, description="The reference RBC, unchanged."),
    )
