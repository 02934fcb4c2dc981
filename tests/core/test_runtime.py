import socket
import threading
import time

import pytest

from rbc_core.runtime.base import Address
from rbc_core.runtime.tcp import MAX_UNSENT_BYTES
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.runtime.wall import WallRuntime

LOOPBACK = "127.0.0.1"


@pytest.fixture(params=[VirtualRuntime, WallRuntime])
def runtime(request):
    made = request.param()
    yield made
    made.close()


@pytest.fixture
def wall():
    made = WallRuntime()
    yield made
    made.close()


class Side:
    def __init__(self):
        self.stream, self.data, self.closes, self.failures = None, bytearray(), [], []

    def take(self, stream):
        self.stream = stream
        stream.on_data = self.data.extend
        stream.on_close = lambda: self.closes.append(True)


def joined(runtime):
    caller, called = Side(), Side()
    address = runtime.reserve(LOOPBACK)
    runtime.listen(address, called.take)
    runtime.connect(address, caller.take, caller.failures.append, LOOPBACK)
    assert caller.stream is None
    assert runtime.run_until(lambda: caller.stream and called.stream, 5)
    return caller, called


def test_timers_run_by_time_then_in_the_order_set_and_not_once_cancelled(runtime):
    ran, start = [], runtime.now()
    for name, delay in [("c", 0.02), ("a", 0.01), ("b", 0.01)]:
        runtime.call_at(start + delay, lambda name=name: ran.append(name))
    runtime.call_later(0, lambda: ran.append("cancelled")).cancel()
    assert ran == []
    assert runtime.run_until(lambda: len(ran) == 3, 5)
    assert ran == ["a", "b", "c"]
    assert runtime.now() >= start + 0.02


def test_run_until_gives_up_when_the_time_is_up(runtime):
    start = runtime.now()
    assert not runtime.run_until(lambda: False, 0.03)
    assert runtime.now() >= start + 0.03


def test_a_repeating_timer_can_cancel_itself(runtime):
    ticks = []
    timer = runtime.call_every(0.005, lambda: ticks.append(1) or (len(ticks) == 3 and timer.cancel()))
    assert runtime.run_until(lambda: len(ticks) == 3, 5)
    runtime.run_for(0.03)
    assert len(ticks) == 3


def test_virtual_time_jumps_and_repeats_without_drift():
    runtime, ticks = VirtualRuntime(), []
    runtime.call_every(3600, lambda: ticks.append(runtime.now()))
    runtime.run_for(3 * 3600 + 1)
    assert ticks == [3600, 7200, 10800]
    assert runtime.now() == 10801
    assert runtime.take_worst_lateness() == 0


def test_bytes_arrive_in_order_both_ways(runtime):
    caller, called = joined(runtime)
    for part in (b"one", b"two", b"three"):
        caller.stream.write(part)
    called.stream.write(b"back")
    assert not called.data
    assert runtime.run_until(lambda: (called.data, caller.data) == (b"onetwothree", b"back"), 5)


def test_close_flushes_and_tells_only_the_far_end(runtime):
    caller, called = joined(runtime)
    bulk = bytes(range(256)) * 12000
    caller.stream.write(bulk)
    caller.stream.close()
    caller.stream.write(b"lost")
    caller.stream.close()
    assert runtime.run_until(lambda: called.closes, 10)
    called.stream.write(b"lost too")
    runtime.run_for(0.02)
    assert called.data == bulk
    assert (called.closes, caller.closes, caller.data) == ([True], [], b"")


def test_an_address_has_one_listener_at_a_time(runtime):
    address, first, second = runtime.reserve(LOOPBACK), Side(), Side()
    listener = runtime.listen(address, first.take)
    with pytest.raises(OSError, match="in use"):
        runtime.listen(address, second.take)
    listener.close()
    runtime.listen(address, second.take)
    listener.close()
    runtime.connect(address, Side().take, print)
    assert runtime.run_until(lambda: second.stream, 5)
    assert first.stream is None


def test_a_call_to_a_reserved_address_with_no_listener_ends_at_once(runtime):
    address, caller = runtime.reserve(LOOPBACK), Side()
    assert address.port not in (0, runtime.reserve(LOOPBACK).port)
    assert runtime.reserve(*address) == address
    runtime.connect(address, caller.take, caller.failures.append)
    assert runtime.run_until(lambda: caller.failures or caller.closes, 5)


def test_streams_outlive_their_runtime_quietly(runtime):
    caller, called = joined(runtime)
    runtime.close()
    caller.stream.write(b"late")
    caller.stream.close()
    assert not called.data


def test_a_reserved_port_stays_ours_until_the_runtime_closes(wall):
    address, rival = wall.reserve(LOOPBACK), WallRuntime()
    wall.listen(address, print).close()
    with pytest.raises(OSError):
        rival.reserve(*address)
    wall.close()
    assert rival.reserve(*address) == address
    rival.close()


def test_a_refused_call_fails_in_words(wall):
    caller = Side()
    with socket.socket() as deaf:
        deaf.bind((LOOPBACK, 0))
        wall.connect(Address(*deaf.getsockname()), caller.take, caller.failures.append)
        assert caller.failures == []
        assert wall.run_until(lambda: caller.failures, 5)
    assert (caller.failures, caller.stream) == (["connection refused"], None)


def test_a_peer_that_never_reads_is_hung_up_on(wall):
    called, address = Side(), wall.reserve(LOOPBACK)
    wall.listen(address, called.take)
    with socket.create_connection(address):
        assert wall.run_until(lambda: called.stream, 5)
        for _ in range(8):
            called.stream.write(bytes(MAX_UNSENT_BYTES))
        assert called.closes == []
        assert wall.run_until(lambda: called.closes, 5)


def test_after_a_stall_streams_are_read_before_timers_and_the_lateness_is_known(wall):
    caller, called = joined(wall)
    seen = []
    wall.call_later(0, lambda: seen.append(bytes(called.data)))
    caller.stream.write(b"in time")
    time.sleep(0.05)
    assert wall.run_until(lambda: seen, 5)
    assert seen == [b"in time"]
    assert wall.take_worst_lateness() >= 0.05
    assert wall.take_worst_lateness() == 0


def test_speed_scales_the_clock():
    fast = WallRuntime(speed=1000)
    time.sleep(0.01)
    assert fast.now() >= 10
    fast.close()


def test_unattended_serves_streams_and_then_hands_back(wall):
    address, threads = wall.reserve(LOOPBACK), threading.active_count()
    wall.listen(address, lambda stream: setattr(stream, "on_data", stream.write))
    with wall.unattended(), socket.create_connection(address, timeout=5) as client:
        client.sendall(b"echo")
        assert client.recv(4) == b"echo"
    assert threading.active_count() == threads


def test_unattended_passes_on_a_crash(wall):
    reached = threading.Event()
    wall.call_later(0, lambda: reached.set() or 1 / 0)
    with pytest.raises(ZeroDivisionError), wall.unattended():
        assert reached.wait(5)


def test_virtual_time_stands_still_while_unattended():
    runtime, ran = VirtualRuntime(), []
    runtime.call_later(0, lambda: ran.append(1))
    with runtime.unattended():
        time.sleep(0.01)
    assert (runtime.now(), ran) == (0, [])
