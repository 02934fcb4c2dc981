"""A real browser that may reach nothing but the page under test."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

PROGRAM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
MARKUP = "=1+1</svg><img id=planted src=x>&amp;"

needs_browser = pytest.mark.skipif(not PROGRAM, reason="no Chromium or Chrome is on the PATH")


@contextmanager
def opened(url):
    """Fails if the page asks for anything that is not under its own address, or has an error."""
    faults = []

    def guard(route):
        if route.request.url.startswith(url):
            route.continue_()
        else:
            faults.append(route.request.url)
            route.abort()

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=PROGRAM, args=QUIET).new_page()
        page.route("**/*", guard)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda said: "Content Security" in said.text and faults.append(said.text))
        page.goto(url)
        yield page
        assert page.locator("#planted").count() == 0
    assert faults == []
