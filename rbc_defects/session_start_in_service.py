"""Faults after two that were seen in service: a dead bearer and an unknown position."""

from rbc_core.links import RadioConnection
from rbc_defects.defect import defect
from rbc_reference.connections import Connections
from rbc_reference.registration import Registration
from rbc_reference.train import Train


@defect("dead-connection-blocks-train", "6.2.7 6.2.8", service="F4")
class DeadConnectionBlocksTrain(Connections):
    """After a second call the old connection is cleared but stays in the table, and shuts the train out."""

    stale: frozenset[int] = frozenset()

    def clear(self) -> None:
        self.stale = frozenset()

    def on_duplicate(self, engine: int, connection: RadioConnection) -> None:
        self.stale |= {engine}
        super().on_duplicate(engine, connection)

    def on_request(self, connection: RadioConnection) -> None:
        if connection.peer.number in self.stale:
            connection.release()
        else:
            super().on_request(connection)


@defect("configuration-on-registration", "6.3.1.8", service="F9")
class ConfigurationOnRegistration(Registration):
    """The configuration parameters go out at registration, even if the position is still unknown."""

    def register(self, train: Train) -> None:
        super().register(train)
        if not train.has_national_values:
            self.send_national_values(train)
