"""The fixed data that one RBC is installed with."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rbc_core.declaration import Declaration
from rbc_core.line import Line
from rbc_core.links import Key, LinkSettings
from rbc_core.runtime.base import Address, Stream
from rbc_core.wire.ground.layers import ApplicationLayers


@dataclass(frozen=True)
class Installation:
    line: Line
    rbc: str
    """Its id in the line."""
    declaration: Declaration
    cbi_links: Mapping[str, LinkSettings]
    """By CBI id. Every link is described from the RBC's side."""
    tsrs_link: LinkSettings
    ctc_link: LinkSettings
    radio_address: Address
    train_keys: Mapping[int, Key]
    """The configured list of trains (6.2.2), by NID_ENGINE."""
    layers: ApplicationLayers
    neighbour_links: Mapping[str, LinkSettings] = field(default_factory=dict)
    """By RBC id."""
    csm_line: Stream | None = None
