"""What the neighbour's route information says, soundly or not."""

from collections.abc import Callable
from functools import partial

from rbc_core.wire.radio import (
    END_OF_GRADIENT_PROFILE,
    END_OF_SPEED_PROFILE,
    INFINITE_DISTANCE,
    BetweenRbcs,
    Message,
    Packet,
    Record,
    TrackPacket,
)
from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type
from rbc_steps.kinds import action
from rbc_steps.moved import moved
from rbc_steps.neighbour import neighbour_of
from rbc_steps.roles import Place, Point
from rbc_steps.roles.borders import crossing
from rbc_steps.route_info_forms import Rewrite, replacing
from rbc_stubs.neighbour.accepting import CREATED, EXTENDED, SAME, SHORTENED, Manner
from rbc_stubs.neighbour.description import KMH_PER_STEP, LONGEST_M, call_on_profile

SPARE_SPEED_CODE = 125
OVER_REACH_M = 100
SHORT_RESTRICTION_M = 100
MOST_RESTRICTIONS_ASKED = 10
TELLTALE_VALUES = ({"T_NVOVTRP": 47, "V_NVSHUNT": 7}, {"T_NVOVTRP": 53, "V_NVSHUNT": 6})
"""Harmless to a train in full supervision, and unlike any usual setting."""

Flaw = Callable[[Bench], None]


def manner_of(bench: Bench) -> Manner:
    return neighbour_of(bench).accepting.manner


def free_identities(bench: Bench) -> list[int]:
    """Outside the RBC's range, the nearest to it first."""
    first, last = bench.declaration.tsr_identities
    manner = manner_of(bench)
    free = [each for each in (*range(first - 1, -1, -1), *range(last + 1, 255)) if each not in manner.revoked]
    if not (free := [each for each in free if each not in manner.restrictions]):
        raise NotApplicable("the RBC's declared identities for restrictions leave none to the neighbour")
    return free


def _rewriting(rewrite: Rewrite) -> Flaw:
    return lambda bench: setattr(manner_of(bench), "rewrite", rewrite)


def _changing(nid: int, change: Callable[[Packet], Packet]) -> Flaw:
    return _rewriting(replacing(nid, change))


def _reaching(over_m: int) -> Flaw:
    """The RBC cannot know where the neighbour's sections end, so the last one is simply made longer."""

    def rewrite(bench: Bench, packets: list[Packet], request: Message) -> list[Packet]:
        if request["D_REMAINDISTANCE"] > LONGEST_M:
            return packets
        authority, gradients, speeds, *rest = packets
        # Too far in every reading, or else within the limit in every reading.
        beyond_m = round(crossing(bench.scene).group_beyond_m)
        doubt_m = max(-beyond_m, 0) if over_m else -max(beyond_m, 0)
        more_m = request["D_REMAINDISTANCE"] + over_m + doubt_m - authority["L_ENDSECTION"]

        def lengthened(profile: Packet, entries: str, distance: str) -> Packet:
            *steps, end = profile.entries(entries)
            longer = [*steps, Record(end.fields | {distance: end[distance] + more_m})]
            return profile.replace(**{entries: longer})

        return [
            authority.replace(L_ENDSECTION=authority["L_ENDSECTION"] + more_m),
            lengthened(gradients, "gradients", "D_GRADIENT"),
            lengthened(speeds, "speeds", "D_STATIC"),
            *rest,
        ]

    def apply(bench: Bench) -> None:
        if over_m and bench.declaration.max_authority_m > LONGEST_M:
            raise NotApplicable("the RBC's authorities are longer than the neighbour can describe")
        manner_of(bench).rewrite = partial(rewrite, bench)

    return apply


def _restricting(over: int) -> Flaw:
    def apply(bench: Bench) -> None:
        identities = free_identities(bench)
        if len(identities) < MOST_RESTRICTIONS_ASKED + over:
            raise NotApplicable(
                "the RBC's declared identities for restrictions leave too few to the neighbour"
            )

        def rewrite(packets: list[Packet], request: Message) -> list[Packet]:
            common = {"Q_DIR": packets[0]["Q_DIR"], "Q_SCALE": 1, "Q_FRONT": 0, "L_TSR": SHORT_RESTRICTION_M}
            return packets + [
                Packet(
                    TrackPacket.TSR, **common, NID_TSR=identity, D_TSR=count * SHORT_RESTRICTION_M, V_TSR=40
                )
                for count, identity in enumerate(identities[: request["N_REMAINTSR"] + over], start=1)
            ]

        manner_of(bench).rewrite = rewrite

    return apply


def _ending_at_once(entries: str, **end_mark: int) -> Callable[[Packet], Packet]:
    def change(profile: Packet) -> Packet:
        first = profile.entries(entries)[0]
        return profile.replace(**{entries: [first, Record(first.fields | end_mark)]})

    return change


def _beginning_late(profile: Packet) -> Packet:
    """Half way to its first change."""
    first, second, *rest = profile.entries("speeds")
    late_m = second["D_STATIC"] // 2
    moved = [first.fields | {"D_STATIC": late_m}, second.fields | {"D_STATIC": second["D_STATIC"] - late_m}]
    return profile.replace(speeds=[*moved, *rest])


def _with_spare_speed(profile: Packet) -> Packet:
    first, *rest = profile.entries("speeds")
    return profile.replace(speeds=[first.fields | {"V_STATIC": SPARE_SPEED_CODE}, *rest])


def _misnaming(name: str) -> Flaw:
    def alter(message: Message) -> Message:
        wrong = message.nid == BetweenRbcs.ROUTE_INFO
        return message.replace(**{name: message[name] ^ 0x1000}) if wrong else message

    return lambda bench: setattr(neighbour_of(bench).conduct, "alter", alter)


def _cut_short(bench: Bench) -> None:
    neighbour_of(bench).conduct.garble = lambda data: data[:-2] if data[0] == BetweenRbcs.ROUTE_INFO else data


choice_type(
    "route_info_trait",
    {
        ("reaches exactly as far as was requested", "长度恰为所请求的距离"): _reaching(0),
        ("reaches further than was requested", "长度超过所请求的距离"): _reaching(OVER_REACH_M),
        ("has exactly as many restrictions as were allowed", "临时限速数量恰为所允许的数量"): _restricting(0),
        ("has more restrictions than were allowed", "临时限速数量超过所允许的数量"): _restricting(1),
        ("has an undefined speed", "含有未定义的速度值"): _changing(
            TrackPacket.STATIC_SPEED_PROFILE, _with_spare_speed
        ),
        ("has a speed profile that ends at the border", "的速度曲线止于移交边界"): _changing(
            TrackPacket.STATIC_SPEED_PROFILE, _ending_at_once("speeds", V_STATIC=END_OF_SPEED_PROFILE)
        ),
        ("has a speed profile that begins beyond the border", "的速度曲线始于移交边界之后"): _changing(
            TrackPacket.STATIC_SPEED_PROFILE, _beginning_late
        ),
        ("has a gradient profile that ends at the border", "的坡度曲线止于移交边界"): _changing(
            TrackPacket.GRADIENT_PROFILE, _ending_at_once("gradients", G_A=END_OF_GRADIENT_PROFILE)
        ),
        ("is for the opposite direction", "的验证方向相反"): _rewriting(
            lambda packets, _: [each.replace(Q_DIR=1 - each["Q_DIR"]) for each in packets]
        ),
        ("is shorter than its length field says", "短于其长度字段"): _cut_short,
        ("names another train", "指明的是另一列车"): _misnaming("NID_ENGINE"),
        ("names another border", "指明的是另一移交点"): _misnaming("NID_BG"),
    },
)
choice_type(
    "change_flag",
    {
        ("unchanged", "未变化"): {"Q_RRIMACHANGE": SAME, "Q_TDCHANGE": 0},
        ("changed only in its track description", "仅轨道描述变化"): {"Q_RRIMACHANGE": SAME, "Q_TDCHANGE": 1},
        ("created", "新生成"): {"Q_RRIMACHANGE": CREATED},
        ("extended", "已延伸"): {"Q_RRIMACHANGE": EXTENDED},
        ("shortened", "已缩短"): {"Q_RRIMACHANGE": SHORTENED},
    },
)


@action("the neighbour's route information {flaw:route_info_trait}", "相邻RBC的授权相关信息{flaw}")
def route_info_trait(bench: Bench, flaw: Flaw) -> None:
    """All that it sends from now on. The safety layer still vouches for it."""
    neighbour_of(bench).may_lose_link = True
    flaw(bench)


@action(
    "the neighbour flags all route information as {flags:change_flag}", "相邻RBC将授权相关信息均标记为{flags}"
)
def flagged(bench: Bench, flags: dict[str, int]) -> None:
    """In Q_RRIMACHANGE and Q_TDCHANGE, whatever it holds."""
    manner_of(bench).flags = flags


@action("the neighbour gives no route information", "相邻RBC不提供授权相关信息")
def gives_none(bench: Bench) -> None:
    """It acknowledges the requests, and sends life signs."""
    manner_of(bench).answers_requests = False


@action("the neighbour repeats its route information", "相邻RBC重发授权相关信息")
def repeats(bench: Bench) -> None:
    """As the track now is."""
    accepting = neighbour_of(bench).accepting
    if not any(arrival.request for arrival in accepting.arrivals.values()):
        raise Inconclusive("the neighbour is in no handover for which it has had a request")
    for arrival in accepting.arrivals.values():
        accepting.repeat_route_info(arrival)


@action("the neighbour's line speed is {kmh:int} km/h", "相邻RBC的线路速度为{kmh} km/h")
def line_speed(bench: Bench, kmh: int) -> None:
    """Whatever the line data says, so that the RBC can know it only from the route information."""

    def capped(profile: Packet) -> Packet:
        *steps, end = profile.entries("speeds")
        slower = [each.fields | {"V_STATIC": min(each["V_STATIC"], kmh // KMH_PER_STEP)} for each in steps]
        return profile.replace(speeds=[*slower, end])

    _changing(TrackPacket.STATIC_SPEED_PROFILE, capped)(bench)
    neighbour_of(bench).accepting.refresh()


@action("the neighbour allows only call-on over {place:place}", "相邻RBC在{place}仅给出引导模式授权")
def gives_call_on(bench: Bench, place: Place) -> None:
    """In a mode profile, whatever the request allows."""
    piece = place.on(bench)
    _give_call_on(bench, (piece.from_m, round(piece.to_m - piece.from_m)))


@action(
    "the neighbour allows only call-on both over {first:place} and over {second:place}",
    "相邻RBC在{first}和{second}均仅给出引导模式授权",
)
def gives_call_on_twice(bench: Bench, first: Place, second: Place) -> None:
    """In one mode profile, whatever the request allows. Name the nearer first."""
    pieces = first.on(bench), second.on(bench)
    _give_call_on(bench, *((each.from_m, round(each.to_m - each.from_m)) for each in pieces))


@action("the neighbour allows only call-on from {point:point} on", "相邻RBC自{point}起仅给出引导模式授权")
def gives_endless_call_on(bench: Bench, point: Point) -> None:
    """In a mode profile of infinite length, whatever the request allows."""
    _give_call_on(bench, (point.on(bench), INFINITE_DISTANCE))


def _give_call_on(bench: Bench, *zones: tuple[float, int]) -> None:
    """Each is its start on the site, and its length."""
    border = crossing(bench.scene)
    group_m = bench.scene.track_ahead().offset_of(border.group.position) or border.at_m

    def rewrite(packets: list[Packet], request: Message) -> list[Packet]:
        starts_m = [group_m, *(from_m for from_m, _ in zones)]
        profiles = [
            call_on_profile(packets[0]["Q_DIR"], round(from_m - before_m), length_m)
            for before_m, (from_m, length_m) in zip(starts_m, zones, strict=False)
        ]
        return [*packets, profiles[0].replace(modes=[each.entries("modes")[0] for each in profiles])]

    route_info_trait(bench, _rewriting(rewrite))
    border.neighbour.accepting.refresh()


@action("the neighbour adopts new configuration parameters", "相邻RBC采用新的配置参数")
def new_parameters(bench: Bench) -> None:
    """Unlike those before, and unlike the RBC's own."""
    manner = manner_of(bench)
    manner.national_values = dict(TELLTALE_VALUES[manner.national_values == TELLTALE_VALUES[0]])
    neighbour_of(bench).accepting.refresh()


__getattr__ = moved(__name__, neighbour_restrictions="imposes imposes_clashing revokes clash_is_caught")
