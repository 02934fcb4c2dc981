"""Safe connections on a runtime: RSSP-II between trackside systems, Euroradio to trains."""

from rbc_core.links.channel import OutgoingFilter, Tap
from rbc_core.links.interface import Interface
from rbc_core.links.radio import RadioConnection, RadioListener, dial_radio
from rbc_core.links.settings import MAIN, PAIRINGS, LinkSettings, Pairing, Standby
from rbc_core.links.trackside import SafeLink
from rbc_core.wire.safety.identity import (
    APP_ATP,
    APP_ATP_LEVEL_1,
    APP_ATP_NATIONAL,
    APP_INTERLOCKING_INTERLOCKING,
    APP_KEY_DOMAIN,
    APP_KMC_KMC,
    APP_RBC_INTERLOCKING,
    APP_RBC_RBC,
    ID_BALISE,
    ID_ENGINE,
    ID_FIELD_ELEMENT,
    ID_INTERLOCKING,
    ID_KEY_MANAGEMENT,
    ID_RADIO_INFILL,
    ID_RBC,
    ID_UNKNOWN,
    KEY_BYTES,
    UNKNOWN_RBC,
    Identity,
    Key,
)
from rbc_core.wire.safety.mac import MacAlgorithm
from rbc_core.wire.safety.masl import ESTABLISH_S
from rbc_core.wire.safety.release import Release
from rbc_core.wire.safety.sai_messages import MAX_APPLICATION_BYTES
from rbc_core.wire.safety.sai_settings import SaiSettings
from rbc_core.wire.safety.sapdu import MAX_RADIO_BYTES

__all__ = [
    "APP_ATP",
    "APP_ATP_LEVEL_1",
    "APP_ATP_NATIONAL",
    "APP_INTERLOCKING_INTERLOCKING",
    "APP_KEY_DOMAIN",
    "APP_KMC_KMC",
    "APP_RBC_INTERLOCKING",
    "APP_RBC_RBC",
    "ESTABLISH_S",
    "ID_BALISE",
    "ID_ENGINE",
    "ID_FIELD_ELEMENT",
    "ID_INTERLOCKING",
    "ID_KEY_MANAGEMENT",
    "ID_RADIO_INFILL",
    "ID_RBC",
    "ID_UNKNOWN",
    "KEY_BYTES",
    "MAIN",
    "MAX_APPLICATION_BYTES",
    "MAX_RADIO_BYTES",
    "PAIRINGS",
    "UNKNOWN_RBC",
    "Identity",
    "Interface",
    "Key",
    "LinkSettings",
    "MacAlgorithm",
    "OutgoingFilter",
    "Pairing",
    "RadioConnection",
    "RadioListener",
    "Release",
    "SafeLink",
    "SaiSettings",
    "Standby",
    "Tap",
    "dial_radio",
]
