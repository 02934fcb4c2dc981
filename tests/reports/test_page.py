"""report.html, in a browser."""

import json
import shlex
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from rbc_harness.report import page as report_page
from rbc_harness.results.folder import OutputFolder
from rbc_harness.results.stored import read_results
from tests.browser import MARKUP, needs_browser, opened
from tests.commands import campaign, rbclab


@needs_browser
def test_it_opens_on_the_conclusion_and_explains_each_failure(failed_run):
    with opened((failed_run / "report.html").as_uri()) as page:
        expect(page.locator("h1")).to_be_in_viewport()
        expect(page.locator("h1")).to_contain_text("Failed: requirements")
        expect(page.locator(".outcome")).to_contain_text("6.4.2, 6.8")
        expect(page.locator(".caveat")).to_contain_text(["reference RBC", "provisional"])
        expect(page.locator(".matrix a")).to_have_count(302)

        twice = page.locator("#s-given-twice")
        expect(twice.locator("> summary")).to_contain_text(MARKUP)
        expect(twice.locator(".seen")).to_contain_text(MARKUP)
        expect(twice.locator(".sequence .offending")).to_contain_text("M3 movement authority")
        twice.locator(".fields summary").click()
        expect(twice.get_by_role("cell", name="L_ENDSECTION", exact=True).first).to_be_visible()
        assert twice.locator(".plot polyline.front title").all_text_contents().count("second train") == 1
        assert twice.locator(".plot rect.occupied title").count() >= 2
        # The wrong data came before the step that found it out.
        expect(page.locator("#s-neutral .sequence .latest")).to_contain_text("P68")
        expect(page.locator("#s-neutral .sequence .offending")).to_have_count(0)

        page.locator("#search").fill("a call")
        expect(page.locator(".scenario:visible")).to_have_count(1)
        page.locator("#c-6\\.8 a").click()
        expect(page.locator(".scenario:visible").last).to_contain_text("A neutral section")
        page.locator("#search").fill("")
        page.locator("#verdict").select_option("fail")
        expect(page.locator("#shown")).to_have_text("2")


@needs_browser
def test_it_comes_in_chinese_with_working_links_to_the_traces(own_copy):
    assert rbclab("report", own_copy).exit_code == 0
    with opened((own_copy / "formal/report-zh.html").as_uri()) as page:
        expect(page.locator("h1")).to_contain_text("不合格")
        expect(page.locator("#s-neutral > summary")).to_contain_text("分相区")
        link = page.locator("#s-neutral a[href$='.gz']").get_attribute("href")
    assert (own_copy / "formal" / link).is_file()


def test_the_command_that_it_gives_repeats_the_failure(failed_run):
    run = read_results(failed_run / "results.json")
    first = run.scenarios[0]
    words = shlex.split(report_page.repeat_command(run, first))
    assert words[:2] == ["rbclab", "run"]
    campaign(failed_run.parent, *words[2:], status=1)
    (again,) = read_results(failed_run.parent / "reports-repeat/results.json").scenarios
    assert (again.id, again.reason, again.trace_digest) == (first.id, first.reason, first.trace_digest)


def test_past_its_room_for_diagrams_it_draws_those_asked_for_first(failed_run, monkeypatch):
    monkeypatch.setattr(report_page, "DIAGRAM_BYTES", 1)
    run = read_results(failed_run / "results.json")
    html = report_page.Page(run, OutputFolder(failed_run), "en", ["neutral"]).html().decode()
    assert html.count('class="sequence"') == 1
    assert html.index('id="s-neutral"') < html.index('class="sequence"') < html.index('id="s-given-twice"')


@pytest.mark.parametrize("damage", ["", "{", '{"format": 2}'])
def test_a_damaged_picture_costs_only_its_diagrams(own_copy, damage):
    run = read_results(own_copy / "results.json")
    (own_copy / run.scenarios[0].picture).write_text(damage)
    assert report_page.Page(run, OutputFolder(own_copy), "en").html().count(b'class="sequence"') == 1


def test_allure_gets_the_diagrams_with_all_text_as_text(failed_run):
    folder = failed_run / "allure-results"
    results = [json.loads(each.read_bytes()) for each in folder.glob("*-result.json")]
    twice = next(each for each in results if each["fullName"] == "given-twice")
    assert "<img" not in twice["descriptionHtml"]
    pictures = [each["source"] for each in twice["attachments"] if each["type"] == "image/svg+xml"]
    assert len(pictures) == 2
    for name in pictures:
        tags = {each.tag.rpartition("}")[2] for each in ElementTree.parse(folder / name).iter()}
        assert "polyline" in tags
        assert not tags & {"img", "script"}
