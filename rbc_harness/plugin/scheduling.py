"""Which bench gets which scenario. It has the methods that xdist asks of a scheduler."""

from collections.abc import Callable, Mapping, Sequence, Set
from typing import Any

Node = Any


class BenchScheduling:
    """A bench gets the first scenario that it can do, or that no working bench can."""

    def __init__(
        self,
        needs: Mapping[str, Set[str]],
        capabilities_of: Callable[[Node], Set[str]],
        complain: Callable[[Node, str], None],
    ) -> None:
        self.stopping = False
        self.collection_is_completed = True
        self._needs = needs
        self._capabilities_of = capabilities_of
        self._complain = complain
        self._waiting = list(needs)
        self._in_hand: dict[Node, str | None] = {}
        self._collections: dict[Node, dict[str, int]] = {}
        self._withdrawn: set[Node] = set()
        self.starting: set[Node] = set()
        """Those that have yet to report what they have collected."""

    @property
    def nodes(self) -> list[Node]:
        return list(self._in_hand)

    @property
    def has_pending(self) -> bool:
        return bool(self._waiting) or any(self._in_hand.values())

    @property
    def tests_finished(self) -> bool:
        return not self.has_pending or not (self._in_hand or self.starting)

    def add_node(self, node: Node) -> None:
        self._in_hand[node] = None

    def add_node_collection(self, node: Node, collection: Sequence[str], group_names: object = None) -> None:
        self.starting.discard(node)
        if self._needs.keys() <= set(collection):
            self._collections[node] = {nodeid: index for index, nodeid in enumerate(collection)}
        else:
            self._complain(node, "its worker does not find the same scenarios")
            self._withdrawn.add(node)
            node.shutdown()

    def mark_test_complete(self, node: Node, item_index: int, duration: float = 0) -> None:
        self._in_hand[node] = None
        self.schedule()

    def withdraw(self, node: Node, nodeid: str) -> bool:
        """The bench is lost. Unless it was the last, it gets no more, and another gets this scenario."""
        if not any(each is not node for each in self._working()):
            return False
        self._withdrawn.add(node)
        self._waiting.insert(0, nodeid)
        node.shutdown()
        return True

    def remove_node(self, node: Node) -> str | None:
        """Returns the scenario in which its worker has died."""
        self.starting.discard(node)
        in_hand = self._in_hand.pop(node, None)
        self.schedule()
        return None if self.stopping else in_hand

    def schedule(self) -> None:
        working = self._working()
        for node in () if self.stopping else working:
            if node in self._collections and self._in_hand[node] is None:
                own, others = self._capabilities_of(node), [self._capabilities_of(each) for each in working]
                for nodeid in self._waiting:
                    if self._needs[nodeid] <= own or not any(self._needs[nodeid] <= each for each in others):
                        self._waiting.remove(nodeid)
                        self._in_hand[node] = nodeid
                        node.send_runtest_some([self._collections[node][nodeid]])
                        break

    def _working(self) -> list[Node]:
        return [
            each for each in dict.fromkeys((*self._in_hand, *self.starting)) if each not in self._withdrawn
        ]
