"""Two reference RBCs hand an emulated train to each other."""

from dataclasses import replace

import pytest

from rbc_core.line import Direction, Position
from rbc_core.wire.radio import Mode, ToTrain
from tests.reference.pair import Pair
from tests.reference.rig import line

EASTWARDS, WESTWARDS = ("EAST-D", Direction.DOWN), ("EAST-U", Direction.UP)
BEFORE_M = 100


def end_m(train):
    return round(train.unit.supervision.authority.end_m)


def restrictions_kmh(train):
    return sorted(zone.value for zone in train.unit.supervision.track.restrictions.values())


@pytest.mark.parametrize("radios", [1, 2])
@pytest.mark.parametrize("way", [EASTWARDS, WESTWARDS], ids=["eastwards", "westwards"])
@pytest.mark.parametrize("types", ["AA", "AB", "BA", "BB"])
def test_the_train_changes_rbc_and_keeps_its_authority(types, way, radios):
    pair = Pair(*types)
    first, second = pair.sides(*way)
    train = pair.train(*way, BEFORE_M, radios)
    unit, given_m, earlier = train.unit, end_m(train), len(train.reception.changes)
    assert given_m > BEFORE_M + 10_000
    pair.run_to(train, BEFORE_M + 350)
    assert unit.mode is Mode.FS
    assert unit.supervising == second.area.identity
    assert (list(first.ctc.trains), list(second.ctc.trains)) == ([], [unit.engine])
    heard = [each.message.nid for each in unit.contact(second.area.identity).radio.inbox]
    assert {ToTrain.MOVEMENT_AUTHORITY, ToTrain.SHIFTED_MOVEMENT_AUTHORITY} & set(heard)
    assert all(held and held.end_m >= given_m - 1 for _, held in train.reception.changes[earlier:])
    assert not first.rbc.handing_over.by_border
    assert first.alarms == second.alarms == []


def pair_with_group_moved(beyond_m):
    border = line().borders["EAST-D"]
    group = line().balise_groups[border.group]
    moved = replace(group, position=Position("down", border.position.at_m + beyond_m))
    return Pair("B", "B", replace(line(), balise_groups={**line().balise_groups, group.id: moved})), border


@pytest.mark.parametrize("to_m", [100, 600])
def test_a_restriction_between_a_border_and_its_group_reaches_the_train(to_m):
    pair, border = pair_with_group_moved(150)
    train = pair.train(*EASTWARDS, BEFORE_M)
    pair.east.restrict("down", border.position.at_m + 20, border.position.at_m + to_m, 80)
    pair.runtime.run_for(2)
    (zone,) = train.unit.supervision.track.restrictions.values()
    assert zone.from_m <= BEFORE_M + 20
    assert zone.to_m >= BEFORE_M + to_m


@pytest.mark.parametrize("radios", [1, 2])
@pytest.mark.parametrize("beyond_m", [-60, 150])
def test_the_group_of_a_border_need_not_lie_on_it(beyond_m, radios):
    pair, border = pair_with_group_moved(beyond_m)
    train = pair.train(*EASTWARDS, BEFORE_M, radios)
    assert end_m(train) == BEFORE_M + 120_655 - border.position.at_m
    pair.run_to(train, BEFORE_M + 350)
    assert (train.unit.mode, train.unit.supervising) == (Mode.FS, pair.east.area.identity)
    assert end_m(train) == BEFORE_M + 120_655 - border.position.at_m


def test_a_train_may_stand_with_only_its_max_safe_front_past_the_border():
    pair = Pair("B", "B")
    train = pair.train(*EASTWARDS, BEFORE_M)
    train.driver.stop_at_m = BEFORE_M - 1
    pair.runtime.run_for(45)
    assert (train.unit.mode, train.unit.supervising) == (Mode.FS, pair.east.area.identity)
    pair.east.restrict("down", 106_000, 107_000, 80)
    pair.runtime.run_for(2)
    assert restrictions_kmh(train) == [80]
    pair.run_to(train, BEFORE_M + 350)
    assert (train.unit.mode, list(pair.centre.ctc.trains)) == (Mode.FS, [])
    assert end_m(train) > 10_000


def test_an_occupation_that_the_train_might_have_caused_is_not_its_own_once_it_has_reported():
    pair = Pair("B", "B")
    train = pair.train(*EASTWARDS, BEFORE_M, radios=1)
    train.driver.stop_at_m = BEFORE_M + 20
    pair.runtime.run_for(70)
    (first,) = line().segments_at(line().borders["EAST-D"].position, Direction.DOWN)
    pair.world.stray_occupations.add(line().successors(first)[0].circuits[0])
    pair.world.changed()
    pair.runtime.run_for(3)
    assert end_m(train) == BEFORE_M + first.length_m
    pair.run_to(train, BEFORE_M + 400)
    assert (train.unit.supervising, end_m(train)) == (pair.east.area.identity, BEFORE_M + first.length_m)


def test_each_hands_over_and_accepts_at_once():
    pair = Pair("B", "A")
    trains = [pair.train(*way, BEFORE_M) for way in (EASTWARDS, WESTWARDS)]
    trains[0].driver.stop_at_m = 5000
    pair.run_to(trains[1], BEFORE_M + 350)
    assert (list(pair.east.ctc.trains), list(pair.centre.ctc.trains)) == ([7], [8])


@pytest.mark.parametrize("types", ["AB", "BA"])
def test_restrictions_beyond_the_border_reach_the_train_and_leave_it(types):
    pair = Pair(*types)
    train = pair.train(*EASTWARDS, BEFORE_M)
    early, late = (
        pair.east.restrict("down", at_m, at_m + 500, kmh) for at_m, kmh in ((106_000, 80), (108_000, 120))
    )
    pair.runtime.run_for(2)
    zones = sorted(train.unit.supervision.track.restrictions.values())
    assert [(round(zone.from_m), zone.value) for zone in zones] == [(2105, 80), (4105, 120)]
    pair.east.tsrs.cancel(early)
    pair.runtime.run_for(2)
    assert restrictions_kmh(train) == [120]
    pair.run_to(train, BEFORE_M + 50)
    assert restrictions_kmh(train) == [120]
    pair.east.tsrs.cancel(late)
    pair.runtime.run_for(2)
    assert restrictions_kmh(train) == []


def test_a_neighbour_that_restarts_leaves_the_train_in_silence():
    pair = Pair("B", "B")
    train = pair.train(*EASTWARDS, BEFORE_M)
    pair.east.rbc.power_on()
    pair.runtime.run_for(8)
    heard = len(train.unit.radio.inbox)
    pair.runtime.run_for(20)
    assert len(train.unit.radio.inbox) == heard
    assert not pair.east.rbc.accepting.by_border
