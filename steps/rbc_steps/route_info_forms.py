"""The neighbour's route information in other forms that the language allows, and with rarer content."""

from collections.abc import Callable
from itertools import accumulate, pairwise

from rbc_core.wire.radio import (
    NATIONAL_SPEED,
    NID_STM_CTCS2,
    NO_TIME_LIMIT,
    BetweenRbcs,
    Level,
    Message,
    Packet,
    Record,
    TrackPacket,
)
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import choice_type, then, when
from rbc_steps.authority import describe_held, end_of
from rbc_steps.kinds import action
from rbc_steps.moved import moved
from rbc_steps.neighbour import neighbour_of
from rbc_steps.roles import Point
from rbc_steps.roles.borders import crossing
from rbc_steps.survey import Survey
from rbc_stubs.train.track_data import read_authority

Rewrite = Callable[[list[Packet], Message], list[Packet]]

TENS_OF_METRES = 2
FIRST_SECTIONS_M = (500, 700)
DANGER_POINT_M, OVERLAP_M = 30, 60
FASTER_CATEGORY = {"NC_DIFF": 2, "V_DIFF": 80}
SECTION_TIMER = {"Q_SECTIONTIMER": 1, "T_SECTIONTIMER": 600, "D_SECTIONTIMERSTOPLOC": 0}
END_TIMER = {"Q_ENDTIMER": 1, "T_ENDTIMER": 600, "D_ENDTIMERSTARTLOC": 100}
_RUNNING_DISTANCES = {
    "links": "D_LINK",
    "gradients": "D_GRADIENT",
    "speeds": "D_STATIC",
    "conditions": "D_TRACKCOND",
    "modes": "D_MAMODE",
}


def rewrite_too(bench: Bench, rewrite: Rewrite) -> None:
    """After any rewriting that an earlier step has ordered."""
    accepting = neighbour_of(bench).accepting
    earlier = accepting.manner.rewrite
    accepting.manner.rewrite = lambda packets, request: rewrite(earlier(packets, request), request)
    accepting.refresh()


def replacing(nid: int, change: Callable[[Packet], Packet]) -> Rewrite:
    return lambda packets, _: [change(each) if each.nid == nid else each for each in packets]


def in_sections(authority: Packet, lengths_m: list[int]) -> Packet:
    """The end section has the rest."""
    rest_m = authority["L_ENDSECTION"] - sum(lengths_m)
    sections = [{"L_SECTION": each, "Q_SECTIONTIMER": 0} for each in lengths_m]
    return authority.replace(sections=sections, L_ENDSECTION=rest_m) if rest_m > 0 else authority


def with_overlap(authority: Packet, overlap_m: int) -> Packet:
    return authority.replace(
        Q_OVERLAP=1, D_STARTOL=0, T_OL=NO_TIME_LIMIT, D_OL=overlap_m, V_RELEASEOL=NATIONAL_SPEED
    )


def _tenths(record: Record) -> dict[str, int]:
    distances = (name for name in record.fields if name.startswith(("D_", "L_")))
    return {name: record[name] // 10 for name in distances if record.metres(name) is not None}


def _in_tens(packet: Packet) -> Packet:
    """Each place is rounded from the group, so that the errors of a list do not add up."""
    if "Q_SCALE" not in packet:
        return packet
    lists = {}
    for name in _RUNNING_DISTANCES.keys() & packet.fields.keys():
        entries, distance = packet.entries(name), _RUNNING_DISTANCES[name]
        places = [each // 10 for each in accumulate((entry[distance] for entry in entries), initial=0)]
        lists[name] = [
            entry.fields | _tenths(entry) | {distance: here - before}
            for entry, (before, here) in zip(entries, pairwise(places), strict=True)
        ]
    return packet.replace(Q_SCALE=TENS_OF_METRES, **_tenths(packet), **lists)


def _in_several_sections(packets: list[Packet], request: Message) -> list[Packet]:
    room = request.get("N_REMAINMASECTION", len(FIRST_SECTIONS_M) + 1) - 1
    return [in_sections(packets[0], [*FIRST_SECTIONS_M[: max(room, 0)]]), *packets[1:]]


def _with_margins(packets: list[Packet], request: Message) -> list[Packet]:
    authority, *rest = packets
    if authority["L_ENDSECTION"] + OVERLAP_M > request["D_REMAINDISTANCE"]:
        return packets
    return [with_overlap(authority.replace(D_DP=DANGER_POINT_M), OVERLAP_M), *rest]


def _with_categories(profile: Packet) -> Packet:
    *steps, end = profile.entries("speeds")
    return profile.replace(speeds=[*(each.fields | {"categories": [FASTER_CATEGORY]} for each in steps), end])


choice_type(
    "route_info_form",
    {
        ("in tens of metres", "以10 m为单位"): lambda packets, request: [*map(_in_tens, packets)],
        ("in several sections", "分为多个区段"): _in_several_sections,
        ("with a danger point and an overlap", "带有危险点和保护区段"): _with_margins,
        ("with higher speeds for another category of train", "带有其他列车类别的较高速度"): replacing(
            TrackPacket.STATIC_SPEED_PROFILE, _with_categories
        ),
    },
)


@action("the neighbour gives its route information {form:route_info_form}", "相邻RBC给出的授权相关信息{form}")
def gives_in_form(bench: Bench, form: Rewrite) -> None:
    """All that it sends from now on. It is valid."""
    rewrite_too(bench, form)


def from_group_m(bench: Bench, point: Point) -> int:
    border = crossing(bench.scene)
    return round(point.on(bench) - (bench.scene.track_ahead().offset_of(border.group.position) or 0))


@action(
    "the neighbour puts a timer on its track from {point:point} on", "相邻RBC对自{point}起的授权设置计时器"
)
def gives_timer(bench: Bench, point: Point) -> None:
    """That track is the end section of its authority. The RBC may take the message for invalid."""
    untimed_m = from_group_m(bench, point)

    def change(authority: Packet) -> Packet:
        split = in_sections(authority, [untimed_m])
        return split.replace(**SECTION_TIMER) if split.entries("sections") else split

    neighbour_of(bench).may_lose_link = True
    rewrite_too(bench, replacing(TrackPacket.MOVEMENT_AUTHORITY, change))


@action("the neighbour puts an end section timer on its authority", "相邻RBC对其授权设置末端区段计时器")
def gives_end_timer(bench: Bench) -> None:
    """All its track is that end section. The RBC may take the message for invalid."""
    neighbour_of(bench).may_lose_link = True
    rewrite_too(bench, replacing(TrackPacket.MOVEMENT_AUTHORITY, lambda each: each.replace(**END_TIMER)))


@then(
    "every movement authority of {train:train} beyond {point:point} has had a timer",
    "{train}越过{point}的行车许可均带有计时器",
)
def keeps_timer(bench: Bench, train: str, point: Point) -> None:
    """There need be no such authority."""
    bench.witness.await_answers()
    for received, reference in Survey(bench).messages(bench.actor(train)):
        authority = read_authority(received.message, reference)
        if authority and authority.end_m > point.on(bench) + ON_BOUNDARY_M:
            packet = reference.packets(received.message, TrackPacket.MOVEMENT_AUTHORITY)[0]
            sections = (*packet.entries("sections"), packet)
            if not (packet["Q_ENDTIMER"] or any(each["Q_SECTIONTIMER"] for each in sections)):
                expected = f"a timer in any authority beyond {point.described(bench)}"
                raise bench.witness.failure(expected, "one without", received)


@action("the neighbour's CTCS-3 ends at {point:point}", "相邻RBC的CTCS-3级区域止于{point}")
def gives_level_order(bench: Bench, point: Point) -> None:
    """Its route information has a level transition order, if it reaches so far and the request allows one."""
    at_m = from_group_m(bench, point)
    level = {"M_LEVELTR": Level.CTCS2, "NID_STM": NID_STM_CTCS2, "L_ACKLEVELTR": 450}

    def rewrite(packets: list[Packet], request: Message) -> list[Packet]:
        if packets[0]["L_ENDSECTION"] <= at_m or not request.get("Q_REMAINLEVELTRANSITION", 1):
            return packets
        common = {"Q_DIR": packets[0]["Q_DIR"], "Q_SCALE": 1}
        return [*packets, Packet(TrackPacket.LEVEL_TRANSITION, **common, D_LEVELTR=at_m, levels=[level])]

    rewrite_too(bench, rewrite)


@then(
    "{train:train} holds an order for CTCS-2 at {point:point}, or no authority beyond it",
    "{train}持有在{point}转为CTCS-2级的命令或行车许可不越过该处",
)
def holds_relayed_order(bench: Bench, train: str, point: Point) -> None:
    """Not applicable if the RBC's request has allowed the neighbour no such order."""
    actor, point_m = bench.actor(train), point.on(bench)
    bench.witness.await_answers()
    if not any(each.message.packet(TrackPacket.LEVEL_TRANSITION) for each in neighbour_of(bench).sent):
        raise NotApplicable("the RBC asks for no route information with a level transition")
    held, order = actor.unit.supervision.authority, actor.unit.level_order
    if held is None or end_of(actor, held) <= point_m + ON_BOUNDARY_M:
        return
    at_m = actor.origin_m + order.at_m if order and order.at_m is not None else None
    if at_m is None or abs(at_m - point_m) > max(bench.tolerance.distance_m, ON_BOUNDARY_M):
        seen = "no such order" if at_m is None else f"one at {bench.scene.describe(at_m)}"
        raise bench.witness.failure(
            f"an order for CTCS-2 at {point.described(bench)}",
            f"{seen}, and {describe_held(bench, actor)}",
            actor.train.reception.last_change,
        )


@when(
    "the neighbour sends its first route information again, unchanged", "相邻RBC原样重发其第一条授权相关信息"
)
def replays(bench: Bench) -> None:
    """Under its old time stamp, in a fresh frame of the safety layer."""
    neighbour = neighbour_of(bench)
    first = next(
        (each.message for each in neighbour.sent if each.message.nid == BetweenRbcs.ROUTE_INFO), None
    )
    if first is None:
        raise Inconclusive("the neighbour has sent no route information")
    neighbour.may_lose_link = True
    neighbour.send(first)


__getattr__ = moved(__name__, route_info_confirmation="CONFIRMED asks_to_shorten confirms_truly")
