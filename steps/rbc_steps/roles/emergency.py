"""The messages of emergency stops, trips and shunting, and where a train may shunt."""

from collections.abc import Iterator
from functools import partial

from rbc_core.wire.radio import ToTrain
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site
from rbc_steps.roles.terms import Terms, numbered

PLATFORM_END_M = 500
"""Holds a train that stands at the starting signal, and its doubt."""


def _on_platform(permitted: bool, sites: SiteFinder) -> Iterator[Site]:
    """A platform that is no shunting area is, if possible, one in a station that has one."""
    spans = [span for area in sites.line.shunting_areas.values() for span in area.spans]
    inside, outside = [], []
    for site in sites.on_platform():
        signal_m = site.boundaries_m[site.start_index + 1]
        standing = site.path.slice(signal_m - PLATFORM_END_M, signal_m)
        if sum(to_m - from_m for from_m, to_m in standing.overlaps(spans)) > PLATFORM_END_M - 1:
            inside.append(site)
        elif not site.path.overlaps(spans):
            outside.append(site)
    stations = {site.segments[site.start_index].station for site in inside}
    beside = [site for site in outside if site.segments[site.start_index].station in stations]
    return iter(inside if permitted else beside or outside)


TERMS = Terms(
    sites={
        ("in a shunting area", "在允许调车区内"): partial(_on_platform, True),
        ("on a platform track outside every shunting area", "在允许调车区以外的股道上"): partial(
            _on_platform, False
        ),
    },
    messages={
        ("a ", "message other than an unconditional emergency stop", "无条件紧急停车消息以外的消息"): (
            lambda message, actor: message.nid != ToTrain.UNCONDITIONAL_EMERGENCY_STOP
        ),
        ("a ", "conditional emergency stop", "有条件紧急停车消息"): numbered(
            ToTrain.CONDITIONAL_EMERGENCY_STOP
        ),
        ("a ", "revocation of an emergency stop", "取消紧急停车消息"): numbered(
            ToTrain.EMERGENCY_STOP_REVOCATION
        ),
        ("a ", "recognition of the exit from trip", "确认退出TR模式消息"): numbered(
            ToTrain.TRIP_EXIT_RECOGNISED
        ),
        ("a ", "shunting authorisation", "调车许可"): numbered(ToTrain.SHUNTING_AUTHORISED),
        ("a ", "refusal of shunting", "拒绝调车消息"): numbered(ToTrain.SHUNTING_REFUSED),
        ("an ", "answer about shunting", "调车许可或拒绝调车消息"): numbered(
            ToTrain.SHUNTING_AUTHORISED, ToTrain.SHUNTING_REFUSED
        ),
    },
)
