"""The maintenance page of `rbclab serve`, in a browser."""

import re
from http.client import HTTPConnection

from playwright.sync_api import expect

from tests.browser import MARKUP, needs_browser, opened
from tests.lab.project import SMALL_LINE, Project, scenarios

PATIENT = {"timeout": 30_000}


def page_url(server):
    return next(filter(None, (re.search(r"http://\S+", line) for line in server.stdout)))[0]


@needs_browser
def test_it_follows_the_rbc_and_says_when_that_is_gone(tmp_path):
    line = tmp_path / "line.toml"
    text = SMALL_LINE.read_text(encoding="utf-8")
    line.write_text(re.sub(r'(?m)^name = "', f'name = "{MARKUP} ', text), encoding="utf-8")
    project = Project(tmp_path / "lab", speed=3, line=line)
    project.features(scenarios("busy"))
    with project.served() as server, opened(page_url(server)) as page:
        expect(page.locator("#links .fail").first).to_be_visible(**PATIENT)
        expect(page.locator("#track")).to_contain_text(MARKUP)
        with project.paused_run():
            expect(page.locator("#restrictions")).to_contain_text("80 km/h", **PATIENT)
            expect(page.locator("#status")).to_contain_text("in service")
            expect(page.locator("#links")).to_contain_text("TSRS: up")
            expect(page.locator("#trains tr").last).to_contain_text(re.compile("1001.*FS.*<img", re.S))
            for kind in ("authority", "occupied", "restriction"):
                assert page.locator(f"#overlay .{kind}").count()

        expect(page.locator("#anomalies")).to_contain_text("TSRS", **PATIENT)
        expect(page.locator("#alarms")).to_contain_text("ctc_lost", **PATIENT)
        page.get_by_label("Keyword").fill("tsrs")
        expect(page.locator("#alarms")).not_to_contain_text("ctc_lost")
        expect(page.locator("#alarms")).to_contain_text("tsrs_lost")
        page.get_by_label("Grade").select_option(index=1)
        page.get_by_label("Keyword").fill(MARKUP)
        expect(page.locator("#alarms")).to_contain_text("none")

        page.get_by_text("中文").click()
        expect(page.locator("#status")).to_contain_text("运行中")
        server.kill()
        expect(page.locator("#stale")).to_be_visible(**PATIENT)


def test_it_is_on_loopback_only_shows_and_answers_to_no_other_name(tmp_path):
    project = Project(tmp_path)
    with project.served() as server:
        host, port = re.match(r"http://(.*):(\d+)/", page_url(server)).groups()
        assert host == "127.0.0.1"

        def status(method, path, **headers):
            connection = HTTPConnection(host, int(port), timeout=30)
            connection.request(method, path, headers=headers)
            with connection.getresponse() as answer:
                project.output += answer.read().decode()
                return answer.status

        assert [status("GET", path) for path in ("/", "/state?events=1&grade=x")] == [200, 200]
        assert status("GET", "/", Host="rbc.example") == 403
        assert status("GET", "/bench.keys.toml") == 404
        assert status("POST", "/state") == 501
    assert project.shown_keys() == []
