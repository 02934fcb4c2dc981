"""A bearer that dies without either end being told."""

from rbc_harness.bench.bench import Bench
from rbc_steps.connections import connected
from rbc_steps.kinds import action


@action("the bearer of {train:train} dies without a release", "{train}的承载中断且未释放")
def bearer_dies(bench: Bench, train: str) -> None:
    """The train gives the call up. At the RBC it still stands."""
    if connection := connected(bench, train).unit.radio.abandon():
        bench.rig.undo.append(connection.abort)
