"""The system's Chromium, driven through Playwright."""

from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.support.programs import require

WALL = {"width": 1920, "height": 1080}
TABLET = {"width": 820, "height": 1180}
DESKTOP = {"width": 1440, "height": 900}
PHONE = {"width": 390, "height": 844}
TABLET_ON_ITS_SIDE = {"width": 1180, "height": 820}


@contextmanager
def chromium():
    program = require("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-quic"]
        )
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def visit(browser, url, viewport=WALL, **options):
    """Open a page, and fail if a script throws, the content policy is broken or another site is asked."""
    faults, site = [], url.partition("#")[0]
    # A zone far from any line in the tests shows up a date that the browser formats on its own.
    with browser.new_context(viewport=viewport, timezone_id="America/Anchorage", **options) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith(site) or faults.append(request.url))
        page.on("console", lambda entry: _is_fault(entry) and faults.append(entry.text))
        page.goto(url)
        yield page
    assert not faults, faults


def _is_fault(entry):
    """A refused connection or change is not one: tests stop servers and break rules on purpose."""
    is_refused_change = "status of 4" in entry.text and "/api/" in entry.location["url"]
    return entry.type == "error" and "net::ERR_" not in entry.text and not is_refused_change
