"""The layout of every message, from the first bit after L_MESSAGE, and the packets that it may carry."""

from dataclasses import dataclass
from typing import Final

from rbc_core.wire.radio.layout import Layout, Part, layout, when
from rbc_core.wire.radio.numbers import BetweenRbcs, Mode, ToTrack, ToTrain

TO_TRAIN_HEADER: Final = "T_TRAIN M_ACK NID_LRBG"
TO_TRACK_HEADER: Final = "T_TRAIN NID_ENGINE"
BETWEEN_RBCS_HEADER: Final = "NID_C NID_RBC NID_ENGINE NID_C_BORDER NID_BG T_RBC M_ACK"


@dataclass(frozen=True, slots=True)
class MessageType:
    """Each item of `mandatory` is a place, in order, for exactly one of its packet numbers.

    `bare_when` is a key and a value with which the message carries no packets at all.
    """

    name: str
    layout: Layout
    mandatory: tuple[tuple[int, ...], ...] = ()
    optional: tuple[int, ...] = ()
    bare_when: tuple[str, int] | None = None


@dataclass(frozen=True, slots=True)
class _Family:
    """Makes the message types that share a header."""

    header: str

    def __call__(
        self,
        name: str,
        *parts: str | Part,
        needs: tuple[int | tuple[int, ...], ...] = (),
        allows: tuple[int, ...] = (),
        bare_when: tuple[str, int] | None = None,
    ) -> MessageType:
        mandatory = tuple(place if isinstance(place, tuple) else (place,) for place in needs)
        return MessageType(name, layout(self.header, *parts), mandatory, allows, bare_when)


_to_train = _Family(TO_TRAIN_HEADER)
_to_track = _Family(TO_TRACK_HEADER)
_to_rbc = _Family(BETWEEN_RBCS_HEADER)

_COMMON = (3, 5, 39, 41, 42, 44, 45, 51, 57, 58, 65, 66, 68, 70, 71, 72, 76, 79, 131, 138, 139, 140)
_WITH_MA = (21, 27, 49, 80, *_COMMON)
_POSITION = (0, 1)

TO_TRAIN_MESSAGES: Final[dict[int, MessageType]] = {
    ToTrain.SR_AUTHORISATION: _to_train("OS (ETCS SR) authorisation", "Q_SCALE D_SR", allows=(63,)),
    ToTrain.MOVEMENT_AUTHORITY: _to_train("movement authority", needs=(15,), allows=_WITH_MA),
    ToTrain.TRIP_EXIT_RECOGNISED: _to_train("exit from trip recognised"),
    ToTrain.TRAIN_DATA_ACK: _to_train("train data acknowledged", "T_TRAIN_ANSWERED"),
    ToTrain.SHORTEN_MA_REQUEST: _to_train("request to shorten the MA", needs=(15,), allows=(80,)),
    ToTrain.CONDITIONAL_EMERGENCY_STOP: _to_train(
        "conditional emergency stop", "NID_EM Q_SCALE Q_DIR D_EMERGENCYSTOP"
    ),
    ToTrain.UNCONDITIONAL_EMERGENCY_STOP: _to_train("unconditional emergency stop", "NID_EM"),
    ToTrain.EMERGENCY_STOP_REVOCATION: _to_train("emergency stop revoked", "NID_EM"),
    ToTrain.GENERAL: _to_train("general message", allows=(21, 27, *_COMMON)),
    ToTrain.SHUNTING_REFUSED: _to_train("shunting refused", "T_TRAIN_ANSWERED"),
    ToTrain.SHUNTING_AUTHORISED: _to_train("shunting authorised", "T_TRAIN_ANSWERED", allows=(49, *_COMMON)),
    ToTrain.SYSTEM_VERSION: _to_train("system version", "M_VERSION"),
    ToTrain.SHIFTED_MOVEMENT_AUTHORITY: _to_train(
        "movement authority with shifted reference", "Q_SCALE D_REF", needs=(15,), allows=_WITH_MA
    ),
    ToTrain.TRACK_AHEAD_FREE_REQUEST: _to_train(
        "track ahead free request", "Q_SCALE Q_DIR D_TAFDISPLAY L_TAFDISPLAY"
    ),
    ToTrain.INFILL_MA: _to_train(
        "infill MA", needs=(136, 12), allows=(5, 21, 27, 39, 41, 44, 51, 65, 66, 68, 70, 71, 80, 138, 139)
    ),
    ToTrain.SESSION_START: _to_train("session start by the RBC"),
    ToTrain.SESSION_END_ACK: _to_train("session end acknowledged"),
    ToTrain.TRAIN_REJECTED: _to_train("train rejected"),
    ToTrain.TRAIN_ACCEPTED: _to_train("train accepted"),
    ToTrain.POSITION_CONFIRMED: _to_train("start-of-mission position confirmed"),
    ToTrain.COORDINATE_ASSIGNMENT: _to_train("co-ordinate system assignment", "Q_ORIENTATION"),
}

TO_TRACK_MESSAGES: Final[dict[int, MessageType]] = {
    ToTrack.TRAIN_DATA: _to_track("validated train data", needs=(_POSITION, 11)),
    ToTrack.SHUNTING_REQUEST: _to_track("shunting request", needs=(_POSITION,)),
    ToTrack.MA_REQUEST: _to_track("MA request", "Q_TRACKDEL", needs=(_POSITION,), allows=(9,)),
    ToTrack.POSITION_REPORT: _to_track("position report", needs=(_POSITION,), allows=(4, 44)),
    ToTrack.SHORTEN_MA_GRANTED: _to_track("shortening granted", "T_TRAIN_ANSWERED", needs=(_POSITION,)),
    ToTrack.SHORTEN_MA_REJECTED: _to_track("shortening rejected", "T_TRAIN_ANSWERED", needs=(_POSITION,)),
    ToTrack.ACK: _to_track("acknowledgement", "T_TRAIN_ANSWERED"),
    ToTrack.EMERGENCY_STOP_ACK: _to_track(
        "emergency stop acknowledged", "NID_EM Q_EMERGENCYSTOP", needs=(_POSITION,)
    ),
    ToTrack.TRACK_AHEAD_FREE_GRANTED: _to_track("track ahead free granted", needs=(_POSITION,)),
    ToTrack.END_OF_MISSION: _to_track("end of mission", needs=(_POSITION,)),
    ToTrack.INFILL_REQUEST: _to_track("infill request", "NID_C NID_BG Q_INFILL", needs=(_POSITION,)),
    ToTrack.NO_COMPATIBLE_VERSION: _to_track("no compatible version"),
    ToTrack.SESSION_START: _to_track("session start"),
    ToTrack.SESSION_END: _to_track("session end"),
    ToTrack.START_OF_MISSION_REPORT: _to_track(
        "start-of-mission position report", "Q_STATUS", needs=(_POSITION,), allows=(4, 44)
    ),
    ToTrack.SESSION_ESTABLISHED: _to_track("session established", allows=(3,)),
}

BETWEEN_RBCS_MESSAGES: Final[dict[int, MessageType]] = {
    BetweenRbcs.PRE_ANNOUNCEMENT: _to_rbc(
        "pre-announcement",
        "M_MODE",
        when("M_MODE", Mode.NL, "Q_MASTERENGINE", when("Q_MASTERENGINE", 1, "NID_ENGINE_LEADING")),
        needs=(11,),
        bare_when=("M_MODE", Mode.NL),
    ),
    BetweenRbcs.ROUTE_INFO_REQUEST: _to_rbc(
        "route information request",
        "D_REMAINDISTANCE N_REMAINEOAINTERVALS N_REMAINTSR Q_ADDRESTRICTIONS",
        when(
            "Q_ADDRESTRICTIONS",
            1,
            "N_REMAINLINKEDBG N_REMAINGRADIENTCHANGE N_REMAINMASECTION N_REMAINSPEEDCHANGE "
            "N_REMAINTRACKCONDITION N_REMAINASP N_REMAINMODEPROFILE Q_REMAINAXLELOAD Q_REMAINLOADINGGAUGE "
            "Q_REMAINTRACTION Q_REMAINLEVELTRANSITION Q_REMAINTRACTIONSYSTEMCHANGE",
        ),
    ),
    BetweenRbcs.ANNOUNCEMENT: _to_rbc("announcement"),
    BetweenRbcs.CANCELLATION: _to_rbc("cancellation"),
    BetweenRbcs.ACK: _to_rbc("acknowledgement", "T_RBCACK"),
    BetweenRbcs.ROUTE_INFO_CONFIRMATION: _to_rbc(
        "route information confirmation", "T_RBCCONF Q_RRICONFSTATUS"
    ),
    BetweenRbcs.TRAIN_DATA: _to_rbc("train data", needs=(11,)),
    BetweenRbcs.ROUTE_INFO: _to_rbc(
        "route information",
        "Q_RRIMACHANGE",
        when("Q_RRIMACHANGE", 0, "Q_TDCHANGE"),
        "Q_MATIMER",
        needs=(15, 21, 27),
        allows=(3, 5, 39, 41, 51, 65, 66, 68, 70, 71, 80),
    ),
    BetweenRbcs.TAKING_OVER: _to_rbc("taking over responsibility"),
    BetweenRbcs.LIFE_SIGN: _to_rbc("life sign"),
    BetweenRbcs.ROUTE_INFO_CONFIRMATION_REQUEST: _to_rbc(
        "request for route information confirmation", needs=(15,), allows=(80,)
    ),
}
