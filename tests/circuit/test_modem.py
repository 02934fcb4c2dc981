"""AT dialling, against a modem that answers from a script."""

import pytest

from rbc_core.links.modem import Dialling, Modem
from rbc_core.runtime.virtual import VirtualRuntime


class Scripted:
    def __init__(self, **answers):
        self.runtime, self.heard, self.events = VirtualRuntime(), [], []
        self.port = self.runtime.serve_serial("line")
        self.port.on_data = self.hear
        self.answers = {"ATH": "OK", "ATE0": "OK", "AT+CPIN=4711": "OK", "+++": None} | answers
        self.modem = Modem(
            self.runtime, self.runtime.open_serial("line", 9600), Dialling("123", ("ATE0", "AT+CPIN=4711"))
        )
        self.runtime.run_for(15)

    def hear(self, data):
        self.heard.append((self.runtime.now(), text := data.decode().strip()))
        if answer := self.answers.get(text):
            self.port.write(data + f"\r\n{answer}\r\n".encode())

    def dial(self):
        def opened(call):
            self.call = call
            call.on_data, call.on_close = self.events.append, lambda: self.events.append("closed")

        self.modem.dial(opened, self.events.append)
        self.runtime.run_for(60)


def test_it_hangs_up_initialises_dials_and_keeps_the_guard_time():
    line = Scripted(ATD123="CONNECT 4800/V110")
    line.dial()
    line.call.write(b"data")
    line.call.close()
    line.runtime.run_for(10)
    times, texts = zip(*line.heard, strict=True)
    assert texts == ("+++", "ATH", "ATE0", "AT+CPIN=4711", "ATD123", "data", "+++", "ATH")
    assert times[-2] - times[-3] > 1 < times[-1] - times[-2]
    assert line.modem.free


@pytest.mark.parametrize(
    ("answer", "told", "usable"),
    [
        ("BUSY", "BUSY", True),
        ("NO DIALTONE", "NO DIALTONE", False),
        (None, "no connection within 40 s", True),
    ],
)
def test_a_call_that_fails_says_why(answer, told, usable):
    line = Scripted(ATD123=answer)
    line.dial()
    assert (line.events, line.modem.free) == ([told], usable)


def test_no_carrier_ends_the_call_only_if_nothing_follows_it():
    line = Scripted(ATD123="CONNECT")
    line.dial()
    for data in (b"~text\r\nNO CARRIER\r\n", b"more~"):
        line.port.write(data)
    line.runtime.run_for(5)
    assert "closed" not in line.events
    for byte in b"\r\nNO CARRIER\r\n":
        line.port.write(bytes([byte]))
    line.runtime.run_for(5)
    assert (line.events[-1], line.modem.free) == ("closed", True)


def test_a_refused_command_is_named_without_its_value():
    modem = Scripted(**{"AT+CPIN=4711": "+CME ERROR: 16"}).modem
    assert (modem.free, modem.fault) == (False, "it says +CME ERROR: 16 to AT+CPIN")
    assert Scripted(ATH=None).modem.fault == "it says nothing to ATH"
