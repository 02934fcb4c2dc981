"""The reference RBC with scripted ground peers, on virtual time and the real links."""

from datetime import UTC, datetime, timedelta
from functools import cache, partial
from random import Random

from rbc_core.declaration import OPTIONS, Declaration
from rbc_core.line import PointPosition, Position, bundled_line_path, load_line
from rbc_core.links import ID_INTERLOCKING, Identity, Key, LinkSettings, SafeLink
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.ground import ctc, tsrs
from rbc_core.wire.ground.cbi import Aspect, Authorities, RawStates, RouteState, SectionAuthority
from rbc_core.wire.ground.layers import End
from rbc_core.wire.ground.provisional import ProvisionalLayers
from rbc_defects import parts_with
from rbc_reference import Installation, ReferenceRbc
from tests.reference.scripted_train import ScriptedTrain

KEY = Key(bytes(range(24)))
NOON = datetime(2030, 6, 1, 12, tzinfo=UTC)
ASPECTS = {RouteState.NORMAL: Aspect.PROCEED, RouteState.CALL_ON: Aspect.CALL_ON}
LAYERS = ProvisionalLayers()


@cache
def line():
    return load_line(bundled_line_path())


@cache
def cbi_codec(rbc_type, cbi):
    return LAYERS.cbi(End.PEER, rbc_type, line().cbis[cbi])


class Peer:
    def __init__(self, rig, number, codec, cyclic):
        address = (rig.runtime.reserve("127.0.0.1"),)
        own = Identity(ID_INTERLOCKING, number)
        self.rbc_side = LinkSettings(rig.identity, own, KEY, True, address)
        self.link = SafeLink(
            rig.runtime, LinkSettings(own, rig.identity, KEY, False, address), Random(number)
        )
        self.codec = codec
        self.silent = False
        self.received = []
        self.link.on_data = lambda data: self.received.extend(codec.decode(data))
        self.link.on_cycle = lambda: self.silent or self.send(cyclic())
        self.link.start()

    def send(self, message):
        for data in self.codec.encode(message):
            self.link.send(data)

    def all(self, kind):
        return [message for message in self.received if isinstance(message, kind)]


class Rig:
    """Track state is set by hand: nothing is occupied unless a test says so."""

    key = KEY

    def __init__(self, rbc_type, defects=(), initialise=True, self_test_passes=True, **declared):
        self.type, self.line, self.runtime = rbc_type, line(), VirtualRuntime()
        area = self.line.default_rbc
        self.identity = Identity.rbc(area.nid_c, area.nid_rbc)
        self.occupied, self.disasters = set(), set()
        self.routes, self.points, self.signals, self.directions = {}, {}, {}, {}
        self.trains = []
        self._states = {}
        self.cbis = {
            cbi: Peer(self, number, cbi_codec(rbc_type, cbi), partial(self._state, cbi))
            for number, cbi in enumerate(area.cbis, 1)
        }
        self.tsrs = Peer(self, 20, LAYERS.tsrs(End.PEER), tsrs.TsrsLifeSign)
        self.ctc = Peer(self, 21, LAYERS.ctc(End.PEER), lambda: ctc.ClockTime(self.ctc_time()))
        declared = {"max_trains": 30, "max_connections": 32, "options": tuple(OPTIONS), **declared}
        self.installation = Installation(
            self.line,
            area.id,
            Declaration(type=rbc_type, **declared),
            {cbi: peer.rbc_side for cbi, peer in self.cbis.items()},
            self.tsrs.rbc_side,
            self.ctc.rbc_side,
            self.runtime.reserve("127.0.0.1"),
            dict.fromkeys(range(1, 100), KEY),
            LAYERS,
        )
        self.rbc = ReferenceRbc(self.runtime, self.installation, Random(1), parts_with(defects))
        self.restart(initialise, self_test_passes)

    def restart(self, initialise=True, self_test_passes=True):
        self.rbc.power_on(self_test_passes)
        self.run(4.5)
        if initialise:
            self.initialise()

    def initialise(self, *numbers):
        self.tsrs.send(tsrs.Initialise(numbers))
        self.run()

    def run(self, seconds=0.7):
        self._states.clear()
        self.runtime.run_for(seconds)

    def ctc_time(self):
        return NOON + timedelta(seconds=int(self.runtime.now()))

    def train(self, *place, **options):
        """One that has not called yet."""
        self.trains.append(
            ScriptedTrain(self, options.pop("engine", len(self.trains) + 1), *place, **options)
        )
        return self.trains[-1]

    def set_route(self, route, state=RouteState.NORMAL):
        self.routes[route] = state
        self.points |= self.line.routes[route].points
        self.signals[self.line.routes[route].signal] = ASPECTS.get(state, Aspect.STOP)

    def occupy(self, *ids):
        self.occupied.update(ids)
        self.run()

    def free(self, *ids):
        self.occupied.difference_update(ids)
        self.run()

    def restriction(self, number, from_m, to_m, kmh=80, track="down"):

        start, end = (self.line.chainage_at(Position(track, at_m)) for at_m in (from_m, to_m))
        extent = tsrs.MainLineExtent(self.line.tracks[track].line_number, start, end)
        return tsrs.Restriction(number, kmh, extent)

    def command(self, restriction, action=tsrs.TsrAction.SET, stages=tuple(tsrs.TsrStage)):
        for stage in stages:
            self.tsrs.send(tsrs.TsrCommand(action, stage, restriction))
        self.run(0.2)
        return self.tsrs.all(tsrs.TsrReply)[-1].result

    def events(self, change):
        return [event.engine for event in self.ctc.all(ctc.TrainEvent) if event.change is change]

    def registered(self):
        self.run(1.1)
        return self.ctc.all(ctc.RbcStatus)[-1].registered

    def alarmed(self, kind):
        return [alarm.subject for alarm in self.rbc.alarms if alarm.kind is kind]

    def _direction(self, stretch):
        return self.directions.get(stretch, self.line.stretches[stretch].normal_direction)

    def _state(self, cbi):
        if cbi not in self._states:
            self._states[cbi] = self._build_state(self.line.cbis[cbi])
        return self._states[cbi]

    def _build_state(self, area):
        routes = {route: self.routes.get(route, RouteState.NOT_SET) for route in area.routes}
        disasters = {each: each in self.disasters for each in area.disaster_areas}
        if self.type == "A":
            sections = {
                block: SectionAuthority(
                    self._direction(self.line.blocks[block].stretch), block in self.occupied
                )
                for block in area.blocks
            }
            return Authorities(routes, sections, disasters)
        return RawStates(
            {circuit: circuit in self.occupied for circuit in area.circuits},
            {stretch: self._direction(stretch) for stretch in area.stretches},
            {block: block in self.occupied for block in area.blocks},
            routes,
            disasters,
            {point: self.points.get(point, PointPosition.NORMAL) for point in area.points},
            {signal: self.signals.get(signal, Aspect.STOP) for signal in area.signals},
        )
