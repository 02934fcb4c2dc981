import re
from pathlib import Path

import pytest

from rbc_core.wire.radio import Mode
from rbc_harness.bench.session import BenchSession
from rbc_harness.gherkin.reader import MAX_STEPS
from rbc_harness.setup.options import BenchOptions
from rbc_harness.trials import Trials
from rbc_harness.vocabulary.registry import REGISTRY
from rbc_steps.plugin import import_step_modules
from rbc_tools.exploration.drawing import draw_episode
from rbc_tools.exploration.episode import Episode, Event
from rbc_tools.exploration.tally import tally

SMALL_LINE = Path(__file__).parents[1] / "line" / "small.toml"


@pytest.fixture(scope="module")
def session():
    import_step_modules()
    return BenchSession(BenchOptions("A"))


def draw(session, number, seed=0):
    return draw_episode(session.setup, session.capabilities, seed, number, 360)


def play(session, end_s, *events, look=tally):
    seen = []
    episode = Episode("test", tuple(Event(*each) for each in events), end_s)
    result = Trials().run(episode.scenario(), session, lambda bench: seen.append(look(bench))).result
    return result, seen[0]


def test_the_seed_alone_decides_an_episode(session):
    assert draw(session, 1) == draw(session, 1)
    assert draw(session, 2).events != draw(session, 1).events != draw(session, 1, seed=1).events


def test_every_step_is_drawn_and_reads_back_from_its_chinese_wording(session):
    type_b = BenchSession(BenchOptions("B"))
    scenarios = [draw(type_b, number).scenario() for number in range(20)]
    assert max(len(each.steps) for each in scenarios) <= MAX_STEPS
    forms = {re.sub(r'"[^"]*"|\d+', "", step.text): step for each in scenarios for step in each.steps}
    used = set()
    for step in forms.values():
        of_its_kind = [each for each in REGISTRY if each.kind == step.kind]
        (english,) = filter(None, (each.match(step.text) for each in of_its_kind))
        (chinese,) = filter(None, (each.match(english.in_chinese()) for each in of_its_kind))
        assert chinese.definition is english.definition
        used.add(english.definition.function)
    assert used >= {each.function for each in REGISTRY if ".free_running." in each.function.__module__}


def test_a_bench_is_asked_for_nothing_that_it_lacks(session):
    texts = [
        event.text for number in range(20) for event in draw_episode(session.setup, (), 0, number, 360).events
    ]
    assert not [text for text in texts if "the RBC is" in text or "misreports" in text]


def test_an_episode_runs_on_another_line_where_a_file_for_ours_does_not(session):
    small = BenchSession(BenchOptions("A", line_file=SMALL_LINE))
    drawn = draw_episode(small.setup, small.capabilities, 0, 1, 40)
    result, counts = play(small, 40, *((each.at_s, each.text) for each in drawn.events))
    assert result.verdict == "pass" and counts["authorities"]
    assert Trials().run(draw(session, 1).scenario(), small).result.verdict == "not_applicable"


def test_no_train_appears_within_an_authority_or_runs_into_another(session):
    result, trains = play(
        session,
        60,
        (0, 'train 1 starts in stand-by in "QY-D03", 100 m before its down end'),
        (0, "train 1 is held by its driver for 90 s"),
        (0, 'train 2 starts on sight in "QY-D03", 650 m before its down end'),
        (0, "train 9 has no radio for 5 s"),
        (10, 'train 3 starts in stand-by in "QY-D05", 100 m before its down end'),
        look=lambda bench: [(each.unit.mode, each.unit.body.odometer_m) for each in bench.rig.trains],
    )
    leader, (_, followed_m) = trains
    assert result.verdict == "pass" and leader == (Mode.FS, 0)
    assert 200 < followed_m < 550 - 210


def test_a_neighbour_hands_its_train_over_unprompted(session):
    start = 0, 'train 1 starts in stand-by in "HE-U08", 100 m before its up end'
    result, counts = play(session, 35, start)
    assert (result.verdict, counts["handovers_in"]) == ("pass", 1)


def test_a_train_gets_going_again_after_a_restart_of_the_rbc(session):
    start = 0, 'train 1 starts in stand-by in "QY-D03", 100 m before its down end'
    result, counts = play(session, 50, start, (5, "the RBC is switched off and on"))
    assert (result.verdict, counts["registrations"], counts["changes_to_co"]) == ("pass", 2, 1)
