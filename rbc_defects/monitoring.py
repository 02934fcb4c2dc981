"""Faults in the link to CSM (7.7)."""

from dataclasses import replace

from rbc_core.alarms import Alarm, AlarmKind
from rbc_core.wire.errors import DecodeError
from rbc_core.wire.ground.csm import CsmMessage, EquipmentState, PeerState
from rbc_defects.defect import EARLY, LATE, defect
from rbc_reference.monitoring import Monitoring


@defect("csm-port-unused", "7.7.1.2", only="B")
class CsmPortUnused(Monitoring):
    """Nothing is sent on the serial line."""

    def send(self, message: CsmMessage) -> None:
        pass


@defect("csm-not-told-of-tsrs", "7.7.2", only="B")
class CsmNotToldOfTsrs(Monitoring):
    """The alarm for a lost TSRS is not passed on to CSM."""

    def alarms_after(self, serial: int) -> list[Alarm]:
        return [alarm for alarm in super().alarms_after(serial) if alarm.kind is not AlarmKind.TSRS_LOST]


@defect("csm-links-always-up", "7.7.2", only="B")
class CsmLinksAlwaysUp(Monitoring):
    """CSM is told that every peer is connected."""

    def state(self) -> EquipmentState:
        state = super().state()
        return replace(state, peers=tuple(PeerState(each.peer, True) for each in state.peers))


@defect("csm-halves-swapped", "7.7.2", only="B")
class CsmHalvesSwapped(Monitoring):
    """CSM is given the state of each half as that of the other."""

    def state(self) -> EquipmentState:
        state = super().state()
        return replace(state, first_half_on=state.second_half_on, second_half_on=state.first_half_on)


@defect("csm-lost-early", "7.7.3.1", only="B")
class CsmLostEarly(Monitoring):
    """A silent CSM counts as lost a fifth too early."""

    def timeout_s(self) -> float:
        return super().timeout_s() * EARLY


@defect("csm-lost-late", "7.7.3.1", only="B")
class CsmLostLate(Monitoring):
    """A silent CSM counts as lost a fifth too late."""

    def timeout_s(self) -> float:
        return super().timeout_s() * LATE


@defect("csm-noise-is-life-sign", "7.7.3.1", only="B")
class CsmNoiseIsLifeSign(Monitoring):
    """A frame that fails its checksum still counts as a message from CSM."""

    def drop(self, error: DecodeError) -> None:
        self.silence.set(self.timeout_s())


@defect("csm-loss-stops-ctc", "7.7.3.2", only="B")
class CsmLossStopsCtc(Monitoring):
    """The loss of CSM resets the link to CTC, which shares its communication unit."""

    def lose(self) -> None:
        super().lose()
        for link in self.rbc.halves.links:
            if link.name == "CTC":
                link.use_key(link.interface.settings.key)


@defect("csm-loss-stops-radio", "7.7.3.2", only="B")
class CsmLossStopsRadio(Monitoring):
    """Once CSM is lost, the radio takes and carries no call."""

    def lose(self) -> None:
        super().lose()
        if listener := self.rbc.connections.listener:
            listener.abort()
