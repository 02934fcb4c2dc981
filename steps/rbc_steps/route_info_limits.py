"""The neighbour's route information at, or just past, one of the further limits of the RBC's request."""

from collections.abc import Callable
from dataclasses import dataclass

from rbc_core.wire.radio import Message, Packet, TrackPacket
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type, when
from rbc_steps.neighbour import neighbour_of, transaction_of
from rbc_steps.roles.borders import crossing
from rbc_steps.route_info_forms import Rewrite, in_sections, replacing, rewrite_too, with_overlap
from rbc_stubs.neighbour.description import LONGEST_M, call_on_profile

LONGEST_LIST = 32
STEP_M = 50
FIRST_INVENTED_GROUP = 15_000
NO_STOPPING = 0
"""M_TRACKCOND."""
PAST_THE_LIMIT_M = 100


@dataclass(frozen=True)
class Limit:
    name: str
    fill: Callable[[list[Packet], int], list[Packet]]
    """Gives the route information so many entries."""
    uncounted: int = 0
    """Entries that the most lenient reading leaves out: a profile's first value, and its end mark."""


def _instead(packets: list[Packet], new: Packet) -> list[Packet]:
    kept = [new if each.nid == new.nid else each for each in packets]
    return kept if new in kept else [*kept, new]


def _like(packets: list[Packet], nid: int, name: str, entries: list[dict[str, int]], **more: int) -> Packet:
    return Packet(nid, Q_DIR=packets[0]["Q_DIR"], Q_SCALE=1, **more, **{name: entries})


def _sections(packets: list[Packet], count: int) -> list[Packet]:
    return _instead(packets, in_sections(packets[0], [STEP_M] * (count - 1)))


def _links(packets: list[Packet], count: int) -> list[Packet]:
    link = {"D_LINK": STEP_M, "Q_NEWCOUNTRY": 0, "Q_LINKORIENTATION": 1, "Q_LINKREACTION": 2, "Q_LOCACC": 5}
    links = [link | {"NID_BG": FIRST_INVENTED_GROUP + number} for number in range(count)]
    return _instead(packets, _like(packets, TrackPacket.LINKING, "links", links))


def _profile(nid: int, name: str, distance: str, value: str) -> Callable[[list[Packet], int], list[Packet]]:
    def fill(packets: list[Packet], count: int) -> list[Packet]:
        (profile,) = (each for each in packets if each.nid == nid)
        entries = profile.entries(name)
        first, length_m = entries[0].fields, sum(each[distance] for each in entries)
        values = (entries[0][value], abs(entries[0][value] - 1))
        steps = [first | {distance: STEP_M * bool(n), value: values[n % 2]} for n in range(count - 1)]
        end = entries[-1].fields | {distance: length_m - STEP_M * (count - 2)}
        return _instead(packets, profile.replace(**{name: [*steps, end]}))

    return fill


def _conditions(packets: list[Packet], count: int) -> list[Packet]:
    entries = [{"D_TRACKCOND": STEP_M, "L_TRACKCOND": STEP_M // 2, "M_TRACKCOND": NO_STOPPING}] * count
    return _instead(
        packets, _like(packets, TrackPacket.TRACK_CONDITION, "conditions", entries, Q_TRACKINIT=0)
    )


def _modes(packets: list[Packet], count: int) -> list[Packet]:
    profile = call_on_profile(packets[0]["Q_DIR"], 10 * STEP_M, STEP_M)
    return _instead(packets, profile.replace(modes=profile.entries("modes") * count))


def _axle_loads(packets: list[Packet], count: int) -> list[Packet]:
    entries = [{"D_AXLELOAD": STEP_M, "L_AXLELOAD": STEP_M // 2, "Q_FRONT": 0}] * count
    return [*packets, _like(packets, TrackPacket.AXLE_LOAD_PROFILE, "restrictions", entries, Q_TRACKINIT=0)]


choice_type(
    "further_limit",
    {
        ("sections", "区段"): Limit("N_REMAINMASECTION", _sections),
        ("linked balise groups", "链接应答器组"): Limit("N_REMAINLINKEDBG", _links),
        ("gradient changes", "坡度变化"): Limit(
            "N_REMAINGRADIENTCHANGE",
            _profile(TrackPacket.GRADIENT_PROFILE, "gradients", "D_GRADIENT", "G_A"),
            2,
        ),
        ("speed changes", "速度变化"): Limit(
            "N_REMAINSPEEDCHANGE",
            _profile(TrackPacket.STATIC_SPEED_PROFILE, "speeds", "D_STATIC", "V_STATIC"),
            2,
        ),
        ("track conditions", "线路条件"): Limit("N_REMAINTRACKCONDITION", _conditions),
        ("mode profiles", "模式曲线"): Limit("N_REMAINMODEPROFILE", _modes),
        ("axle load profiles", "轴重限速曲线"): Limit("N_REMAINASP", _axle_loads),
    },
)
choice_type(
    "margin",
    {
        ("a danger point", "危险点"): lambda authority, length_m: authority.replace(D_DP=length_m),
        ("an overlap", "保护区段"): with_overlap,
    },
)


def _request(bench: Bench) -> Message:
    arrival = neighbour_of(bench).accepting.arrivals.get(transaction_of(bench))
    if arrival is None or arrival.request is None:
        raise Inconclusive("the neighbour has had no request for route information")
    return arrival.request


def _answer(bench: Bench, rewrite: Rewrite) -> None:
    neighbour = neighbour_of(bench)
    neighbour.may_lose_link = neighbour.accepting.manner.answers_requests = True
    rewrite_too(bench, rewrite)


def _answer_with(bench: Bench, limit: Limit, over: int) -> None:
    allowed = _request(bench).get(limit.name)
    if allowed is None:
        raise NotApplicable("the RBC's request sets no further limits")
    if not limit.uncounted < allowed + over <= LONGEST_LIST:
        raise NotApplicable(f"with {limit.name} {allowed}, no such route information can be written")
    _answer(bench, lambda packets, _: limit.fill(packets, allowed + over))


@when(
    "the neighbour answers with as many {limit:further_limit} as were allowed",
    "相邻RBC应答的{limit}数量恰为所允许的数量",
)
def answers_at_limit(bench: Bench, limit: Limit) -> None:
    """In the strictest reading of the limit. Not applicable if the request does not set it."""
    _answer_with(bench, limit, 0)


@when(
    "the neighbour answers with more {limit:further_limit} than were allowed",
    "相邻RBC应答的{limit}数量超过所允许的数量",
)
def answers_past_limit(bench: Bench, limit: Limit) -> None:
    """By one, in the most lenient reading of the limit. Not applicable if the request does not set it."""
    _answer_with(bench, limit, limit.uncounted + 1)


@when(
    "the neighbour answers with {margin:margin} beyond the distance that was allowed",
    "相邻RBC应答的{margin}超出所允许的距离",
)
def answers_with_margin(bench: Bench, margin: Callable[[Packet, int], Packet]) -> None:
    """Its end of authority lies within that distance."""
    doubt_m = round(max(-crossing(bench.scene).group_beyond_m, 0))
    past_m = _request(bench)["D_REMAINDISTANCE"] + PAST_THE_LIMIT_M + doubt_m
    if past_m > LONGEST_M:
        raise NotApplicable("the RBC asks for more than the neighbour can describe")
    _answer(
        bench,
        replacing(TrackPacket.MOVEMENT_AUTHORITY, lambda each: margin(each, past_m - each["L_ENDSECTION"])),
    )
