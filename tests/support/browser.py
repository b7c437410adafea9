"""The system's Chromium, driven through Playwright."""

from contextlib import contextmanager
from weakref import WeakSet

from playwright.sync_api import sync_playwright

from tests.support.programs import require

WALL = {"width": 1920, "height": 1080}
TABLET = {"width": 820, "height": 1180}
DESKTOP = {"width": 1440, "height": 900}
PHONE = {"width": 390, "height": 844}
TABLET_ON_ITS_SIDE = {"width": 1180, "height": 820}

_expected_refusals = WeakSet()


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
    """Open a page, and fail if a script throws, the content policy is broken or another site is asked.

    It also fails on any answer with an error status, but for those that the test awaits with `refusal`.
    """
    faults, refusals, site = [], [], url.partition("#")[0]
    # A zone far from any line in the tests shows up a date that the browser formats on its own.
    with browser.new_context(viewport=viewport, timezone_id="America/Anchorage", **options) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith(site) or faults.append(request.url))
        page.on("console", lambda entry: _is_fault(entry) and faults.append(entry.text))
        page.on("response", lambda answer: answer.status >= 400 and refusals.append(answer))
        page.goto(url)
        yield page
    faults += [f"{each.status} from {each.url}" for each in refusals if each not in _expected_refusals]
    assert not faults, faults


@contextmanager
def refusal(page, status):
    """What is done within must make the page send one request that is answered with this status."""
    with page.expect_response(lambda answer: answer.status == status) as awaited:
        yield
    _expected_refusals.add(awaited.value)


def _is_fault(entry):
    """A refused connection is not one, since tests stop servers. Error statuses are judged as responses."""
    return entry.type == "error" and not any(words in entry.text for words in ("net::ERR_", "a status of"))
