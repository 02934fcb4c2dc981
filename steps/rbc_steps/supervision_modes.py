"""Which parts of an authority are full supervision and which call-on, and track-ahead-free requests."""

from rbc_core.wire.radio import Message
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M, Actor
from rbc_harness.vocabulary import then
from rbc_steps.authority import describe, end_of, expect_kept, reaches, require_of_every_authority
from rbc_steps.kinds import check
from rbc_steps.roles import Duration, Place, Point
from rbc_stubs.recording import Received
from rbc_stubs.train.track_data import CALL_ON_PROFILE, Authority, covers


def _is_call_on(actor: Actor, authority: Authority, from_m: float, to_m: float) -> bool:
    zones = [zone for zone in authority.modes if zone.value == CALL_ON_PROFILE]
    return from_m < to_m and covers(zones, from_m - actor.origin_m, to_m - actor.origin_m)


def _is_full_supervision_from(actor: Actor, authority: Authority, from_m: float) -> bool:
    return all(
        actor.origin_m + zone.to_m <= from_m or zone.from_m >= authority.end_m for zone in authority.modes
    )


def _max_front_m(actor: Actor) -> float:
    return actor.origin_m + actor.unit.odometry.max_front_m


@check(
    "{train:train} holds a full-supervision movement authority reaching {point:point}",
    "{train}持有至少到达{point}的完全监控模式行车许可",
)
def holds_full_supervision(bench: Bench, train: str, point: Point) -> None:
    """No part of it ahead of the train is in another mode."""
    actor, point_m = bench.actor(train), point.on(bench)
    expect_kept(
        bench,
        train,
        f"a full-supervision authority reaching {point.described(bench)}",
        lambda held: (
            reaches(bench, actor, held, point_m) and _is_full_supervision_from(actor, held, actor.front_m)
        ),
    )


@check(
    "{train:train} holds a call-on movement authority over {place:place}",
    "{train}持有覆盖{place}的引导模式行车许可",
)
def holds_call_on(bench: Bench, train: str, place: Place) -> None:
    """And no authority before it gave full supervision over any of that place."""
    actor, piece, slack_m = (
        bench.actor(train),
        place.on(bench),
        max(bench.tolerance.distance_m, ON_BOUNDARY_M),
    )

    def is_call_on_within(authority: Authority) -> bool:
        from_m = max(piece.from_m + ON_BOUNDARY_M, _max_front_m(actor))
        to_m = min(piece.to_m, end_of(actor, authority)) - slack_m
        return to_m <= from_m or _is_call_on(actor, authority, from_m, to_m)

    expected = f"a call-on authority over {piece.name}"
    expect_kept(
        bench,
        train,
        expected,
        lambda held: reaches(bench, actor, held, piece.to_m) and is_call_on_within(held),
    )
    require_of_every_authority(bench, train, f"to be in call-on mode over {piece.name}", is_call_on_within)


@check(
    "{train:train} holds a movement authority that is call-on up to {point:point} "
    "and full supervision beyond",
    "{train}持有至{point}为引导模式、其余为完全监控模式的行车许可",
)
def holds_call_on_then_full(bench: Bench, train: str, point: Point) -> None:
    """Call-on from the train's front, and the authority does go beyond the point."""
    actor, point_m, slack_m = (
        bench.actor(train),
        point.on(bench),
        max(bench.tolerance.distance_m, ON_BOUNDARY_M),
    )
    expect_kept(
        bench,
        train,
        f"an authority that is call-on up to {point.described(bench)}, then full supervision",
        lambda held: (
            end_of(actor, held) > point_m + slack_m
            and _is_call_on(actor, held, _max_front_m(actor), point_m - slack_m)
            and _is_full_supervision_from(actor, held, point_m + slack_m)
        ),
    )


@then(
    "{train:train} is not given full supervision for {duration:duration}",
    "{train}在{duration}内未获得完全监控模式行车许可",
)
def not_given_full_supervision(bench: Bench, train: str, duration: Duration) -> None:
    """No authority leaves the place where its front stands without a call-on profile."""
    actor = bench.actor(train)
    front_m = _max_front_m(actor)
    bench.witness.forbid(
        f"no full-supervision authority for {train}",
        bench.witness.first(
            actor.train.reception.authorities,
            lambda offer: (
                end_of(actor, offer.message) > front_m + ON_BOUNDARY_M
                and not _is_call_on(actor, offer.message, front_m, front_m + ON_BOUNDARY_M)
            ),
        ),
        lambda offer: f"one {describe(bench, actor, offer.message)}",
        duration(bench.declaration),
    )


@then(
    "every movement authority of {train:train} has been full supervision or call-on",
    "{train}的每个行车许可均为完全监控模式或引导模式",
)
def only_two_modes(bench: Bench, train: str) -> None:
    """All that it has received in the scenario; there must be at least one."""
    require_of_every_authority(
        bench,
        train,
        "to be full supervision or call-on",
        lambda authority: all(zone.value == CALL_ON_PROFILE for zone in authority.modes),
    )


@check(
    "{train:train} holds a track-ahead-free request for the section that it is in",
    "{train}持有针对其所在区段的TAF请求",
)
def holds_request(bench: Bench, train: str) -> None:
    """Whenever it came. It must show to the driver here, or further on in this section."""
    actor, site = bench.actor(train), bench.scene.site
    unit, reception = actor.unit, actor.train.reception
    end_m = site.boundaries_m[site.index_at(actor.front_m) + 1] - actor.origin_m

    def find() -> Received[Message] | None:
        window = unit.track_free_window
        shows = window and window[0] < end_m and unit.odometry.front_m <= window[1]
        return reception.track_free_request if shows else None

    bench.witness.expect(
        f"a track-ahead-free request for {train} at {bench.scene.describe(actor.front_m)}",
        find,
        lambda: "one for another place" if unit.track_free_window else "no such request",
    )


@then(
    "the driver of {train:train} is not asked whether the track ahead is free for {duration:duration}",
    "{train}的司机在{duration}内未被询问前方轨道是否空闲",
)
def not_asked(bench: Bench, train: str, duration: Duration) -> None:
    """A request that would show only further on does not count."""
    actor = bench.actor(train)
    unit = actor.unit

    def find() -> Received[Message] | None:
        return actor.train.reception.track_free_request if unit.is_asked_if_track_is_free else None

    bench.witness.forbid(
        f"no track-ahead-free request that the driver of {train} could confirm",
        find,
        lambda _: f"one, with the train at {bench.scene.describe(actor.front_m)}",
        duration(bench.declaration),
    )
