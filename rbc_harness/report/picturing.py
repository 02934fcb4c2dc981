"""Making a failure's picture from its trace."""

from rbc_harness.monitors.base import Record
from rbc_harness.report.exchange import arrows_around, fields_of, last_word, offending_entry
from rbc_harness.report.movement import MARGIN_M, Movement
from rbc_harness.report.picture import Picture
from rbc_harness.results.model import FailureDetail
from rbc_harness.trace import Trace

BEFORE_S, AFTER_S = 180.0, 10.0
LEAD_S = 1.0


def picture_of(trace: Trace, record: Record, failure: FailureDetail) -> Picture:
    """`record` ends where the steps did, so that the clean-up is not in the picture."""
    at_s, offender = failure.at_s, offending_entry(trace, failure)
    marked = offender or last_word(trace, failure)
    from_s, to_s = max(at_s - BEFORE_S, 0.0), max(min(at_s + AFTER_S, record.end_s), at_s)
    movement = Movement(record, from_s, to_s, f"{failure.expected} {failure.seen}")
    arrows, folded = arrows_around(trace, failure, marked, offender is not None)
    curves = movement.curves()
    metres = [at_m for curve in curves for _, at_m in curve.points]
    low_m, high_m = min(metres, default=0.0), max(metres, default=0.0)
    bands = list(movement.bands(low_m, high_m)) if metres else []
    return Picture(
        line=record.line.name,
        at_s=at_s,
        from_s=max(from_s, min((each.points[0][0] for each in curves), default=0.0) - LEAD_S),
        to_s=to_s,
        arrows=arrows,
        folded_frames=folded,
        fields=fields_of(marked, record.line) if marked else [],
        offends=offender is not None,
        curves=curves,
        bands=bands,
        posts=movement.posts(low_m - 5 * MARGIN_M, high_m + 5 * MARGIN_M) if metres else [],
        state=movement.state_at(at_s),
    )
