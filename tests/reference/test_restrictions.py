from dataclasses import replace

from rbc_core.wire.ground.tsrs import Restriction, SidingExtent, TsrAction, TsrResult, TsrStage
from tests.reference.behaviours import behaviour


def extents(train):
    message = train.carrying(65)[-1]
    return [
        tuple(train.metres(message, tsr["D_TSR"] + more) for more in (0, tsr["L_TSR"]))
        for tsr in message.all_packets(65)
    ]


@behaviour("tsr-without-ack", "tsr-revocation-without-ack")
def test_a_tsr_is_ordered_and_revoked(rig):
    train, tsr = rig.train().start(), rig.restriction(1, 35_000, 52_000)
    rig.command(tsr)
    assert extents(train) == [(35_000, 50_940)]
    rig.command(tsr, TsrAction.CANCEL)
    (order,), (revocation,) = train.carrying(65), train.carrying(66)
    assert order.packet(65)["NID_TSR"] == revocation.packet(66)["NID_TSR"]
    assert order["M_ACK"] == revocation["M_ACK"] == 1


@behaviour()
def test_commands_are_checked(rig):
    tsr = rig.restriction(1, 35_000, 36_000)
    assert rig.command(tsr, stages=[TsrStage.EXECUTE]) is TsrResult.NOT_VERIFIED
    assert rig.command(replace(tsr, speed_kmh=0)) is TsrResult.BAD_SPEED
    no_such_station, other_region = SidingExtent(842, 63, 1), SidingExtent(841, 5, 1)
    assert rig.command(replace(tsr, extent=no_such_station)) is TsrResult.BAD_LOCATION
    assert rig.command(replace(tsr, extent=other_region)) is TsrResult.BAD_LOCATION
    assert rig.command(tsr) is rig.command(tsr, stages=[TsrStage.EXECUTE]) is TsrResult.DONE
    assert rig.command(replace(tsr, speed_kmh=45)) is TsrResult.CONFLICT


@behaviour()
def test_one_beyond_a_shortened_authority_is_revoked_and_given_again(rig):
    rig.command(rig.restriction(1, 40_000, 41_000))
    train = rig.train().start()
    rig.occupy("QY-D05")
    assert train.received[-1].packet(66)
    rig.free("QY-D05")
    assert train.received[-1].packet(65)


@behaviour()
def test_one_under_the_train_behind_its_lrbg_shifts_the_reference(rig):
    train = rig.train(32_600).start()
    rig.command(rig.restriction(1, 32_000, 32_500))
    assert train.authority.nid == 33
    assert extents(train) == [(32_390, 32_500)]
    train.move(33_000)
    assert not train.carrying(66)


@behaviour()
def test_a_siding_zone_covers_the_whole_route(rig):
    rig.set_route("YT-X-X3")
    rig.command(Restriction(1, 45, SidingExtent(842, 5, 1)))
    rig.run()
    train = rig.train(53_000).start()
    assert extents(train) == [(54_615, train.end_m)]


@behaviour()
def test_an_eleventh_tsr_shortens_the_authority(rig):
    train = rig.train().start()
    for number in range(11):
        rig.command(rig.restriction(number, 33_000 + 1000 * number, 33_100 + 1000 * number))
    assert train.end_m == 42_045
    assert len(train.authority.all_packets(65)) == 10
