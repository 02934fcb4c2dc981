"""Our own byte layouts for the ground links, since none is public. See docs/ground-links.md."""

from collections.abc import Mapping
from types import MappingProxyType

from rbc_core.declaration import RbcType
from rbc_core.wire.ground.cbi import CbiTraffic
from rbc_core.wire.ground.csm import CsmMessage
from rbc_core.wire.ground.ctc import CtcMessage
from rbc_core.wire.ground.layers import CbiArea, Codec, End, Flaws, SerialCodec
from rbc_core.wire.ground.provisional import cbi, csm, ctc, tsrs
from rbc_core.wire.ground.provisional.flaws import CBI_FLAWS, CTC_FLAWS
from rbc_core.wire.ground.provisional.framing import FramedCodec
from rbc_core.wire.ground.tsrs import TsrsMessage


class ProvisionalLayers:
    name = "rbclab provisional 1"
    provisional = True
    flaws: Mapping[str, Flaws] = MappingProxyType({"cbi": CBI_FLAWS, "ctc": CTC_FLAWS})

    def cbi(self, end: End, rbc_type: RbcType, area: CbiArea) -> Codec[CbiTraffic]:
        return FramedCodec("CBI", end, cbi.layouts(rbc_type, area))

    def tsrs(self, end: End) -> Codec[TsrsMessage]:
        return FramedCodec("TSRS", end, tsrs.LAYOUTS)

    def ctc(self, end: End) -> Codec[CtcMessage]:
        return FramedCodec("CTC", end, ctc.LAYOUTS)

    def csm(self, end: End) -> SerialCodec[CsmMessage]:
        return csm.FlaggedCodec(end)
