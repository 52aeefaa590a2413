"""A real browser against the live server."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support import PASSWORD, unavailable

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
_PATIENCE_MS = 30_000


@pytest.fixture(scope="session")
def browser():
    # The headless shell is the same engine with no window around it, and takes far less time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    program = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not program:
        unavailable("Chromium is not installed (or name it in CHROMIUM)")
    # Playwright keeps an event loop in this thread, which Django would take for async code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=_QUIET)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(live_server, transactional_db, browser):
    """`open_page(user, "/path/", language="da")` logs in. Script errors and blocked resources fail it."""
    contexts, faults = [], []

    def note_blocked(entry):
        if "Content Security Policy" in entry.text:
            faults.append(entry.text)

    def open_(user, path="/", language="da", width=1440, height=900):
        context = browser.new_context(
            base_url=live_server.url, locale=language, viewport={"width": width, "height": height}
        )
        context.set_default_timeout(_PATIENCE_MS)
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", note_blocked)
        page.goto(path)
        if user is not None:
            page.fill("[name=username]", user.username)
            page.fill("[name=password]", PASSWORD)
            with page.expect_navigation():
                page.press("[name=password]", "Enter")
        return page

    yield open_
    for context in contexts:
        context.close()
    assert faults == []


def serious_axe_findings(page):
    # Preloading copies imported style sheets into the page, which the content security policy blocks.
    violations = (
        Axe().run(page, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
    )
    return [
        (found["id"], [node["html"] for node in found["nodes"]])
        for found in violations
        if found["impact"] in ("serious", "critical")
    ]
