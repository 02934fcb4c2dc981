"""How much of the neighbour's route information reaches the train."""

from rbc_core.wire.radio import (
    BetweenRbcs,
    Message,
    Packet,
    TrackPacket,
)
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import then
from rbc_steps.authority import end_of, require_of_every_authority
from rbc_steps.messages import expect_message
from rbc_steps.roles import Kind, Place
from rbc_steps.roles.borders import crossing
from rbc_steps.survey import Survey, widened
from rbc_stubs.neighbour.route_info import RouteInfo
from rbc_stubs.train.odometry import BOTH_DIRECTIONS
from rbc_stubs.train.track_data import CALL_ON_PROFILE, Authority, Reference, covers

SAMPLE_EVERY_M = 50


def _latest_route_info(bench: Bench) -> tuple[RouteInfo, float]:
    """With the place on the site from which it measures."""
    border, scene = crossing(bench.scene), bench.scene
    for sent in reversed(border.neighbour.sent):
        if sent.message.nid == BetweenRbcs.ROUTE_INFO:
            origin_m = scene.track_ahead().offset_of(border.group.position) or border.at_m
            return RouteInfo.read(sent.message, border.group, scene.site.direction), origin_m
    raise Inconclusive("the neighbour has sent no route information")


@then("{train:train} receives the neighbour's configuration parameters", "{train}收到相邻RBC的配置参数")
def receives_parameters(bench: Bench, train: str) -> None:
    """With the regions, speeds, times and reactions of its latest route information, for the train's way."""

    def content(packet: Packet) -> dict[str, object]:
        placing = ("Q_DIR", "Q_SCALE", "D_VALIDNV")
        return {
            name: packet.metres(name) if name.startswith("D_") else value
            for name, value in packet.fields.items()
            if name not in (*placing, "regions")
        }

    def regions(packet: Packet) -> set[int]:
        return {each["NID_C"] for each in packet.entries("regions")}

    survey = Survey(bench)
    (given,) = _latest_route_info(bench)[0].packets(TrackPacket.NATIONAL_VALUES)

    def matches(message: Message, actor: object) -> bool:
        fix = survey.fix(message["NID_LRBG"])
        packets = [
            each
            for each in message.all_packets(TrackPacket.NATIONAL_VALUES)
            if each["Q_DIR"] == BOTH_DIRECTIONS or (fix and each["Q_DIR"] == fix.facing)
        ]
        return any(content(each) == content(given) and regions(each) >= regions(given) for each in packets)

    expect_message(bench, train, Kind("the neighbour's configuration parameters for its direction", matches))


@then("those parameters take effect where the neighbour's do", "该配置参数的生效位置与相邻RBC所给一致")
def parameters_begin_there(bench: Bench) -> None:
    """Those that the step before found, by their own LRBG. For the border's group, the border will do."""
    found, (info, origin_m) = bench.witness.latest_match, _latest_route_info(bench)
    passed_on = found.message.packet(TrackPacket.NATIONAL_VALUES) if found else None
    fix = Survey(bench).fix(found.message["NID_LRBG"]) if found and passed_on else None
    if not (found and passed_on and fix):
        raise Inconclusive("the step before found no configuration parameters with a place")
    at_m = Reference.of(found.message, fix).origin_m + passed_on.metres("D_VALIDNV")
    from_group_m = info.packets(TrackPacket.NATIONAL_VALUES)[0].metres("D_VALIDNV")
    places_m = (origin_m + from_group_m, *([] if from_group_m else [crossing(bench.scene).at_m]))
    if all(abs(at_m - each) > max(bench.tolerance.distance_m, ON_BOUNDARY_M) for each in places_m):
        expected = f"configuration parameters valid from {bench.scene.describe(places_m[0])}"
        raise bench.witness.failure(expected, f"from {bench.scene.describe(at_m)}", found)


@then(
    "beyond the border, {train:train} holds the speeds and gradients that the neighbour gave",
    "{train}持有的移交边界之后的速度和坡度与相邻RBC所给一致",
)
def holds_profiles(bench: Bench, train: str) -> None:
    """Within its authority. The RBC may round or merge steps on the safe side."""
    actor, (info, origin_m) = bench.actor(train), _latest_route_info(bench)
    bench.witness.await_answers()
    authority, track = actor.unit.supervision.authority, actor.unit.supervision.track
    start_m = max(crossing(bench.scene).at_m, origin_m)
    if authority is None or end_of(actor, authority) <= start_m + ON_BOUNDARY_M:
        raise Inconclusive(f"the authority of {train} does not pass the border")
    slack_m = max(bench.tolerance.distance_m, ON_BOUNDARY_M)
    for unit, held, given in (
        ("km/h", track.speeds, info.track.speeds),
        ("per mille", track.gradients, info.track.gradients),
    ):
        for at_m in range(round(start_m + slack_m) + 1, int(end_of(actor, authority)), SAMPLE_EVERY_M):
            near = [
                each.value
                for each in given
                if each.from_m - slack_m <= at_m - origin_m <= each.to_m + slack_m
            ]
            ours = [each.value for each in held if each.from_m <= at_m - actor.origin_m < each.to_m]
            if not (near and ours and ours[0] <= max(near)):
                raise bench.witness.failure(
                    f"at most {max(near):g} {unit} at {bench.scene.describe(at_m)}"
                    if near
                    else "no authority",
                    f"{ours[0]:g} {unit}" if ours else "no profile there",
                    actor.train.reception.last_change,
                )


@then(
    "every movement authority of {train:train} has been call-on over {place:place}, or has ended before it",
    "{train}的每个行车许可在{place}均为引导模式或终止于其前",
)
def keeps_call_on(bench: Bench, train: str, place: Place) -> None:
    """All that it has received by the end of the reaction time."""
    actor, piece = bench.actor(train), place.on(bench)
    slack_m = max(bench.tolerance.distance_m, ON_BOUNDARY_M)
    from_m, to_m = piece.from_m - actor.origin_m, piece.to_m - actor.origin_m

    def fits(authority: Authority) -> bool:
        zones = [widened(zone, slack_m) for zone in authority.modes if zone.value == CALL_ON_PROFILE]
        return authority.end_m <= from_m + ON_BOUNDARY_M or covers(zones, from_m, min(to_m, authority.end_m))

    require_of_every_authority(bench, train, f"to be call-on over {piece.name}, or to end before it", fits)
