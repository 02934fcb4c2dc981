"""Trains of another length than the usual one."""

from functools import partial

from rbc_harness.bench.bench import Bench
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import given

LONGEST_M = 4095
"""L_TRAIN."""


@given("the trains placed from now on are {metres:int} m long", "此后放置的列车长{metres}米")
def trains_are_long(bench: Bench, metres: int) -> None:
    """Without this step a train is 210 m long."""
    rig = bench.rig
    if not 0 < metres <= LONGEST_M:
        raise Inconclusive(f"train data can give a length of 1 to {LONGEST_M} m")
    rig.undo.append(partial(setattr, rig, "train_length_m", rig.train_length_m))
    rig.train_length_m = metres
