"""The likely cause behind the way in which a call ended."""

from typing import NamedTuple

from rbc_core.links import Release
from rbc_core.wire.safety import ale
from rbc_core.wire.safety import release as codes
from rbc_tools.doctor.checks import Cause, Stop

_WRONG_MACS = (codes.WRONG_MAC_AU2, codes.WRONG_MAC_AU3, codes.WRONG_MAC_AR, codes.WRONG_MAC_DT)


class Entries(NamedTuple):
    """Where the bench file and the key file have what concerns a call."""

    address: str
    identity: str
    rbc_identity: str
    key: str
    table: str


def stop_for(release: Release, at: Entries) -> Stop:
    code, seen = (release.reason, release.sub_reason), str(release)
    wrong_key = Stop("MASL", Cause.WRONG_KEY, seen, f"compare {at.key} in the key file with the RBC's key")
    wrong_rbc = Stop(
        "ALE", Cause.WRONG_IDENTITY, seen, f"the RBC has another identity than {at.rbc_identity} says"
    )
    unknown = Stop(
        "MASL", Cause.WRONG_IDENTITY, seen, f"compare {at.identity} with what the RBC is set up for"
    )
    if release.layer == "TCP":
        if "before AU3" in release.cause:
            return wrong_key
        return unknown if "before AR" in release.cause else _on_tcp(release, at)
    if release.ill_formed:
        advice = f"something else than the safety protocol answers there; check {at.address}"
        return Stop("SAI" if release.layer == "SAI" else release.layer, Cause.OTHER_PROTOCOL, seen, advice)
    if release.layer == "ALE":
        if release.sub_reason == ale.CALLED_UNKNOWN:
            return wrong_rbc if release.by == "peer" else unknown._replace(layer="ALE")
        if release.sub_reason == ale.WRONG_APPLICATION:
            return Stop("ALE", Cause.WRONG_APPLICATION, seen, f"check {at.table}.application_type")
        if release.sub_reason == ale.CALLED_UNAVAILABLE:
            return Stop(
                "ALE",
                Cause.WRONG_CLASS,
                seen,
                f"check {at.table}.service_class, and that the RBC is in service",
            )
        return Stop("ALE", Cause.NO_ANSWER, seen, f"check {at.address}, and which side calls")
    if code in _WRONG_MACS:
        return wrong_key
    if code == codes.WRONG_RESPONDER or (code == codes.NO_KEY and release.by == "us"):
        return wrong_rbc._replace(layer="MASL")
    if release.layer == "SAI" or code == codes.SAI_ERROR:
        return Stop("SAI", Cause.UNSTEADY, seen, f"compare {at.table}.sai with the RBC's parameters")
    if code == codes.SET_UP_TIMED_OUT:
        return Stop(
            "MASL", Cause.NO_ANSWER, seen, f"check {at.identity} and {at.key}; some RBCs refuse in silence"
        )
    return unknown


def _on_tcp(release: Release, at: Entries) -> Stop:
    seen = release.cause
    if "assign requested address" in seen:
        return Stop("TCP", Cause.LOCAL, seen, f"{at.table}.bind must be an address of this machine")
    if "refused" in seen:
        return Stop(
            "TCP", Cause.REFUSED, seen, f"nothing listens there; check {at.address}, and that the RBC is on"
        )
    if seen.startswith("cannot reach"):
        return Stop(
            "TCP", Cause.UNREACHABLE, seen, f"check the cable, the route and any firewall to {at.address}"
        )
    advice = f"it picks up and hangs up: it may be out of service, or want another {at.table}.bind"
    return Stop("ALE", Cause.REFUSED, seen, advice)
