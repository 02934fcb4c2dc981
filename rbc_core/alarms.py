"""What a maintenance unit shows, in terms that do not depend on the vendor."""

from dataclasses import dataclass
from enum import StrEnum


class AlarmKind(StrEnum):
    SELF_TEST_FAILED = "self_test_failed"
    DUPLICATE_TRAIN = "duplicate_train"
    NEAR_CAPACITY = "near_capacity"
    TRAIN_LOST = "train_lost"
    CBI_LOST = "cbi_lost"
    TSRS_LOST = "tsrs_lost"
    CTC_LOST = "ctc_lost"
    INVALID_MESSAGE = "invalid_message"


@dataclass(frozen=True)
class Alarm:
    serial: int
    """Rises with each alarm, over restarts too."""
    kind: AlarmKind
    subject: str
    """The peer concerned: a CBI's id, a train's NID_ENGINE in decimal, or nothing."""
    text: str
