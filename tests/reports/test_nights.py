"""`rbclab compare`, known failures, `rbclab allure` and `rbclab nightly`."""

import json
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from rbc_harness.results.model import RunResult, ScenarioResult
from tests.browser import MARKUP, needs_browser, opened
from tests.commands import campaign, rbclab
from tests.nightly import nightly

needs_allure = pytest.mark.skipif(not shutil.which("allure"), reason="Allure 2 is not on the PATH")


@pytest.fixture
def compare(tmp_path):
    def stored(name, verdict, rbc_type="B", **more):
        scenario = ScenarioResult(id="one[up]", title="", clauses=["6.8", "6.4.2"], verdict="pass")
        own = [ScenarioResult(**scenario.model_dump() | {"verdict": verdict} | more)] if verdict else []
        run = RunResult(rbclab="0", type=rbc_type, started="", seed=0, scenarios=own)
        (tmp_path / name).write_text(run.model_dump_json())
        return tmp_path / name

    def compare(old, new, *options, was=None, now=None):
        return rbclab("compare", stored("old", old, **was or {}), stored("new", new, **now or {}), *options)

    return compare


def kinds(done):
    return [each["kind"] for each in json.loads(done.output)["changes"]]


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        *(("pass", each, "regressions") for each in ("fail", "deviation", "inconclusive", "error")),
        *(("pass", each, "regressions") for each in ("not_run", "not_applicable", "pending", None)),
        (None, "fail", "regressions"),
        ("inconclusive", "fail", "regressions"),
        ("deviation", "fail", "regressions"),
        ("fail", "pass", "fixes"),
        ("fail", "fail", "still not passing"),
        ("fail", None, "still not passing"),
        (None, "pass", "newly passing"),
        ("pass", "pass", None),
    ],
)
def test_only_a_regression_sets_the_exit_status(compare, old, new, kind):
    done = compare(old, new, "--json")
    assert (kinds(done), done.exit_code) == ([kind] if kind else [], kind == "regressions")


def test_a_known_failure_stays_visible_and_its_pass_is_reported(compare, tmp_path):
    known = tmp_path / "known.toml"
    known.write_text('format = 1\n[[known]]\nid = "one"\nreason = "vendor ticket 12"\n')
    failing, passing = (
        compare("pass", "fail", f"--known={known}"),
        compare("fail", "pass", f"--known={known}"),
    )
    assert failing.exit_code == 0
    assert "Known failures\n  one[up]: pass -> fail\n    listed as known: vendor ticket 12" in failing.output
    assert "Unexpected passes\n  one[up]" in passing.output


def test_a_known_failure_does_not_hide_another_broken_clause(compare):
    done = compare("fail", "fail", "--json", was={"by_clause": {"6.4.2": "pass"}}, now={"known": "reported"})
    assert kinds(done) == ["regressions"]


def test_runs_of_two_types_are_not_compared(compare):
    assert compare("pass", "pass", now={"rbc_type": "A"}).exit_code == 2


def test_known_failures_change_no_verdict_of_a_run(failed_run, tmp_path):
    listed = "".join(f'[[known]]\nid = "{id}"\nreason = "ticket {id}"\n' for id in ("neutral", "calls"))
    (tmp_path / "known.toml").write_text(f"format = 1\n{listed}")
    feature = failed_run.parent / "own.feature"
    options = ("--known=known.toml", "--defect=neutral-section-begins-late", "--exclude=given-twice")
    html = (campaign(tmp_path, feature, *options, status=1) / "report.html").read_text(encoding="utf-8")
    conclusion, _, rest = html.partition('id="attention"')
    assert "Failed: requirements" in conclusion
    assert "ticket calls" in conclusion
    assert "ticket neutral" in rest


def test_without_allure_the_night_is_refused_at_once(tmp_path):
    done = rbclab("nightly", "--out", tmp_path / "nights", "--allure", tmp_path / "none")
    assert (done.exit_code, "needs Java" in done.output) == (2, True)
    assert not (tmp_path / "nights").exists()


@needs_allure
def test_a_folder_of_someone_else_is_not_replaced_by_the_site(failed_run, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert rbclab("allure", failed_run, "--site", tmp_path).exit_code == 2
    assert (tmp_path / "notes.txt").read_text() == "mine"


@nightly
@needs_allure
@needs_browser
def test_two_nights_make_a_trend_in_a_site_that_asks_nothing_of_outside(failed_run, tmp_path):
    for _ in range(2):
        done = rbclab("nightly", "--out", tmp_path, "--clause=6.8", "--sample=0.05", "--hours=0.01", "-n1")
        assert done.exit_code == 0, done.output
    for job in ("campaign, Type A", "comparison, Type B", "qualification", "exploration, Type B"):
        assert f"{job}: exit status 0" in done.output
    site = tmp_path / "site"
    assert len(json.loads((site / "history/history-trend.json").read_bytes())) == 2
    assert rbclab("allure", failed_run, "--site", site).exit_code == 0
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with opened(f"http://127.0.0.1:{server.server_port}/") as page:
            expect(page.get_by_text("Trend")).to_be_visible()
            page.get_by_role("link", name="Suites").first.click()
            for heading in ("Type B", "6 Functions", "6.4.2 Each", MARKUP):
                page.get_by_text(heading).first.click()
            expect(page.get_by_text("Test body")).to_be_visible()
        server.shutdown()
