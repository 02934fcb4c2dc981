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
    NEIGHBOUR_LOST = "neighbour_lost"
    CSM_LOST = "csm_lost"
    CONNECTION_LOST = "connection_lost"
    """One of several redundant connections to a peer."""
    HALF_LOST = "half_lost"
    HANDOVER_FAILED = "handover_failed"


@dataclass(frozen=True)
class Alarm:
    serial: int
    """Rises with each alarm, over restarts too."""
    kind: AlarmKind
    subject: str
    """The peer concerned: a CBI's id, a train's NID_ENGINE in decimal, a half's number, or nothing."""
    text: str
