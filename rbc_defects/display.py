"""Faults in what the maintenance unit displays (6.11.3, 6.11.5, 6.11.6)."""

from dataclasses import replace

from rbc_core.maintenance.analyser import CSM
from rbc_core.maintenance.view import Anomaly, RestrictionView, RunState, TrainView, View
from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.radio import Level
from rbc_defects.defect import defect
from rbc_reference.maintenance import Maintenance
from rbc_reference.monitoring import Monitoring


@defect("identity-without-version", "6.11.3")
class IdentityWithoutVersion(Maintenance):
    """The product's identity gives no version."""

    def view(self) -> View:
        view = super().view()
        identifier = view.identity.identifier.removesuffix(view.identity.version)
        return replace(view, identity=replace(view.identity, identifier=identifier, version=""))


@defect("display-always-in-service", "6.11.5a 6.11.6a")
class DisplayAlwaysInService(Maintenance):
    """An RBC that has failed its self-test is shown as in service."""

    def view(self) -> View:
        return replace(super().view(), state=RunState.IN_SERVICE)


@defect("display-silent-peer-in-touch", "6.11.5b 6.11.6b")
class DisplaySilentPeerInTouch(Maintenance):
    """A peer that has timed out is shown as in touch while its connection stands."""

    def view(self) -> View:
        view = super().view()
        return replace(view, links=view.links | {name: link.up for name, link in self.links.items()})


@defect("display-link-stays-down", "6.11.5b 6.11.6b")
class DisplayLinkStaysDown(Maintenance):
    """A link that has raised an alarm is shown as down for good."""

    def view(self) -> View:
        view = super().view()
        lost = {each.subject or each.kind.removesuffix("_lost").upper() for each in self.alarms}
        return replace(view, links={name: up and name not in lost for name, up in view.links.items()})


@defect("display-omits-last-section", "6.11.5c 6.11.6c")
class DisplayOmitsLastSection(Maintenance):
    """The track diagram stops one section short."""

    def view(self) -> View:
        view = super().view()
        return replace(view, track=view.track[:-1])


class _Trains(Maintenance):
    def shown(self, train: TrainView) -> TrainView:
        return train

    def view(self) -> View:
        view = super().view()
        return replace(view, trains=tuple(map(self.shown, view.trains)))


@defect("display-speed-in-steps", "6.11.5d 6.11.6d")
class DisplaySpeedInSteps(_Trains):
    """A train's speed is shown in the radio's steps of 5 km/h."""

    def shown(self, train: TrainView) -> TrainView:
        return super().shown(replace(train, speed_kmh=(train.speed_kmh or 0) // 5))


@defect("display-train-at-lrbg", "6.11.5d 6.11.6d")
class DisplayTrainAtLrbg(_Trains):
    """A train is shown at its last balise group."""

    def shown(self, train: TrainView) -> TrainView:
        location = self.rbc.sessions.trains[train.engine].location
        return super().shown(replace(train, front=location.group.position if location else None))


@defect("display-level-fixed", "6.11.5d 6.11.6d")
class DisplayLevelFixed(_Trains):
    """Every train is shown in CTCS-3."""

    def shown(self, train: TrainView) -> TrainView:
        return super().shown(replace(train, level=int(Level.CTCS3)))


@defect("display-authority-one-section-short", "6.11.5e 6.11.6e")
class DisplayAuthorityOneSectionShort(_Trains):
    """An authority is shown up to the start of its last section."""

    def shown(self, train: TrainView) -> TrainView:
        legs = self.rbc.sessions.trains[train.engine].legs
        return super().shown(replace(train, authority_end=legs[-1].segment.path.start if legs else None))


@defect("display-keeps-cancelled-route", "6.11.5e 6.11.6e")
class DisplayKeepsCancelledRoute(Maintenance):
    """A route that has been shown as set stays so."""

    were_set: frozenset[str] = frozenset()

    def view(self) -> View:
        view = super().view()
        self.were_set |= {route for route, state in view.routes.items() if state is RouteState.NORMAL}
        return replace(view, routes=view.routes | dict.fromkeys(self.were_set, RouteState.NORMAL))


@defect("display-keeps-cancelled-restriction", "6.11.5f 6.11.6f")
class DisplayKeepsCancelledRestriction(Maintenance):
    """The display is not refreshed when the last restriction is cancelled."""

    last_shown: tuple[RestrictionView, ...] = ()

    def view(self) -> View:
        view = super().view()
        self.last_shown = view.restrictions or self.last_shown
        return replace(view, restrictions=self.last_shown)


@defect("display-omits-lost-peers", "6.11.6g", only="B")
class DisplayOmitsLostPeers(Maintenance):
    """A lost peer is not among the anomalies."""

    def anomalies(self) -> list[Anomaly]:
        return [each for each in super().anomalies() if each.source not in self.silent_peers]


@defect("display-omits-train-anomalies", "6.11.6g", only="B")
class DisplayOmitsTrainAnomalies(Maintenance):
    """Only the anomalies of ground links are shown."""

    def anomalies(self) -> list[Anomaly]:
        return [each for each in super().anomalies() if not each.source.isdecimal()]


@defect("display-link-stays-up", "6.11.5b 6.11.6b")
class DisplayLinkStaysUp(Maintenance):
    """The links to the CBIs and the TSRS are always shown as up."""

    def view(self) -> View:
        view = super().view()
        return replace(view, links={**view.links, **dict.fromkeys((*self.area.cbis, "TSRS"), True)})


@defect("display-omits-csm", "6.11.6b", only="B")
class DisplayOmitsCsm(Monitoring):
    """The display shows every link but the line to CSM."""

    def start(self) -> None:
        super().start()
        self.rbc.maintenance.links.pop(CSM, None)
