"""Messages and packets that need no knowledge of the train's way. The outbox adds the header."""

from rbc_core.line import Rbc
from rbc_core.wire.radio import (
    INFINITE_DISTANCE,
    NID_STM_CTCS2,
    NO_TIME_LIMIT,
    Level,
    Message,
    Packet,
    ToTrain,
    TrackPacket,
    encode_phone_number,
    encode_text,
)

METRES = 1
TENS_OF_METRES = 2
LONGEST_M = 32_766
LEVEL_ACKNOWLEDGEMENT_M = 450
BOTH_WAYS = 2
KMH_40 = 8
MAX_REGIONS = 31
MAX_TEXT_BYTES = 255
_ANY_MODE = 15
_ANY_LEVEL = 5
_SERVICE_BRAKE = 1
_AT_EVERY_GROUP = 1


def general(*packets: Packet) -> Message:
    return Message(ToTrain.GENERAL, packets=packets)


def reporting_parameters() -> Message:
    return general(
        Packet(
            TrackPacket.MA_REQUEST_PARAMETERS,
            Q_DIR=BOTH_WAYS,
            T_MAR=60,
            T_TIMEOUTRQST=NO_TIME_LIMIT,
            T_CYCRQST=10,
        ),
        Packet(
            TrackPacket.POSITION_REPORT_PARAMETERS,
            Q_DIR=BOTH_WAYS,
            Q_SCALE=METRES,
            T_CYCLOC=6,
            D_CYCLOC=INFINITE_DISTANCE,
            M_LOC=_AT_EVERY_GROUP,
        ),
    )


def national_values(regions: list[int]) -> Packet:
    return Packet(
        TrackPacket.NATIONAL_VALUES,
        Q_DIR=BOTH_WAYS,
        Q_SCALE=METRES,
        D_VALIDNV=0,
        regions=[{"NID_C": region} for region in regions[:MAX_REGIONS]],
        V_NVSHUNT=KMH_40,
        V_NVSTFF=KMH_40,
        V_NVONSIGHT=KMH_40,
        V_NVUNFIT=0,
        V_NVREL=0,
        D_NVROLL=5,
        Q_NVSRBKTRG=1,
        Q_NVEMRRLS=0,
        V_NVALLOWOVTRP=0,
        V_NVSUPOVTRP=KMH_40,
        D_NVOVTRP=32767,
        T_NVOVTRP=60,
        D_NVPOTRP=0,
        M_NVCONTACT=_SERVICE_BRAKE,
        T_NVCONTACT=20,
        M_NVDERUN=0,
        D_NVSTFF=INFINITE_DISTANCE,
        Q_NVDRIVER_ADHES=0,
    )


def end_session(rbc: Rbc) -> Packet:
    return Packet(
        TrackPacket.SESSION_MANAGEMENT,
        Q_DIR=BOTH_WAYS,
        Q_RBC=0,
        NID_C=rbc.nid_c,
        NID_RBC=rbc.nid_rbc,
        NID_RADIO=encode_phone_number(rbc.phone),
        Q_SLEEPSESSION=0,
    )


def level_transition(level: Level, q_dir: int, at_m: float) -> Packet:
    scale, unit_m = _scale_for(at_m)
    system = {"NID_STM": NID_STM_CTCS2} if level is Level.CTCS2 else {}
    return Packet(
        TrackPacket.LEVEL_TRANSITION,
        Q_DIR=q_dir,
        Q_SCALE=scale,
        D_LEVELTR=max(round(at_m / unit_m), 0),
        levels=[{"M_LEVELTR": level, **system, "L_ACKLEVELTR": LEVEL_ACKNOWLEDGEMENT_M // unit_m}],
    )


def rbc_transition(rbc: Rbc, q_dir: int, at_m: float) -> Packet:
    scale, unit_m = _scale_for(at_m)
    return Packet(
        TrackPacket.RBC_TRANSITION,
        Q_DIR=q_dir,
        Q_SCALE=scale,
        D_RBCTR=max(round(at_m / unit_m), 0),
        NID_C=rbc.nid_c,
        NID_RBC=rbc.nid_rbc,
        NID_RADIO=encode_phone_number(rbc.phone),
        Q_SLEEPSESSION=0,
    )


def _scale_for(distance_m: float) -> tuple[int, int]:
    return (METRES, 1) if distance_m <= LONGEST_M else (TENS_OF_METRES, 10)


def text(words: str) -> Packet:
    """Shown at once, until the driver confirms it."""
    return Packet(
        TrackPacket.PLAIN_TEXT,
        Q_DIR=BOTH_WAYS,
        Q_SCALE=METRES,
        Q_TEXTCLASS=1,
        Q_TEXTDISPLAY=1,
        D_TEXTDISPLAY=INFINITE_DISTANCE,
        M_MODETEXTDISPLAY=_ANY_MODE,
        M_LEVELTEXTDISPLAY=_ANY_LEVEL,
        L_TEXTDISPLAY=INFINITE_DISTANCE,
        T_TEXTDISPLAY=NO_TIME_LIMIT,
        M_MODETEXTDISPLAY_END=_ANY_MODE,
        M_LEVELTEXTDISPLAY_END=_ANY_LEVEL,
        Q_TEXTCONFIRM=1,
        X_TEXT=encode_text(words),
    )
