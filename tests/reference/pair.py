"""Two reference RBCs side by side, each with emulated ground peers, and an emulated train."""

from datetime import UTC, datetime
from itertools import count
from random import Random

from rbc_core.declaration import OPTIONS, Declaration
from rbc_core.line import Position
from rbc_core.links import APP_RBC_RBC, ID_INTERLOCKING, ID_RBC, Identity, LinkSettings, SaiSettings
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.ground import tsrs
from rbc_harness.trace import TraceRecorder
from rbc_reference import Installation, ReferenceRbc
from rbc_stubs.cbi import Cbi
from rbc_stubs.ctc import Ctc
from rbc_stubs.train.odometry import Accuracy
from rbc_stubs.train.onboard import OnBoardUnit
from rbc_stubs.train.radio import RadioSettings
from rbc_stubs.train.session import Stage, TrainData
from rbc_stubs.train.train import Train
from rbc_stubs.tsrs import Tsrs
from rbc_stubs.world import Body, World
from tests.reference.rig import KEY, LAYERS, line

ENGINES = (7, 8)


class Side:
    def __init__(self, pair, name, rbc_type, tsr_identities, neighbour_links):
        runtime, self.area = pair.runtime, pair.line.rbcs[name]
        self.identity = Identity(ID_RBC, self.area.identity)
        self.radio_address = runtime.reserve("127.0.0.1")
        links = {
            peer: pair.link(self.identity, Identity(ID_INTERLOCKING, next(pair.numbers)))
            for peer in (*self.area.cbis, "TSRS", "CTC")
        }
        common = (LAYERS, pair.recorder, Random(1))
        # Only the CBI at the border takes part, which keeps the test quick.
        cbi = self.area.cbis[-1]
        self.cbi = Cbi(runtime, links[cbi][1], *common, pair.world, pair.line.cbis[cbi], rbc_type)
        self.tsrs = Tsrs(runtime, links["TSRS"][1], *common)
        self.ctc = Ctc(runtime, links["CTC"][1], *common, datetime(2030, 6, 1, tzinfo=UTC))
        declaration = Declaration(
            type=rbc_type,
            max_trains=30,
            max_connections=30,
            options=tuple(OPTIONS),
            tsr_identities=tsr_identities,
        )
        installation = Installation(
            pair.line,
            name,
            declaration,
            {cbi: links[cbi][0]},
            links["TSRS"][0],
            links["CTC"][0],
            self.radio_address,
            dict.fromkeys(ENGINES, KEY),
            LAYERS,
            neighbour_links,
        )
        self.rbc = ReferenceRbc(runtime, installation, Random(2))
        self.rbc.power_on()
        for peer in (self.cbi, self.tsrs, self.ctc):
            peer.link.start()

    @property
    def alarms(self):
        return [alarm.text for alarm in self.rbc.alarms]

    def restrict(self, track, from_m, to_m, kmh):
        start, end = (line().chainage_at(Position(track, at_m)) for at_m in (from_m, to_m))
        extent = tsrs.MainLineExtent(line().tracks[track].line_number, start, end)
        return self.tsrs.impose(tsrs.Restriction(self.tsrs.next_number(), kmh, extent)).restriction.number


class Pair:
    def __init__(self, centre_type, east_type, railway=None):
        self.line, self.runtime, self.numbers = railway or line(), VirtualRuntime(), count(1)
        self.world, self.recorder = World(self.line, self.runtime), TraceRecorder(self.runtime)
        ends = (Identity(ID_RBC, self.line.rbcs[name].identity) for name in ("RBC-CENTRE", "RBC-EAST"))
        centre, east = self.link(*ends, application_type=APP_RBC_RBC, sai=SaiSettings(mode="TTS"))
        self.centre = Side(self, "RBC-CENTRE", centre_type, (127, 254), {"RBC-EAST": centre})
        self.east = Side(self, "RBC-EAST", east_type, (0, 126), {"RBC-CENTRE": east})
        self.engines = iter(ENGINES)
        assert self.runtime.run_until(
            lambda: (
                self.centre.tsrs.in_step
                and self.east.tsrs.in_step
                and self.centre.rbc.neighbours.is_up("RBC-EAST")
            ),
            30,
        )

    def link(self, server, client, **more):
        address = (self.runtime.reserve("127.0.0.1"),)
        return (
            LinkSettings(server, client, KEY, False, address, **more),
            LinkSettings(client, server, KEY, True, address, **more),
        )

    def sides(self, border, direction):
        """The one that hands over comes first."""
        sides = (self.centre, self.east)
        return sides if self.line.borders[border].rbc_before(direction) == "RBC-CENTRE" else sides[::-1]

    def train(self, border, direction, before_m, radios=2):
        """It stands in FS. Its distances count from where its front is now."""
        first, second = self.sides(border, direction)
        place = self.line.borders[border].position
        body = Body(self.world, Position(place.track, place.at_m - before_m * direction), direction, 210)
        others = {second.area.identity: second.radio_address}
        settings = RadioSettings(next(self.engines), KEY, first.identity, first.radio_address, others)
        unit = OnBoardUnit(
            "train", self.runtime, body, settings, TrainData("1"), Accuracy(), self.recorder, Random(3)
        )
        unit.radios = radios
        train = Train(self.runtime, unit)
        unit.session.go_to(Stage.REGISTERED)
        self.runtime.run_for(1)
        unit.request_authority()
        self.runtime.run_for(3)
        return train

    def run_to(self, train, at_m):
        train.driver.stop_at_m = at_m + 5000
        assert self.runtime.run_until(lambda: train.unit.body.odometer_m >= at_m, 120)
