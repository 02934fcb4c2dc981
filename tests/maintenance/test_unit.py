from datetime import timedelta

import pytest

from rbc_core.alarms import AlarmKind
from rbc_core.maintenance.log import Category, LogQuery
from rbc_harness.devices.served import ServedDevice, serve_adapter
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_steps.link_alarms import expect_alarms_on_time
from tests.bench.lab import reference_bench


@pytest.fixture
def bench():
    with reference_bench() as bench:
        yield bench


def test_cyclic_messages_are_counted_and_not_listed(bench):
    rig = bench.rig
    rig.runtime.run_for(2)
    (newest,) = rig.device.search_log(LogQuery(limit=1))
    rig.runtime.run_for(20)
    assert rig.device.search_log(LogQuery(newest.serial)) == []
    rig.restart()
    (tally,) = rig.device.analyse_log(LogQuery(source="TSRS", code="TsrStatus"))
    assert tally.count == pytest.approx(len(rig.tsrs.inbox), abs=4) and tally.count > 40


def test_the_log_keeps_ctcs_time_over_a_restart(bench):
    rig = bench.rig
    rig.runtime.run_for(2)
    rig.restart()
    (entry,) = rig.device.search_log(LogQuery(code="power_on", limit=1))
    assert abs(entry.time - rig.ctc.time_at(rig.runtime.now())) < timedelta(seconds=1)


def test_the_served_adapter_gives_what_the_device_gives(bench):
    rig = bench.rig
    address = rig.runtime.reserve("127.0.0.1", 30999)
    serve_adapter(rig.runtime, address, rig.device)
    served = ServedDevice(rig.runtime, address, 1)
    rig.tsrs.conduct.silent = True
    rig.runtime.run_for(8)
    query = LogQuery(categories=(Category.ALARM, Category.EVENT))
    assert served.search_log(query) == rig.device.search_log(query) != []
    assert served.analyse_log(query) == rig.device.analyse_log(query)
    assert served.alarms() == list(rig.device.alarms())
    there, here = served.view(), rig.device.view()
    assert (there.track, there.routes, there.anomalies) == (here.track, here.routes, here.anomalies)
    credential = rig.setup.keys.management.credential.get_secret_value()
    assert served.list_keys(credential) == rig.device.list_keys(credential)
    assert not served.load_keys(b"junk", credential).granted


@pytest.mark.parametrize(
    ("declared_s", "first_look_s", "outcome"),
    [(6.4, 0, None), (5.6, 0, None), (6.7, 0, Failure), (5.4, 0, Failure), (6, 10, Inconclusive)],
)
def test_an_alarm_after_6_s_is_judged_on_both_sides(bench, declared_s, first_look_s, outcome):
    tsrs = bench.rig.tsrs
    bench.maintenance.begin()
    tsrs.conduct.silent = True
    bench.rig.runtime.run_for(first_look_s)
    arguments = (bench, AlarmKind.TSRS_LOST, {"TSRS": tsrs.last_sent_s}, declared_s)
    if outcome:
        with pytest.raises(outcome):
            expect_alarms_on_time(*arguments)
    else:
        expect_alarms_on_time(*arguments)
        assert bench.witness.latest_match.message.kind is AlarmKind.TSRS_LOST
