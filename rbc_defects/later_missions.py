"""What works for a train's first mission or first data, and not again (6.3.1, 6.13.3)."""

from rbc_core.wire.ground.ctc import TrainChange
from rbc_defects.defect import defect
from rbc_reference.registration import Registration
from rbc_reference.traffic_control import TrafficControl
from rbc_reference.train import Train


@defect("second-registration-not-announced", "6.3.1.5")
class SecondRegistrationNotAnnounced(TrafficControl):
    """A train that has once been deregistered is not given to CTC when it registers again."""

    gone: frozenset[int] = frozenset()

    def clear(self) -> None:
        super().clear()
        self.gone = frozenset()

    def announce(self, change: TrainChange, train: Train) -> None:
        if change is TrainChange.DEREGISTERED:
            self.gone |= {train.engine}
        if change is not TrainChange.REGISTERED or train.engine not in self.gone:
            super().announce(change, train)


@defect("capacity-alarm-only-once", "6.3.1.3 6.3.1.4")
class CapacityAlarmOnlyOnce(Registration):
    """The near-capacity alarm is not armed again when trains have left."""

    has_alarmed = False

    def clear(self) -> None:
        self.has_alarmed = False

    def is_near_capacity(self, room: int) -> bool:
        due = super().is_near_capacity(room) and not self.has_alarmed
        self.has_alarmed |= due
        return due


@defect("changed-train-data-unacknowledged", "6.13.3")
class ChangedTrainDataUnacknowledged(Registration):
    """Only the first train data of a session is acknowledged."""

    answered: frozenset[Train] = frozenset()

    def acknowledge_train_data(self, train: Train) -> None:
        if train not in self.answered:
            self.answered |= {train}
            super().acknowledge_train_data(train)
