"""What the handing-over RBC tells the neighbour of a train, and the train of the neighbour."""

from rbc_core.wire.radio import (
    INFINITE_DISTANCE,
    STORED_PHONE_NUMBER,
    Mode,
    TrackPacket,
    TrainPacket,
    decode_phone_number,
    encode_phone_number,
    join_lrbg,
)
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M
from rbc_harness.verdicts import NotApplicable
from rbc_harness.vocabulary import given, then
from rbc_steps.neighbour import (
    PRE_ANNOUNCEMENT,
    REQUEST,
    latest_to_neighbour,
    neighbour_of,
)
from rbc_steps.roles.borders import crossing
from rbc_stubs.recording import Received
from rbc_stubs.train.orders import END_SESSION, session_orders

TYPE_B_MOST_RESTRICTIONS = 10


@then("it gives the mode and the data of the train", "其中包含列车的模式和列车数据")
def describes_train(bench: Bench) -> None:
    """The pre-announcement that the step before found. No other neighbour has had one."""
    received, unit = latest_to_neighbour(bench, PRE_ANNOUNCEMENT), bench.actor().unit
    told, own = received.message.packet(TrainPacket.TRAIN_DATA), unit.data.packet()
    if received.message["M_MODE"] != Mode.FS:
        raise bench.witness.failure("mode FS", f"mode {Mode(received.message['M_MODE']).name}", received)
    for name, value in own.fields.items():
        if told is None or told.fields.get(name) != value:
            seen = f"{name} {told.fields.get(name)}" if told else "no train data"
            raise bench.witness.failure(f"the train's {name} {value}", seen, received)
    for other in bench.rig.neighbours.values():
        for stray in () if other is neighbour_of(bench) else other.inbox:
            if stray.message.nid in PRE_ANNOUNCEMENT.numbers:
                raise bench.witness.failure(f"no pre-announcement to {other.name}", "one", stray)


@then("it leaves room for what the authority holds up to the border", "其为移交边界之前的行车许可留有余量")
def request_leaves_room(bench: Bench) -> None:
    """The request that the step before found: its distance and its restrictions, added to the RBC's own."""
    received, declared = latest_to_neighbour(bench, REQUEST), bench.declaration
    actor, request = bench.actor(), received.message
    to_border_m = crossing(bench.scene).at_m - actor.front_m
    slack_m = actor.unit.odometry.doubt_m * 2 + bench.tolerance.distance_m
    room_m = max(declared.max_authority_m - to_border_m + slack_m, 0)
    if min(room_m, INFINITE_DISTANCE) < request["D_REMAINDISTANCE"]:
        raise bench.witness.failure(
            f"at most {room_m:.0f} m: the declared {declared.max_authority_m} m less the way to the border",
            f"D_REMAINDISTANCE {request['D_REMAINDISTANCE']}",
            received,
        )
    most = declared.max_tsrs_in_authority if declared.type == "A" else TYPE_B_MOST_RESTRICTIONS
    own = len(bench.rig.tsrs.in_force)
    if request["N_REMAINTSR"] > most - own:
        expected = f"at most {most - own} restrictions: the limit of {most} less the RBC's own"
        raise bench.witness.failure(expected, f"N_REMAINTSR {request['N_REMAINTSR']}", received)


@then(
    "any transition order to {train:train} has named the neighbour and the border",
    "发给{train}的移交执行命令均指明相邻RBC和移交边界",
)
def orders_are_right(bench: Bench, train: str) -> None:
    """By identity, telephone number and place. One that names the RBC itself only withdraws another."""
    actor, border = bench.actor(train), crossing(bench.scene)
    area, scene = border.neighbour.area, bench.scene
    places_m = (border.at_m, scene.track_ahead().offset_of(border.group.position) or border.at_m)
    for order in actor.train.reception.handover_orders:
        at_m = actor.origin_m + order.message.border_m
        is_withdrawal = order.message.rbc == border.neighbour.device.identity
        if not is_withdrawal and all(
            abs(at_m - each) > max(bench.tolerance.distance_m, ON_BOUNDARY_M) for each in places_m
        ):
            expected = f"a transition at the border, {scene.describe(border.at_m)}"
            raise bench.witness.failure(expected, f"one at {scene.describe(at_m)}", order)
    for received in actor.unit.radio.inbox:
        for packet in received.message.all_packets(TrackPacket.RBC_TRANSITION):
            rbc, phone = join_lrbg(packet["NID_C"], packet["NID_RBC"]), packet["NID_RADIO"]
            if rbc == border.neighbour.device.identity:
                continue
            if rbc != area.identity or phone not in (encode_phone_number(area.phone), STORED_PHONE_NUMBER):
                raise bench.witness.failure(
                    f"a transition to {area.id} (RBC {area.identity}, number {area.phone})",
                    f"one to RBC {rbc}, number {decode_phone_number(phone)}",
                    received,
                )


@given("{train:train} has accepted a transition order from the RBC", "{train}已接受RBC的移交执行命令")
def has_order(bench: Bench, train: str) -> None:
    """Not applicable to an RBC that leaves the order to the balises."""
    if not bench.actor(train).train.reception.handover_orders:
        raise NotApplicable("the RBC sends no transition order")


@then("the transition order of {train:train} is withdrawn", "{train}的移交执行命令被取消")
def order_withdrawn(bench: Bench, train: str) -> None:
    """By an order that names the RBC itself, or ends the session with the neighbour. A stop may go first."""
    actor, neighbour = bench.actor(train), neighbour_of(bench)
    device, witness = neighbour.device.identity, bench.witness
    replaced = witness.first(actor.train.reception.handover_orders, lambda each: each.message.rbc == device)
    ended = witness.first(
        actor.unit.radio.inbox,
        lambda each: neighbour.area.identity in session_orders(each.message, END_SESSION, device),
    )

    def find() -> Received[object] | None:
        return replaced() or ended()

    witness.expect(
        f"the withdrawal of the transition order of {train}", find, lambda: "none", bench.rig.patience_s
    )
