import pytest

from rbc_core.runtime.virtual import VirtualRuntime
from rbc_stubs.slow_bearer import SlowBearer


class Ends:
    """A train and an RBC with a bearer of 4800 bit/s between them."""

    def __init__(self):
        self.runtime = runtime = VirtualRuntime()
        self.streams, self.got, self.closed = {}, {"train": b"", "rbc": b""}, []
        rbc = runtime.reserve("127.0.0.1")
        runtime.listen(rbc, lambda stream: self.adopt("rbc", stream))
        self.bearer = SlowBearer(runtime, rbc, 4800)
        runtime.connect(self.bearer.address, lambda stream: self.adopt("train", stream), pytest.fail)
        runtime.run_for(1)

    def adopt(self, name, stream):
        self.streams[name] = stream
        stream.on_data = lambda data: self.got.update({name: self.got[name] + data})
        stream.on_close = lambda: self.closed.append(name)


@pytest.mark.parametrize(("sender", "receiver"), [("train", "rbc"), ("rbc", "train")])
def test_600_bytes_take_a_second_and_arrive_before_the_call_ends(sender, receiver):
    ends = Ends()
    ends.streams[sender].write(bytes(600))
    ends.streams[sender].close()
    ends.runtime.run_for(0.95)
    assert (ends.got[receiver], ends.closed) == (b"", [])
    ends.runtime.run_for(0.2)
    assert (len(ends.got[receiver]), ends.closed) == (600, [receiver])


def test_a_queue_is_measured_and_closing_lets_it_through_in_order():
    ends = Ends()
    for data in (b"a" * 3000, b"b"):
        ends.streams["rbc"].write(data)
        ends.runtime.run_for(1)
    assert ends.bearer.to_train[0].longest_wait_s == pytest.approx(4, abs=0.05)
    ends.bearer.close()
    ends.runtime.run_for(0.1)
    assert ends.got["train"] == b"a" * 3000 + b"b"
