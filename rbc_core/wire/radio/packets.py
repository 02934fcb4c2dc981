"""The layout of every packet, from the first bit after L_PACKET."""

from dataclasses import dataclass
from typing import Final

from rbc_core.wire.radio.layout import Layout, Part, Rest, Text, any_number, layout, one_or_more, when
from rbc_core.wire.radio.numbers import Level, TrackPacket, TrainPacket


@dataclass(frozen=True, slots=True)
class PacketType:
    """`head` is what stands between NID_PACKET and L_PACKET: Q_DIR from the track, nothing from the train."""

    name: str
    head: Layout
    body: Layout


def from_track(name: str, *parts: str | Part) -> PacketType:
    return PacketType(name, layout("Q_DIR"), layout(*parts))


def from_train(name: str, *parts: str | Part) -> PacketType:
    return PacketType(name, (), layout(*parts))


_GROUP = layout("Q_NEWCOUNTRY", when("Q_NEWCOUNTRY", 1, "NID_C"), "NID_BG")
_SECTION_TIMER = when("Q_SECTIONTIMER", 1, "T_SECTIONTIMER D_SECTIONTIMERSTOPLOC")
_AUTHORITY = layout(
    any_number("sections", "L_SECTION Q_SECTIONTIMER", _SECTION_TIMER),
    "L_ENDSECTION Q_SECTIONTIMER",
    _SECTION_TIMER,
    "Q_ENDTIMER",
    when("Q_ENDTIMER", 1, "T_ENDTIMER D_ENDTIMERSTARTLOC"),
    "Q_DANGERPOINT",
    when("Q_DANGERPOINT", 1, "D_DP V_RELEASEDP"),
    "Q_OVERLAP",
    when("Q_OVERLAP", 1, "D_STARTOL T_OL D_OL V_RELEASEOL"),
)
_TEXT_CONDITIONS = layout(
    "Q_SCALE Q_TEXTCLASS Q_TEXTDISPLAY D_TEXTDISPLAY M_MODETEXTDISPLAY M_LEVELTEXTDISPLAY",
    when("M_LEVELTEXTDISPLAY", Level.CTCS2, "NID_STM"),
    "L_TEXTDISPLAY T_TEXTDISPLAY M_MODETEXTDISPLAY_END M_LEVELTEXTDISPLAY_END",
    when("M_LEVELTEXTDISPLAY_END", Level.CTCS2, "NID_STM_END"),
    "Q_TEXTCONFIRM",
)
_PROFILE_OR_RESET = layout("Q_SCALE Q_TRACKINIT", when("Q_TRACKINIT", 1, "D_TRACKINIT"))
_POSITION = layout(
    "D_LRBG Q_DIRLRBG Q_DLRBG L_DOUBTOVER L_DOUBTUNDER Q_LENGTH",
    when("Q_LENGTH", (1, 2), "L_TRAININT"),
    "V_TRAIN Q_DIRTRAIN M_MODE M_LEVEL",
    when("M_LEVEL", Level.CTCS2, "NID_STM"),
)

TRACK_PACKETS: Final[dict[int, PacketType]] = {
    TrackPacket.NATIONAL_VALUES: from_track(
        "national values",
        "Q_SCALE D_VALIDNV",
        any_number("regions", "NID_C"),
        "V_NVSHUNT V_NVSTFF V_NVONSIGHT V_NVUNFIT V_NVREL D_NVROLL Q_NVSRBKTRG Q_NVEMRRLS V_NVALLOWOVTRP "
        "V_NVSUPOVTRP D_NVOVTRP T_NVOVTRP D_NVPOTRP M_NVCONTACT T_NVCONTACT M_NVDERUN D_NVSTFF "
        "Q_NVDRIVER_ADHES",
    ),
    TrackPacket.LINKING: from_track(
        "linking",
        "Q_SCALE",
        one_or_more("links", "D_LINK", *_GROUP, "Q_LINKORIENTATION Q_LINKREACTION Q_LOCACC"),
    ),
    TrackPacket.LEVEL_1_MA: from_track("level 1 MA", "Q_SCALE V_MAIN V_LOA T_LOA", *_AUTHORITY),
    TrackPacket.MOVEMENT_AUTHORITY: from_track("movement authority", "Q_SCALE V_LOA T_LOA", *_AUTHORITY),
    TrackPacket.GRADIENT_PROFILE: from_track(
        "gradient profile", "Q_SCALE", one_or_more("gradients", "D_GRADIENT Q_GDIR G_A")
    ),
    TrackPacket.STATIC_SPEED_PROFILE: from_track(
        "static speed profile",
        "Q_SCALE",
        one_or_more("speeds", "D_STATIC V_STATIC Q_FRONT", any_number("categories", "NC_DIFF V_DIFF")),
    ),
    TrackPacket.TRACTION_CHANGE: from_track("change of traction", "Q_SCALE D_TRACTION M_TRACTION"),
    TrackPacket.LEVEL_TRANSITION: from_track(
        "level transition order",
        "Q_SCALE D_LEVELTR",
        one_or_more("levels", "M_LEVELTR", when("M_LEVELTR", Level.CTCS2, "NID_STM"), "L_ACKLEVELTR"),
    ),
    TrackPacket.SESSION_MANAGEMENT: from_track(
        "session management", "Q_RBC NID_C NID_RBC NID_RADIO Q_SLEEPSESSION"
    ),
    TrackPacket.OTHER_APPLICATION: from_track("data for other applications", "NID_XUSER", Rest()),
    TrackPacket.RADIO_NETWORK: from_track("radio network registration", "NID_MN"),
    TrackPacket.SHUNTING_BALISES: from_track("balises allowed in SH", any_number("groups", *_GROUP)),
    TrackPacket.AXLE_LOAD_PROFILE: from_track(
        "axle load speed profile",
        "Q_SCALE Q_TRACKINIT",
        # Published definitions disagree on what follows a reset, so it is carried unread.
        when("Q_TRACKINIT", 1, Rest()),
        when(
            "Q_TRACKINIT",
            0,
            one_or_more(
                "restrictions", "D_AXLELOAD L_AXLELOAD Q_FRONT", any_number("loads", "M_AXLELOAD V_AXLELOAD")
            ),
        ),
    ),
    TrackPacket.MA_REQUEST_PARAMETERS: from_track("MA request parameters", "T_MAR T_TIMEOUTRQST T_CYCRQST"),
    TrackPacket.POSITION_REPORT_PARAMETERS: from_track(
        "position report parameters",
        "Q_SCALE T_CYCLOC D_CYCLOC M_LOC",
        any_number("locations", "D_LOC Q_LGTLOC"),
    ),
    TrackPacket.SR_BALISES: from_track("balises allowed in OS (ETCS SR)", any_number("groups", *_GROUP)),
    TrackPacket.TSR: from_track("temporary speed restriction", "Q_SCALE NID_TSR D_TSR L_TSR Q_FRONT V_TSR"),
    TrackPacket.TSR_REVOCATION: from_track("TSR revocation", "NID_TSR"),
    TrackPacket.TRACK_CONDITION: from_track(
        "track condition",
        *_PROFILE_OR_RESET,
        when("Q_TRACKINIT", 0, one_or_more("conditions", "D_TRACKCOND L_TRACKCOND M_TRACKCOND")),
    ),
    TrackPacket.ROUTE_SUITABILITY: from_track(
        "route suitability",
        *_PROFILE_OR_RESET,
        when(
            "Q_TRACKINIT",
            0,
            one_or_more(
                "suitabilities",
                "D_SUITABILITY Q_SUITABILITY",
                when("Q_SUITABILITY", 0, "M_LOADINGGAUGE"),
                when("Q_SUITABILITY", 1, "M_AXLELOAD"),
                when("Q_SUITABILITY", 2, "M_TRACTION"),
            ),
        ),
    ),
    TrackPacket.ADHESION: from_track("adhesion", "Q_SCALE D_ADHESION L_ADHESION M_ADHESION"),
    TrackPacket.PLAIN_TEXT: from_track("plain text", *_TEXT_CONDITIONS, Text()),
    TrackPacket.FIXED_TEXT: from_track("fixed text", *_TEXT_CONDITIONS, "Q_TEXT"),
    TrackPacket.GEOGRAPHICAL_POSITION: from_track(
        "geographical position",
        "Q_SCALE",
        one_or_more("positions", *_GROUP, "D_POSOFF Q_MPOSITION M_POSITION"),
    ),
    TrackPacket.MODE_PROFILE: from_track(
        "mode profile", "Q_SCALE", one_or_more("modes", "D_MAMODE M_MAMODE V_MAMODE L_MAMODE L_ACKMAMODE")
    ),
    TrackPacket.RBC_TRANSITION: from_track(
        "RBC transition order", "Q_SCALE D_RBCTR NID_C NID_RBC NID_RADIO Q_SLEEPSESSION"
    ),
    TrackPacket.INFILL_REFERENCE: from_track("infill reference", *_GROUP),
    TrackPacket.REVERSING_AREA: from_track("reversing area", "Q_SCALE D_STARTREVERSE L_REVERSEAREA"),
    TrackPacket.REVERSING_SUPERVISION: from_track("reversing supervision", "Q_SCALE D_REVERSE V_REVERSE"),
    TrackPacket.RUNNING_NUMBER: from_track("train running number", "NID_OPERATIONAL"),
}

TRAIN_PACKETS: Final[dict[int, PacketType]] = {
    TrainPacket.POSITION_REPORT: from_train("position report", "Q_SCALE NID_LRBG", *_POSITION),
    TrainPacket.TWO_GROUP_POSITION_REPORT: from_train(
        "position report from two groups", "Q_SCALE NID_LRBG NID_PRVBG", *_POSITION
    ),
    TrainPacket.PHONE_NUMBERS: from_train("on-board phone numbers", any_number("phones", "NID_RADIO")),
    TrainPacket.ERROR_REPORT: from_train("error report", "M_ERROR"),
    TrainPacket.LEVEL_TRANSITION_INFO: from_train("level transition information", "NID_LTRBG"),
    TrainPacket.TRAIN_DATA: from_train(
        "validated train data",
        "NID_OPERATIONAL NC_TRAIN L_TRAIN V_MAXTRAIN M_LOADINGGAUGE M_AXLELOAD M_AIRTIGHT",
        any_number("tractions", "M_TRACTION"),
        any_number("stms", "NID_STM"),
    ),
    TrainPacket.OTHER_APPLICATION: from_train("data for other applications", "NID_XUSER", Rest()),
}
