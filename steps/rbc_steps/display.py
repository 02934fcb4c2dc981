"""What the maintenance unit displays, held against the bench's own state."""

from collections.abc import Callable
from dataclasses import dataclass

from rbc_core.line import Position, Span
from rbc_core.maintenance.analyser import CSM
from rbc_core.maintenance.view import Anomaly, ProductIdentity, RunState, TrainView, View
from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.ground.tsrs import MainLineExtent
from rbc_harness.bench.bench import Bench
from rbc_harness.devices.base import VIEW
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.authority import end_of
from rbc_steps.device import expect_shown
from rbc_steps.driver import reports_position
from rbc_steps.kinds import check
from rbc_steps.parties import Party
from rbc_steps.roles import Place

SPEED_STEP_KMH = 5

choice_type("in_service", {("in service", "正常运行"): True, ("not in service", "未运行"): False})
choice_type(
    "route_shown",
    {
        ("set", "已办理"): (RouteState.NORMAL,),
        ("set for call-on", "已办理引导"): (RouteState.CALL_ON,),
        ("not set", "未办理"): (RouteState.NOT_SET, RouteState.UNAVAILABLE),
    },
)


@dataclass
class Noted:
    bench: Bench
    identity: ProductIdentity | None = None
    anomalies: tuple[Anomaly, ...] | None = None


def _expect(bench: Bench, expected: str, fault: Callable[[View], str | None], extra_s: float = 0.0) -> None:
    expect_shown(bench, f"the display to show {expected}", lambda: fault(bench.rig.device.view()), extra_s)


@check("the RBC has an identity with a version", "RBC具有含版本信息的标识", VIEW)
def has_identity(bench: Bench) -> None:
    """It is more than the version alone, and the same as when it was last looked at."""
    noted, identity = bench.kept(Noted), bench.rig.device.view().identity
    seen = bench.maintenance.quote(f"'{identity.identifier}', version '{identity.version}'")
    if not identity.version.strip() or not identity.identifier.replace(identity.version, "").strip():
        raise bench.witness.failure("an identifier of this RBC, and its version", seen)
    if noted.identity not in (None, identity):
        raise bench.witness.failure("the same identity as before", seen)
    noted.identity = identity


@check("the display shows the RBC {running:in_service}", "维护单元显示RBC{running}", VIEW)
def shows_state(bench: Bench, running: bool) -> None:
    """Waiting for initialisation counts as not in service."""
    _expect(
        bench,
        f"the RBC {'in' if running else 'not in'} service",
        lambda view: None if (view.state is RunState.IN_SERVICE) == running else f"it {view.state}",
    )


@check("the display shows each ground link as it is", "维护单元显示的各地面接口通信状态与实际一致", VIEW)
def shows_links(bench: Bench) -> None:
    """A silent peer is out of touch once the declared time is up."""
    rig, declared = bench.rig, bench.declaration

    def fault(view: View) -> str | None:
        for peer in rig.ground_peers:
            if peer.name not in view.links:
                return f"nothing of {peer.name}"
            if view.links[peer.name] != (peer.link.up and not peer.conduct.silent):
                return f"{peer.name} as {'in' if view.links[peer.name] else 'out of'} touch, which it is not"
        return None

    timeouts_s = (declared.cbi_timeout_s, declared.tsrs_timeout_s, declared.ctc_timeout_s)
    _expect(bench, "the state of each link", fault, max(*timeouts_s, declared.neighbour_timeout_s))


@check("the display shows CSM as {connected:connected}", "维护单元显示CSM{connected}", VIEW)
def shows_csm(bench: Bench, connected: bool) -> None:
    """A silent CSM is out of touch once the declared time is up."""

    def fault(view: View) -> str | None:
        if CSM not in view.links:
            return "nothing of it"
        return None if view.links[CSM] == connected else f"it {'in' if view.links[CSM] else 'out of'} touch"

    _expect(bench, f"CSM {'in' if connected else 'out of'} touch", fault, bench.declaration.csm_timeout_s)


def _same_track(bench: Bench, shown: tuple[Span, ...], span: Span) -> bool:
    on_track = [each for each in shown if each.track == span.track]
    return bool(on_track) and all(
        abs(error_m) <= bench.tolerance.distance_m
        for error_m in (
            min(each.low_m for each in on_track) - span.low_m,
            max(each.high_m for each in on_track) - span.high_m,
        )
    )


@then(
    "the display shows every block section and station of the RBC's area",
    "维护单元显示RBC管辖范围内的全部闭塞分区和车站",
    VIEW,
)
def shows_layout(bench: Bench) -> None:
    """Each block section, and each track circuit of a station, where the line data has it."""
    line, rbc = bench.line, bench.rig.setup.rbc
    wanted: dict[tuple[str | None, str], tuple[Span, ...]] = {
        (None, block.id): (block.span,) for block in line.blocks.values() if block.rbc == rbc
    }
    wanted |= {
        (each.station, each.id): each.spans
        for each in line.circuits.values()
        if each.station and each.rbc == rbc
    }

    def fault(view: View) -> str | None:
        shown = {(each.station, each.id): each.spans for each in view.track}
        for (station, name), spans in wanted.items():
            what = f"track circuit {name} of {station}" if station else f"block section {name}"
            if (station, name) not in shown:
                return f"no {what}"
            if not all(
                any(_same_track(bench, (each,), span) for each in shown[station, name]) for span in spans
            ):
                return f"{what} in the wrong place"
        return None

    _expect(bench, f"the {len(wanted)} sections of the area", fault)


def _shown_train(bench: Bench, view: View, train: str) -> TrainView | None:
    engine = bench.actor(train).unit.engine
    return next((each for each in view.trains if each.engine == engine), None)


def _misplaced(bench: Bench, shown: Position | None, from_m: float, to_m: float) -> str | None:
    """Where it is shown, unless that is between these two distances on the site."""
    if shown is None:
        return "nowhere"
    at_m, margin_m = bench.scene.track_ahead().offset_of(shown), bench.tolerance.distance_m
    if at_m is not None and from_m - margin_m <= at_m <= to_m + margin_m:
        return None
    where = bench.scene.describe(at_m) if at_m is not None else f"{shown.at_m:.0f} m on track {shown.track}"
    return f"at {where}, not at {bench.scene.describe(to_m)}"


@check("the display shows {train:train} as it is", "维护单元显示的{train}信息与实际一致", VIEW)
def shows_train(bench: Bench, train: str) -> None:
    """It reports first. Its running number, level, mode, speed and front must be those reported since."""
    actor = bench.actor(train)
    unit = actor.unit
    reports_position(bench, train)
    first_m, speeds_kmh = actor.origin_m + unit.odometry.front_m, [unit.body.speed_mps * 3.6]

    def fault(view: View) -> str | None:
        speeds_kmh.append(unit.body.speed_mps * 3.6)
        if (shown := _shown_train(bench, view, train)) is None:
            return "no such train"
        for name, given_value, true_value in (
            ("running number", shown.running_number, unit.data.running_number),
            ("level code", shown.level, int(unit.level)),
            ("mode code", shown.mode, int(unit.mode)),
        ):
            if given_value != true_value:
                return f"{name} {given_value}, not {true_value}"
        slowest, fastest = min(speeds_kmh) - SPEED_STEP_KMH, max(speeds_kmh) + SPEED_STEP_KMH
        if shown.speed_kmh is None or not slowest <= shown.speed_kmh <= fastest:
            return f"speed {shown.speed_kmh}, not {speeds_kmh[-1]:.0f} km/h"
        wrong = _misplaced(bench, shown.front, first_m, actor.origin_m + unit.odometry.front_m)
        return wrong and f"its front {wrong}"

    _expect(bench, f"{train} as it reported itself", fault)


@then("the display no longer shows {train:train}", "维护单元不再显示{train}", VIEW)
def shows_no_train(bench: Bench, train: str) -> None:
    """Among the trains in the RBC's care."""
    _expect(
        bench, f"{train} no more", lambda view: "it still there" if _shown_train(bench, view, train) else None
    )


@check(
    "the display shows the movement authority that {train:train} holds",
    "维护单元显示{train}持有的行车许可",
    VIEW,
)
def shows_authority(bench: Bench, train: str) -> None:
    """It ends in the same place."""
    actor = bench.actor(train)

    def fault(view: View) -> str | None:
        held, shown = actor.unit.supervision.authority, _shown_train(bench, view, train)
        if held is None:
            raise Inconclusive(f"{train} holds no authority")
        end_m = end_of(actor, held)
        wrong = _misplaced(bench, shown.authority_end if shown else None, end_m, end_m)
        return wrong and f"it ending {wrong}"

    _expect(bench, f"the authority of {train}", fault)


@check("the display shows {place:place} as {states:route_shown}", "维护单元显示{place}{states}", VIEW)
def shows_route(bench: Bench, place: Place, states: tuple[RouteState, ...]) -> None:
    """A route that it leaves out is not set."""
    route = place.route(bench).id

    def fault(view: View) -> str | None:
        state = view.routes.get(route, RouteState.NOT_SET)
        return None if state in states else f"it {state.value}"

    _expect(bench, f"route {route} {states[0].value}", fault)


@check(
    "the display shows just the speed restrictions in force", "维护单元显示的临时限速与实际生效的一致", VIEW
)
def shows_restrictions(bench: Bench) -> None:
    """Those of the TSRS, each with its speed and, on a main track, its extent."""
    tsrs = bench.rig.tsrs

    def fault(view: View) -> str | None:
        shown = {each.number: each for each in view.restrictions}
        if shown.keys() != set(tsrs.in_force):
            return f"restrictions {sorted(shown)}, not {sorted(tsrs.in_force)}"
        for number, each in shown.items():
            ordered = tsrs.orders[number].restriction
            if each.speed_kmh != ordered.speed_kmh:
                return f"restriction {number} at {each.speed_kmh} km/h, not {ordered.speed_kmh}"
            if isinstance(extent := ordered.extent, MainLineExtent):
                start, end = (
                    bench.line.position_of(extent.line_number, at) for at in (extent.start, extent.end)
                )
                if (
                    start
                    and end
                    and not _same_track(bench, each.spans, Span(start.track, start.at_m, end.at_m))
                ):
                    return f"restriction {number} in the wrong place"
        return None

    _expect(bench, "the restrictions in force", fault)


@given("the anomalies on the display are noted", "记下维护单元当前显示的异常情况", VIEW)
def note_anomalies(bench: Bench) -> None:
    """They do not count as new."""
    bench.kept(Noted).anomalies = bench.rig.device.view().anomalies


def _new_anomaly(bench: Bench, view: View, party: Party) -> Anomaly | None:
    earlier, source = bench.kept(Noted).anomalies, str(party.id(bench))
    if earlier is None:
        raise Inconclusive("no earlier step has noted the anomalies on the display")
    return next((each for each in view.anomalies if each.source == source and each not in earlier), None)


@then("the display shows a new anomaly about {party:party}", "维护单元显示有关{party}的新异常", VIEW)
def shows_anomaly(bench: Bench, party: Party) -> None:
    """In whatever words."""
    _expect(
        bench,
        f"an anomaly about {party.name}",
        lambda view: None if _new_anomaly(bench, view, party) else "none",
    )


@then("the display shows no new anomaly about {party:party}", "维护单元未显示有关{party}的新异常", VIEW)
def shows_no_anomaly(bench: Bench, party: Party) -> None:
    """After the reaction time."""
    bench.witness.await_answers()
    if anomaly := _new_anomaly(bench, bench.rig.device.view(), party):
        raise bench.witness.failure(f"no anomaly about {party.name}", bench.maintenance.quote(anomaly.text))
