"""A relay between a train and the RBC that carries only so many bits a second each way."""

from collections import deque

from rbc_core.runtime.base import Address, Connect, Runtime, Stream

BITS_PER_BYTE = 8


class Lane:
    """One direction of one call. What is written comes out once its last bit has had time to cross."""

    def __init__(
        self,
        runtime: Runtime,
        bit_rate: int | None,
        outlet: Stream,
        delay_s: float = 0.0,
        bits_per_byte: int = BITS_PER_BYTE,
    ) -> None:
        self.longest_wait_s = 0.0
        """How long anything has had to queue behind earlier bytes."""
        self._runtime = runtime
        self._byte_s = bits_per_byte / bit_rate if bit_rate else 0.0
        self._delay_s = delay_s
        self._outlet = outlet
        self._free_s = runtime.now()
        self._queue: deque[bytes | None] = deque()
        self._paced = True

    @property
    def empty(self) -> bool:
        return not self._queue

    def carry(self, data: bytes | None, held_s: float = 0.0) -> None:
        """None is the end of the call. What is held holds up all behind it."""
        self._queue.append(data)
        if not self._paced:
            self._deliver()
            return
        now_s = self._runtime.now()
        self.longest_wait_s = max(self.longest_wait_s, self._free_s - now_s)
        self._free_s = max(self._free_s, now_s + held_s) + len(data or b"") * self._byte_s
        self._runtime.call_at(self._free_s + self._delay_s, self._deliver)

    def unpace(self) -> None:
        self._paced = False
        while self._queue:
            self._deliver()

    def _deliver(self) -> None:
        if not self._queue:
            return
        if (data := self._queue.popleft()) is None:
            self._outlet.close()
        else:
            self._outlet.write(data)


class SlowBearer:
    def __init__(self, runtime: Runtime, rbc: Address, bit_rate: int, connect: Connect | None = None) -> None:
        # By name, as a virtual runtime does not know which ports of 127.0.0.1 the bench file has taken.
        self.address = runtime.reserve("localhost")
        """What the train calls."""
        self.to_train: list[Lane] = []
        self._to_rbc: list[Lane] = []
        self._runtime = runtime
        self._rbc = rbc
        self._connect = connect or runtime.connect
        self._bit_rate = bit_rate
        self._listener = runtime.listen(self.address, self._put_through)

    def close(self) -> None:
        """Calls that are up carry on, at full speed."""
        self._listener.close()
        for lane in (*self.to_train, *self._to_rbc):
            lane.unpace()

    def _put_through(self, train: Stream) -> None:
        early: list[bytes | None] = []
        train.on_data, train.on_close = early.append, lambda: early.append(None)

        def answered(rbc: Stream) -> None:
            self.to_train.append(self._join(rbc, train))
            self._to_rbc.append(self._join(train, rbc))
            for data in early:
                self._to_rbc[-1].carry(data)

        self._connect(self._rbc, answered, lambda cause: train.close(), None)

    def _join(self, inlet: Stream, outlet: Stream) -> Lane:
        lane = Lane(self._runtime, self._bit_rate, outlet)
        inlet.on_data, inlet.on_close = lane.carry, lambda: lane.carry(None)
        return lane
