"""A train or a ground peer, for the steps that treat them alike: those of the log and of keys."""

from dataclasses import dataclass
from typing import Any

from rbc_core.maintenance.key_package import KeyHolder
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import LEAD
from rbc_harness.vocabulary import choice_type
from rbc_steps.peers import CTC, THE_CBI, THE_NEIGHBOUR, THE_TSRS, Peer
from rbc_steps.roles import SECOND
from rbc_stubs.ground_peer import GroundPeer


@dataclass(frozen=True)
class Party:
    name: str
    role: Peer | None = None

    def peer(self, bench: Bench) -> GroundPeer[Any] | None:
        return self.role.on(bench)[0] if self.role else None

    def id(self, bench: Bench) -> KeyHolder:
        peer = self.peer(bench)
        return peer.name if peer else bench.actor(self.name).unit.engine

    def names(self, bench: Bench) -> list[str]:
        """As a maintenance unit gives them. A role may stand for several peers."""
        return [peer.name for peer in self.role.on(bench)] if self.role else [str(self.id(bench))]


choice_type(
    "party",
    {
        (LEAD, "列车"): Party(LEAD),
        (SECOND, "第二列车"): Party(SECOND),
        **{
            (role.name, zh): Party(role.name, role)
            for role, zh in (
                (THE_CBI, "本区联锁"),
                (THE_TSRS, "TSRS"),
                (CTC, "CTC"),
                (THE_NEIGHBOUR, "相邻RBC"),
            )
        },
    },
)
