"""The roles that every topic uses."""

from collections.abc import Callable, Iterable
from functools import partial

from rbc_core.line import SegmentKind
from rbc_core.wire.radio import ToTrain, TrackPacket
from rbc_harness.bench.scene import Piece, Scene
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site
from rbc_harness.verdicts import Inconclusive
from rbc_steps.roles.terms import SECOND, Matches, Place, Point, Terms, carrying, numbered
from rbc_stubs.train.reception import AUTHORITY_MESSAGES, orders_session_end

MOST_SECTIONS_AHEAD = 20
FURTHEST_FROM_SIGNAL_M = 400
EMERGENCY_STOPS = (ToTrain.CONDITIONAL_EMERGENCY_STOP, ToTrain.UNCONDITIONAL_EMERGENCY_STOP)


def _block_ahead(count: int, scene: Scene) -> Piece:
    segments = scene.site.segments
    blocks = [index for index in range(scene.own_index + 1, len(segments)) if not segments[index].is_route]
    return scene.piece(blocks[count - 1] if count <= len(blocks) else len(segments))


def _from_route(kind: SegmentKind, steps_on: int, scene: Scene) -> Piece:
    index = scene.site.index_of(kind)
    if index is None:
        raise Inconclusive("the step names a part of a station, but the site has none")
    return scene.piece(index + steps_on)


def _disaster_area(scene: Scene) -> Piece:
    for from_m, to_m, area in scene.rig.setup.line.disaster_areas_on(scene.site.path):
        return Piece(area.id, from_m, to_m)
    raise Inconclusive("the step names a disaster area, but the site has none")


def _from_second_train(steps_on: int, scene: Scene) -> Piece:
    return scene.piece(scene.site.index_at(scene.actor(SECOND).front_m) + steps_on)


def _whole_site(scene: Scene) -> Piece:
    return Piece("the site", 0.0, scene.site.path.length_m)


def _last_named(scene: Scene) -> Piece:
    if scene.last_named is None:
        raise Inconclusive("no earlier step has named a section")
    return scene.last_named


def _with_group_past_points(sites: SiteFinder) -> Iterable[Site]:
    """Without one, an RBC that is not told how points lie cannot tell which track a train is on."""
    for site in sites.before_station():
        route = site.segments[site.index_of(SegmentKind.RECEPTION) or 0]
        toes = (sites.line.points[id] for id in route.points)
        last_m = max(
            (route.path.offset_of(each.position) or 0 for each in toes if each.facing is route.direction),
            default=0,
        )
        if any(
            last_m < at_m < route.length_m - FURTHEST_FROM_SIGNAL_M
            for at_m, _ in sites.line.groups_on(route.path)
        ):
            yield site


def _ordinal(number: int) -> str:
    return f"{number}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(number, 'th') }"


_FINDERS: dict[tuple[str, str], Callable[[Scene], Piece]] = {
    ("its own section", "本区段"): lambda scene: scene.piece(scene.own_index),
    ("that section", "该区段"): _last_named,
    ("the reception route", "接车进路"): partial(_from_route, SegmentKind.RECEPTION, 0),
    ("the departure route", "发车进路"): partial(_from_route, SegmentKind.DEPARTURE, 0),
    ("the 1st block section beyond the station", "站后第1个闭塞分区"): partial(
        _from_route, SegmentKind.DEPARTURE, 1
    ),
    ("the 2nd block section beyond the station", "站后第2个闭塞分区"): partial(
        _from_route, SegmentKind.DEPARTURE, 2
    ),
    ("the disaster area", "灾害区"): _disaster_area,
    ("the section of the second train", "第二列车所在区段"): partial(_from_second_train, 0),
    ("the section ahead of the second train", "第二列车前方区段"): partial(_from_second_train, 1),
    ("the site", "试验区段"): _whole_site,
    **{
        (f"the {_ordinal(count)} block section ahead", f"前方第{count}个闭塞分区"): partial(
            _block_ahead, count
        )
        for count in range(1, MOST_SECTIONS_AHEAD + 1)
    },
}
RECEPTION_ROUTE = Place("the reception route", partial(_from_route, SegmentKind.RECEPTION, 0))
DISASTER_AREA = Place("the disaster area", _disaster_area)

_SITES: dict[tuple[str, str], Callable[[SiteFinder], Iterable[Site]]] = {
    ("on open line", "在区间"): lambda sites: sites.open_line(1),
    ("before a station", "在车站外方"): lambda sites: sites.before_station(),
    ("before a station with diverging routes", "在有侧向进路的车站外方"): lambda sites: sites.before_station(
        diverging=True
    ),
    ("before a station, against the normal direction", "在车站外方反向运行"): lambda sites: (
        sites.before_station(reverse=True)
    ),
    (
        "before a station with a balise group past its points",
        "在道岔内方有应答器组的车站外方",
    ): _with_group_past_points,
    ("on a platform track", "在股道上"): SiteFinder.on_platform,
    ("before a disaster area", "在灾害区外方"): SiteFinder.before_disaster_area,
    ("before a change of region number", "在大区分区编号变化处外方"): SiteFinder.before_region_boundary,
    ("on a line longer than the longest authority", "在长于最大行车许可的线路上"): SiteFinder.long_run,
    ("outside the RBC's area", "在RBC管辖范围外"): SiteFinder.outside_area,
}

_KINDS: dict[tuple[str, str, str], Matches] = {
    ("a ", "message", "消息"): lambda message, actor: True,
    ("an ", "authority or a track-ahead-free request", "行车许可或TAF请求"): numbered(
        *AUTHORITY_MESSAGES, ToTrain.SR_AUTHORISATION, ToTrain.TRACK_AHEAD_FREE_REQUEST
    ),
    ("a ", "system version", "系统版本消息"): numbered(ToTrain.SYSTEM_VERSION),
    ("a ", "movement authority", "行车许可"): numbered(*AUTHORITY_MESSAGES),
    ("an ", "emergency stop", "紧急停车消息"): numbered(*EMERGENCY_STOPS),
    ("an ", "unconditional emergency stop", "无条件紧急停车消息"): numbered(
        ToTrain.UNCONDITIONAL_EMERGENCY_STOP
    ),
    ("a ", "track-ahead-free request", "TAF请求"): numbered(ToTrain.TRACK_AHEAD_FREE_REQUEST),
    ("a ", "train data acknowledgement", "列车数据确认消息"): numbered(ToTrain.TRAIN_DATA_ACK),
    ("an ", "acknowledgement of the end of the session", "通信会话终止确认消息"): numbered(
        ToTrain.SESSION_END_ACK
    ),
    ("a ", "text message", "文本消息"): carrying(TrackPacket.PLAIN_TEXT),
    ("a ", "speed restriction", "临时限速"): carrying(TrackPacket.TSR),
    ("a ", "revocation of a speed restriction", "取消临时限速命令"): carrying(TrackPacket.TSR_REVOCATION),
    ("", "configuration parameters", "配置参数"): carrying(TrackPacket.NATIONAL_VALUES),
    ("", "position report parameters", "位置报告参数"): carrying(TrackPacket.POSITION_REPORT_PARAMETERS),
    ("", "MA request parameters", "行车许可请求参数"): carrying(TrackPacket.MA_REQUEST_PARAMETERS),
    ("an ", "order to end the session", "终止通信会话命令"): lambda message, actor: orders_session_end(
        message, actor.unit.radio.settings.rbc.number
    ),
}

TERMS = Terms(
    sites=_SITES,
    places=_FINDERS,
    points={
        ("the home signal", "进站信号机"): Point("the home signal", RECEPTION_ROUTE, at_end=False),
        ("the starting signal", "出站信号机"): Point("the starting signal", RECEPTION_ROUTE, at_end=True),
    },
    messages=_KINDS,
    durations={
        ("the declared link silence time", "声明的链路静默时间"): lambda declared: declared.link_silence_s,
        ("the declared deregistration time", "声明的注销时间"): lambda declared: declared.deregistration_s,
        ("the declared start-up time", "声明的启动时间"): lambda declared: declared.startup_s,
    },
)
