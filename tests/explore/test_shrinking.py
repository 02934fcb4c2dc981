from rbc_tools.exploration.episode import Episode, Event
from rbc_tools.exploration.shrinking import Shrinker

NOISE = [Event(at_s, f"noise {at_s}", train=at_s % 5) for at_s in range(0, 300, 7)]
CAUSES = [Event(40, "fancy cause", 1, plainer="cause"), Event(150, "trigger", 3)]
DRAWN = Episode("e", tuple(sorted(NOISE + CAUSES, key=lambda event: event.at_s)), 300)


def fault_in(episode):
    """It needs a cause, and a trigger at least 20 s later."""
    times = {event.text.removeprefix("fancy "): event.at_s for event in episode.events}
    if {"cause", "trigger"} <= times.keys() and times["cause"] + 20 <= times["trigger"] <= episode.end_s:
        return times["trigger"]
    return None


def test_only_what_the_fault_needs_is_left():
    shrinker = Shrinker(DRAWN, 150, fault_in, most_runs=100)
    shrinker.shrink()
    assert [text for _, _, text in shrinker.best.steps()] == [
        "cause",
        "27 s pass",
        "trigger",
        "no monitor reports a violation",
    ]


def test_the_budget_is_kept_and_the_best_so_far_still_shows_the_fault():
    tried = []
    shrinker = Shrinker(DRAWN, 150, lambda episode: tried.append(episode) or fault_in(episode), most_runs=5)
    shrinker.shrink()
    assert len(tried) == 5
    assert fault_in(shrinker.best) and len(shrinker.best.events) < len(DRAWN.events)


def test_a_fault_that_never_comes_again_is_left_as_it_was_drawn():
    shrinker = Shrinker(DRAWN, 150, lambda episode: None, most_runs=30)
    shrinker.shrink()
    assert shrinker.best == DRAWN
