"""A train that says what a test tells it to. It keeps to one track, in whose metres it gives all places."""

from random import Random

from rbc_core.line import Direction
from rbc_core.links import ID_ENGINE, Identity, dial_radio
from rbc_core.wire import radio
from rbc_core.wire.radio import Level, Message, Mode, Packet

DOUBT_M = 10
LENGTH_M = 200


class ScriptedTrain:
    def __init__(self, rig, engine, at_m=31_500, direction=Direction.DOWN, track="down", clock=1000):
        self.rig, self.engine, self.direction, self.track, self.clock = rig, engine, direction, track, clock
        self.mode, self.level, self.kmh = Mode.SB, Level.CTCS3, 0
        self.acknowledges = self.answers_stops = True
        self.received, self.times = [], []
        self.connection = None
        self.place(at_m)

    def place(self, at_m):
        self.at_m = at_m
        passed = [
            group
            for group in self.rig.line.balise_groups.values()
            if group.position.track == self.track and (at_m - group.position.at_m) * self.direction >= 0
        ]
        self.group = max(passed, key=lambda group: group.position.at_m * self.direction)
        self.lrbg = self.group.nid_lrbg

    def ticks(self):
        return (self.clock + int(self.rig.runtime.now() * 100)) % (1 << 32)

    def call(self):
        rig = self.rig
        own = Identity(ID_ENGINE, self.engine)
        self.connection = dial_radio(
            rig.runtime, rig.installation.radio_address, own, rig.identity, rig.key, Random(self.engine)
        )
        self.connection.on_data = self._receive
        rig.run(0.1)
        return self

    def open(self):
        self.call().send(155)
        self.send(159)
        return self

    def register(self, status=1):
        self.open().report(157, Q_STATUS=status)
        self.send_data()
        return self

    def send_data(self, length_m=LENGTH_M):
        data = Packet(
            11,
            NID_OPERATIONAL=0x1234FFFF,
            NC_TRAIN=0,
            L_TRAIN=length_m,
            V_MAXTRAIN=70,
            M_LOADINGGAUGE=0,
            M_AXLELOAD=34,
            M_AIRTIGHT=0,
        )
        self.send(129, packets=[self.position(), data])

    def start(self):
        """It claims to be in FS, which is the short way to an MA."""
        self.mode = Mode.FS
        self.register().request()
        return self

    def request(self):
        self.report(132, Q_TRACKDEL=0)

    def move(self, at_m, mode=None):
        self.place(at_m)
        self.mode = self.mode if mode is None else mode
        self.report()

    def report(self, nid=136, **fields):
        self.send(nid, packets=[self.position()], **fields)

    def nominal_m(self):
        return (self.at_m - self.group.position.at_m) * self.group.nominal

    def is_past(self, at_m):
        return (self.at_m - at_m) * self.direction > DOUBT_M

    def position(self):
        nominal_m = self.nominal_m()
        facing = int(self.direction is self.group.nominal)
        return Packet(
            0,
            Q_SCALE=1,
            NID_LRBG=self.lrbg,
            D_LRBG=round(abs(nominal_m)),
            Q_DIRLRBG=facing,
            Q_DLRBG=int(nominal_m >= 0),
            L_DOUBTOVER=DOUBT_M,
            L_DOUBTUNDER=DOUBT_M,
            Q_LENGTH=0,
            V_TRAIN=self.kmh // 5,
            Q_DIRTRAIN=facing,
            M_MODE=self.mode,
            M_LEVEL=self.level,
            **({"NID_STM": 3} if self.level == Level.CTCS2 else {}),
        )

    def send(self, nid, **fields):
        self._send(nid, **fields)
        self.rig.run(0.1)

    def all(self, *nids):
        return [message for message in self.received if message.nid in nids]

    def carrying(self, nid):
        return [message for message in self.received if message.packet(nid)]

    def texts(self):
        return [message.packet(72).text for message in self.carrying(72)]

    @property
    def authority(self):
        return next(reversed(self.all(3, 33)), None)

    def metres(self, message, distance_m):
        """The place on the track that a distance in the message stands for."""
        group = self.rig.line.group(message["NID_LRBG"])
        q_dir = message.packets[0]["Q_DIR"] if message.packets else message["Q_DIR"]
        shift_m = message.metres("D_REF") if "D_REF" in message else 0
        return group.position.at_m + (shift_m + (distance_m if q_dir else -distance_m)) * group.nominal

    @property
    def end_m(self):
        if self.authority is None:
            return None
        packet = self.authority.packet(15)
        sections_m = sum(section["L_SECTION"] for section in packet.entries("sections"))
        return self.metres(self.authority, sections_m + packet["L_ENDSECTION"])

    @property
    def on_sight(self):
        """The first CO profile of the newest MA."""
        if not (self.authority and self.authority.packet(80)):
            return None
        mode = self.authority.packet(80).entries("modes")[0]
        return tuple(self.metres(self.authority, mode["D_MAMODE"] + more) for more in (0, mode["L_MAMODE"]))

    def _send(self, nid, **fields):
        self.clock += 1  # no two messages have one stamp
        message = Message(nid, **{"T_TRAIN": self.ticks(), "NID_ENGINE": self.engine, **fields})
        self.connection.send(radio.encode(message, radio.Direction.TO_TRACK))

    def _receive(self, data):
        message = radio.decode(data, radio.Direction.TO_TRAIN)
        if (self.ticks() - message["T_TRAIN"]) % (1 << 32) > 100:
            raise RuntimeError(f"the stamp of {message} is ahead of the clock, or stale")
        if (
            self.received
            and not 0 < (message["T_TRAIN"] - self.received[-1]["T_TRAIN"]) % (1 << 32) < 1 << 31
        ):
            raise RuntimeError(f"the stamp of {message} does not rise")
        self.received.append(message)
        self.times.append(self.rig.runtime.now())
        if message["M_ACK"] and self.acknowledges:
            self._send(146, T_TRAIN_ANSWERED=message["T_TRAIN"])
        if message.nid in (15, 16) and self.answers_stops:
            answer = 2
            if message.nid == 15:
                answer = int(self.is_past(self.metres(message, message["D_EMERGENCYSTOP"])))
            self._send(147, NID_EM=message["NID_EM"], Q_EMERGENCYSTOP=answer, packets=[self.position()])
