"""Where the on-board unit believes it is, and how it says so."""

from collections import deque
from dataclasses import dataclass
from enum import IntEnum

from rbc_core.line import BaliseGroup
from rbc_core.wire.radio import (
    NID_STM_CTCS2,
    UNKNOWN_DISTANCE,
    UNKNOWN_LRBG,
    Level,
    Mode,
    Packet,
    TrainPacket,
)
from rbc_stubs.world import Body

REVERSE, NOMINAL, UNKNOWN_DIRECTION = 0, 1, 2
BOTH_DIRECTIONS = 2
GROUPS_REMEMBERED = 8
STORED_POSITION_WITHIN_M = 10_000


class PositionStatus(IntEnum):
    """Q_STATUS."""

    INVALID = 0
    VALID = 1
    UNKNOWN = 2


@dataclass
class Fix:
    """A balise group that the train has passed. It may lie ahead if the driver has since changed ends."""

    nid: int
    at_m: float
    facing: int
    """NOMINAL or REVERSE: how the train's direction lies to the group's."""
    oriented: bool = True
    """A lone balise has no direction until linking or the RBC gives it one."""


@dataclass(frozen=True)
class Accuracy:
    error: float = 0.0
    """Metres over-read for each metre run."""
    doubt_m: float = 5.0
    doubt_per_metre: float = 0.02


EXACT = Accuracy(doubt_m=2.0, doubt_per_metre=0.0)


class Odometry:
    def __init__(self, body: Body, accuracy: Accuracy) -> None:
        self.accuracy = accuracy
        self.fixes: deque[Fix] = deque(maxlen=GROUPS_REMEMBERED)
        self.status = PositionStatus.UNKNOWN
        self._body = body
        body.min_front_m = lambda: self.min_front_m
        for at_m, group in body.groups_behind(STORED_POSITION_WITHIN_M)[-1:]:
            self.pass_group(at_m, group, linked=True)

    @property
    def lrbg(self) -> Fix | None:
        return self.fixes[-1] if self.fixes else None

    @property
    def front_m(self) -> float:
        return self._body.odometer_m + self._since_lrbg_m * self.accuracy.error

    @property
    def doubt_m(self) -> float:
        return self.accuracy.doubt_m + abs(self._since_lrbg_m) * self.accuracy.doubt_per_metre

    @property
    def max_front_m(self) -> float:
        return self.front_m + self.doubt_m

    @property
    def min_front_m(self) -> float:
        return self.front_m - self.doubt_m

    @property
    def _since_lrbg_m(self) -> float:
        return self._body.odometer_m - self.fixes[-1].at_m if self.fixes else 0.0

    def pass_group(self, at_m: float, group: BaliseGroup, linked: bool) -> None:
        facing = NOMINAL if group.nominal is self._body.direction else REVERSE
        self.fixes.append(Fix(group.nid_lrbg, at_m, facing, oriented=linked or group.balises > 1))
        self.status = PositionStatus.VALID

    def forget(self) -> None:
        self.fixes.clear()
        self.status = PositionStatus.UNKNOWN

    def fix(self, nid: int) -> Fix | None:
        return next((fix for fix in reversed(self.fixes) if fix.nid == nid), None)

    def report(self, mode: Mode, level: Level) -> Packet:
        fields = {
            "Q_LENGTH": 0,
            "V_TRAIN": min(round(self._body.speed_mps * 3.6 / 5), 120),
            "M_MODE": mode,
            "M_LEVEL": level,
            **({"NID_STM": NID_STM_CTCS2} if level is Level.CTCS2 else {}),
        }
        lrbg, nid, facing = self.lrbg, TrainPacket.POSITION_REPORT, UNKNOWN_DIRECTION
        is_short_of_group = False
        if lrbg is None:
            distance = doubt = UNKNOWN_DISTANCE
            fields |= {"Q_SCALE": 1, "NID_LRBG": UNKNOWN_LRBG}
        else:
            away_m, is_short_of_group = abs(self.front_m - lrbg.at_m), self.front_m < lrbg.at_m
            scale, unit_m = (1, 1) if away_m < UNKNOWN_DISTANCE - 1 else (2, 10)
            distance = round(away_m / unit_m)
            doubt = int(-(-self.doubt_m // unit_m))
            fields |= {"Q_SCALE": scale, "NID_LRBG": lrbg.nid}
            if lrbg.oriented:
                facing = lrbg.facing
            elif len(self.fixes) > 1:
                nid, facing = TrainPacket.TWO_GROUP_POSITION_REPORT, NOMINAL
                fields["NID_PRVBG"] = self.fixes[-2].nid
        directions = dict.fromkeys(("Q_DIRLRBG", "Q_DLRBG", "Q_DIRTRAIN"), facing)
        if is_short_of_group and facing != UNKNOWN_DIRECTION:
            directions["Q_DLRBG"] = NOMINAL - facing
        return Packet(nid, D_LRBG=distance, L_DOUBTOVER=doubt, L_DOUBTUNDER=doubt, **directions, **fields)
