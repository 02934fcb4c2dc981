"""A small bench and vocabulary, copied beside a test's features as their conftest.py.

FAKE_BENCH, in JSON, changes how the session behaves. What happens to it is noted in events.log.
"""

import gzip
import hashlib
import json
import os
import signal
from contextlib import contextmanager
from pathlib import Path

import allure
import pytest
import pytest_bdd

from rbc_core.errors import InputError
from rbc_harness.monitors import Violation
from rbc_harness.verdicts import Failure, Inconclusive, NotApplicable, Pending
from rbc_harness.vocabulary import choice_type, given, parameter_type, then, when

HOSTILE = "\x1b[2J\x00<b>&]]>\udc80\u202e\r\n灾害区"


def note(event):
    with Path(__file__).with_name("events.log").open("a", encoding="utf-8") as log:
        log.write(event + "\n")


class Trace:
    def __init__(self):
        self.lines = []

    def mark(self):
        return len(self.lines)

    def exchange(self, since=0):
        return "\n".join(self.lines[since:])

    def digest(self):
        return hashlib.sha256(ascii(self.lines).encode()).hexdigest()

    def write(self, path):
        path.write_bytes(gzip.compress(json.dumps(self.lines).encode()))


class Bench:
    def __init__(self):
        self.now = self.simulated_s = 0.0
        self.site = "down line"
        self.remarks = []
        self.trace = Trace()
        self.lamp = "dark"
        self.found = []
        self.at_the_end = self.in_clean_up = None

    @contextmanager
    def step(self, kind, text):
        note(f"{kind} {text}")
        self.now += 1
        yield

    def conclude(self):
        note("conclude")
        if self.at_the_end:
            raise self.at_the_end

    def violations(self):
        if isinstance(self.found, Exception):
            raise self.found
        return self.found


class Session:
    def __init__(self, options):
        self.settings = json.loads(os.environ.get("FAKE_BENCH", "{}"))
        if options.bench_file:
            raise InputError.at(options.bench_file, 3, "no such key")
        self.rbc_type = options.rbc_type or "B"
        self.options = frozenset(self.settings.get("options", ()))
        self.capabilities = frozenset(self.settings.get("capabilities", ()))
        self.parallel = self.settings.get("parallel", True)
        self.facts = {"device": "假 device", "speed": 1.0, "kept": options.keep_device}
        self.facts |= {"defects": list(options.defects), "line file": str(options.line_file)}
        self.notices = ["Nothing here is real."]

    @contextmanager
    def scenario(self, scenario_id, needs):
        note(f"enter {scenario_id}")
        if scenario_id == "restless":
            raise Inconclusive("a train is still registered")
        bench = Bench()
        try:
            yield bench
        finally:
            note(f"leave {scenario_id}")
            bench.simulated_s = bench.now + 0.5
            if bench.in_clean_up:
                raise bench.in_clean_up

    def close(self):
        note("close")


def pytest_rbclab_session(options):
    return Session(options)


def lamp_count(text):
    if int(text) > 3:
        raise ValueError("a signal has at most 3 lamps")
    return int(text)


choice_type("fake_colour", {("red", "红色"): "red", ("green", "绿色"): "green"})
parameter_type("fake_count", en=r"(?P<digits>\d+)", convert=lamp_count)
parameter_type("fake_clause", en=r"[\d.]+[a-z]?", convert=str)

TROUBLES = {
    "failure": lambda: Failure("green", "red", 2.0, 7),
    "hostile": lambda: Failure("a text", HOSTILE, 2.0),
    "assertion": AssertionError,
    "inconclusive": lambda: Inconclusive("the train never left"),
    "inapplicable": lambda: NotApplicable("the line has no such site"),
    "pending": lambda: Pending("ask the operator"),
    "bug": lambda: KeyError("oops"),
    "exit": lambda: SystemExit(0),
    "skip": lambda: pytest.skip.Exception("not today"),
    "xfail": lambda: pytest.xfail.Exception("known"),
}


@given("a {colour:fake_colour} lamp", zh="一盏{colour}的灯")
@when("the lamp turns {colour:fake_colour}", zh="灯变为{colour}")
def set_lamp(bench, colour):
    bench.lamp = colour
    bench.trace.lines.append(f"lamp -> {colour}")


@then("the lamp is {colour:fake_colour}", zh="灯是{colour}的")
def check_lamp(bench, colour):
    if bench.lamp != colour:
        raise Failure(colour, bench.lamp, bench.now, 1)


@given("{count:fake_count} of {total:fake_count} lamps")
def lamps(count, total):
    note(f"lamps {count + total}")


@given("there is trouble: {name:word}")
@when("there is trouble: {name:word}")
@then("there is trouble: {name:word}")
def trouble(bench, name):
    bench.trace.lines.append(HOSTILE)
    raise TROUBLES[name]()


@given("trouble at the end: {name:word}")
def trouble_at_the_end(bench, name):
    bench.at_the_end = TROUBLES[name]()


@given("a monitor finds a breach of {clause:fake_clause}")
def breach(bench, clause):
    bench.found.append(Violation("lamp-watch", clause, "one lamp", HOSTILE, 1.0, 3))


@given("trouble in a monitor: {name:word}")
def trouble_in_monitor(bench, name):
    bench.found = TROUBLES[name]()


@given("trouble in clean-up")
def trouble_in_clean_up(bench):
    bench.in_clean_up = OSError("cable pulled")


@then("the lamp log is read", needs="maintenance")
def read_log():
    allure.attach("all quiet", name="log")


@then("the lamp answers no")
def answers_no():
    return False


@then("the lamp answers later")
def answers_later():
    async def later():
        raise AssertionError

    return later()


@pytest.fixture
def broken_fixture():
    raise AssertionError("our own mistake")


@then("a fixture breaks")
def uses_broken_fixture(broken_fixture):
    pass


@given("these lamps")
def these_lamps(datatable):
    note(f"table {datatable}")


@given("this lamp note")
def lamp_note(docstring):
    note(f"doc {docstring}")


@when("the user presses Ctrl-C")
def interrupt():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    signal.raise_signal(signal.SIGINT)


@when("the process dies")
def die():
    os._exit(1)


@pytest_bdd.given(pytest_bdd.parsers.parse("a plain {n:d}"), target_fixture="plain")
def plain_given(n):
    return n


@pytest_bdd.then(pytest_bdd.parsers.parse("the plain one is {n:d}"))
def plain_then(plain, n):
    assert plain == n


@pytest_bdd.then("the plain one answers no")
def plain_answers_no():
    return False
