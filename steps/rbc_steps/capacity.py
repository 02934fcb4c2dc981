"""Filling the RBC with other trains, up to its declared limits."""

from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_steps.kinds import action
from rbc_stubs.train.onboard import OnBoardUnit
from rbc_stubs.train.session import Stage

CALLS_AT_ONCE = 5
ANSWERS_TO_REGISTER = 5
CROWD = "other train"


def _crowd(bench: Bench) -> list[OnBoardUnit]:
    return [
        train.unit for train in bench.rig.trains if train.unit.name.startswith(CROWD) and train.unit.radio.up
    ]


def _fill_to(bench: Bench, total: int, goal: Stage) -> None:
    rig = bench.rig
    wanted = total - sum(train.unit.radio.up for train in rig.trains)
    if total < 0 or total > bench.declaration.max_connections:
        raise NotApplicable(f"the declared limits do not allow {total} trains to be connected")
    taken = {train.unit.engine for train in rig.trains}
    engines = [engine for engine in rig.setup.file.radio.engines if engine not in taken][: max(wanted, 0)]
    if len(engines) < wanted:
        raise Inconclusive(f"the bench file lists too few engines: this needs {len(taken) + wanted}")
    for start in range(0, len(engines), CALLS_AT_ONCE):
        if not _bring_in(bench, engines[start : start + CALLS_AT_ONCE], goal):
            served = sum(train.unit.session.stage >= goal for train in rig.trains)
            raise bench.witness.failure(f"the RBC to take {total} trains", f"it stopped at {served}")


def _bring_in(bench: Bench, engines: list[int], goal: Stage) -> bool:
    trains = [bench.rig.add_train_off_track(f"{CROWD} {engine}", engine, bench.rng) for engine in engines]
    for train in trains:
        if goal is Stage.IN_SESSION:
            train.reports_from = goal  # or the RBC would release it for its silence
        train.unit.session.go_to(goal)
    return bench.rig.wait(
        lambda: all(train.unit.session.stage >= goal for train in trains), ANSWERS_TO_REGISTER
    )


def require_whole_crowd(bench: Bench, until_s: float) -> None:
    """A train that the RBC had let go by then left room for another."""
    for unit in (train.unit for train in bench.rig.trains if train.unit.name.startswith(CROWD)):
        if any(call.ended and call.ended.at_s < until_s for call in unit.radio.calls):
            raise Inconclusive(f"the RBC had released {unit.name}, so it was no longer full")


@action("other trains take all connections but {spare:int}", "其他列车占用安全连接直至仅剩{spare}个")
def others_connect(bench: Bench, spare: int) -> None:
    """Up to the declared maximum. They do not know their position, and register as far as there is room."""
    total = bench.declaration.max_connections - spare
    _fill_to(bench, min(total, bench.declaration.max_trains - spare), Stage.REGISTERED)
    _fill_to(bench, total, Stage.IN_SESSION)


@action("other trains register until there is room for just one more", "其他列车注册直至仅剩一个注册名额")
def others_leave_one_place(bench: Bench) -> None:
    """Connections that the RBC declares beyond its number of trains stay free."""
    _fill_to(
        bench, min(bench.declaration.max_trains, bench.declaration.max_connections) - 1, Stage.REGISTERED
    )


@action(
    "other trains register until the spare capacity equals the alarm threshold",
    "其他列车注册直至剩余容量等于报警阈值",
)
def others_register(bench: Bench) -> None:
    """One more train will take it below the declared threshold."""
    _fill_to(
        bench, bench.declaration.max_trains - bench.declaration.capacity_alarm_threshold, Stage.REGISTERED
    )


@action("{count:int} other trains register", "另有{count}列列车注册")
def some_register(bench: Bench, count: int) -> None:
    """They do not know their position, and occupy no track."""
    _fill_to(bench, sum(train.unit.radio.up for train in bench.rig.trains) + count, Stage.REGISTERED)


@action("one of the other trains ends its session", "其他列车中的一列终止通信会话")
def one_leaves(bench: Bench) -> None:
    """The first that came."""
    crowd = _crowd(bench)
    if not crowd:
        raise Inconclusive("no other train is connected")
    crowd[0].session.end()
    bench.rig.runtime.run_for(2 * bench.rig.patience_s)
