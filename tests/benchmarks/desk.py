"""How quick the planner's desk is with a long plan, and whether its slow work delays the line.

Run it with `python -m tests.benchmarks.desk`. The blocks are synthetic, and Chromium draws without a GPU.
"""

import argparse
import json
import random
import statistics
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection

from playwright.sync_api import expect

from agent.simulator.case import order_blocks, synthetic_case
from tests.benchmarks.live import live_line, machine
from tests.support.browser import DESKTOP, chromium, visit
from tests.support.desk import Line, Planner
from tests.support.messages import START

PASSWORD = "benchmark-only-password"

# The time from an action in the page until the frame that shows it has been drawn.
UNTIL_DRAWN = """async (text) => {
  const began = performance.now();
  if (text.startsWith("#")) {
    location.hash = text;
    await new Promise((resolve) => addEventListener("hashchange", resolve, {once: true}));
  } else {
    Object.assign(document.querySelector("[type=search]"), {value: text}).dispatchEvent(new Event("input"));
  }
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return (performance.now() - began) / 1000;
}"""


def seconds_for(action):
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def report(what, seconds):
    median, slowest = 1000 * statistics.median(seconds), 1000 * max(seconds)
    print(f"{what:<52}{len(seconds):>5} samples, median {median:>6.0f} ms, slowest {slowest:>6.0f} ms")


def measure_page(line, last_block):
    with chromium() as browser, visit(browser, f"{line.agent.url}#plan", DESKTOP) as page:
        planner = Planner(page)
        rows = page.locator("#plan-table tbody tr")
        report(
            "Loading the page",
            [seconds_for(lambda: (page.reload(), rows.first.wait_for())) for _ in range(3)],
        )
        report("Changing the view", [page.evaluate(UNTIL_DRAWN, view) for view in ["#line", "#plan"] * 5])
        report(
            "A letter typed in the search", [page.evaluate(UNTIL_DRAWN, text) for text in ["1", "12", ""] * 4]
        )
        print(f"Elements in the page: {page.locator('*').count():,}")
        planner.press("Sign in")
        planner.give_password(PASSWORD)
        expect(planner.dialog).to_have_count(0)
        page.get_by_label("Find a block").fill(last_block)
        planner.handle(last_block).click()
        planner.dialog.get_by_label("Position").fill("1")
        planner.effect_on("This block").wait_for()


def call(line, method, path, body=None):
    with closing(HTTPConnection("127.0.0.1", line.agent.port, timeout=200)) as connection:
        connection.request(method, path, body, {"Authorization": f"Bearer {PASSWORD}"})
        response = connection.getresponse()
        answer = response.read()
    assert response.status == 200, answer
    return answer


def measure_line(line, what, work):
    """The main thread answers a request that costs it nothing, for as long as the work goes on."""
    delays = []
    with ThreadPoolExecutor() as pool:
        running = pool.submit(lambda: [seconds_for(work) for _ in range(3)])
        while not running.done():
            delays.append(
                seconds_for(lambda: line.probe.request("commands/cancel", {"id": uuid.uuid4().hex}))
            )
            time.sleep(0.02)
    report(what, running.result())
    report("  a reply over MQTT meanwhile", delays)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=1_000)
    blocks = synthetic_case(random.Random(1), planned=parser.parse_args().blocks).planned
    print(machine())
    with live_line(planner_password=PASSWORD, drift="false") as live:
        line, last = Line(live.agent, live.probe), blocks[-1].id
        line.accept("orders/plan", blocks=order_blocks(blocks, START), keep_order=True)
        line.expect_waiting([block.id for block in blocks])
        measure_page(line, last)

        def preview(name, **fields):
            payload = json.dumps({"id": "p", "block": last, **fields})
            return lambda: call(line, "POST", f"/api/preview/commands/{name}", payload)

        workbook = call(line, "GET", "/plan.xlsx")
        measure_line(line, "Doing nothing", lambda: time.sleep(0.5))
        measure_line(line, "The effect of a move", preview("move", before=blocks[0].id))
        measure_line(line, "The effect of a change that needs a search", preview("update", urgent=True))
        measure_line(
            line, "Reading the plan as a workbook", lambda: call(line, "POST", "/api/sheet", workbook)
        )


if __name__ == "__main__":
    main()
