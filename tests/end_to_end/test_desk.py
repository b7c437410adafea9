"""The planner's tasks in Chromium, against a real agent and broker. The tests share all three."""

import base64
import json
import socket
import threading
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.support.agents import Agent
from tests.support.broker import Mosquitto
from tests.support.browser import DESKTOP, PHONE, TABLET, WALL, chromium, refusal, visit
from tests.support.desk import HOUR_EACH, PASSWORD, SETTINGS, Line, Planner, six_blocks
from tests.support.messages import at, block
from tests.support.probe import Probe

expect.set_options(timeout=30_000)

SCREENS = {"desktop": DESKTOP, "tablet": TABLET, "phone": PHONE}
at_each_size = pytest.mark.parametrize("screen", SCREENS)
SHEET = """Block;cutting;plate welding;longitudinal fitting;inspection;due
A;60;60;60;60;
B;90;60;60;60;03/02/2026 22:00
N1;60;60;60;60;03/04/2026 12:00
"""


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with ExitStack() as stack:
        broker = stack.enter_context(Mosquitto(tmp_path_factory.mktemp("broker")))
        agent = stack.enter_context(Agent(tmp_path_factory.mktemp("agent"), broker.url, **SETTINGS))
        yield Line(agent, stack.enter_context(closing(Probe(broker.port)))), stack.enter_context(chromium())
        assert PASSWORD not in agent.log.read_text() and "Traceback" not in agent.log.read_text()


@pytest.fixture
def line(running):
    running[0].start_afresh(six_blocks())
    return running[0]


@pytest.fixture
def screen():
    return "desktop"


@pytest.fixture
def watcher(running, line, screen, cleanup):
    touch = {"has_touch": True, "is_mobile": True} if screen != "desktop" else {}
    page = cleanup.enter_context(visit(running[1], f"{line.agent.url}#plan", SCREENS[screen], **touch))
    return Planner(page)


@pytest.fixture
def planner(watcher):
    watcher.sign_in()
    return watcher


@at_each_size
def test_a_planner_adds_a_sheet_and_an_urgent_block(line, planner):
    page = planner.page
    planner.go_to("Add work")
    drop = """text => {
      const files = new DataTransfer();
      files.items.add(new File([text], "week.csv"));
      return files;
    }"""
    with refusal(page, 422):
        page.dispatch_event(".drop-zone", "drop", {"dataTransfer": page.evaluate_handle(drop, SHEET)})
    expect(page.locator("#view-add .fault")).to_contain_text("--date-order")
    planner.press("Order in dates: mdy")
    expect(page.locator(".reading")).to_contain_text("week.csv: read 3 blocks")
    expect(page.locator(".reading tbody tr").last).to_contain_text("Wed 4 Mar 12:00")
    expect(page.get_by_label("Replace the planned work")).to_be_checked()
    page.get_by_label("Keep the sheet's order").check()
    planner.check_layout()
    planner.press("Show the effect", page.get_by_role("region", name="From a sheet"))
    expect(planner.dialog.locator(".differences dd")).to_contain_text(["N1", "Btimes", "CPSZ"])
    expect(planner.effect_on("These blocks").filter(has_text="▲ 30 min")).to_contain_text("B")
    line.expect_waiting("ABCPSZ")
    planner.confirm("Replace")
    line.expect_waiting(["A", "B", "N1"])

    form = page.get_by_role("region", name="One urgent block")
    form.get_by_label("Block", exact=True).fill("<i>급</i>")
    form.get_by_label("Due").fill("2026-03-02T21:00")
    form.get_by_label("Take the times of").fill("A")
    form.get_by_label("2 Plate welding").fill("soon")
    expect(form.locator("[inputmode]")).to_have_count(0)  # a number pad could not type 50/60/70
    with refusal(page, 422):
        planner.press("Show the effect", form)
    expect(planner.dialog.get_by_role("alert")).to_contain_text(
        "Block <i>급</i>, time at station 2: 'soon' is not"
    )
    planner.press("Back")
    expect(form.get_by_label("2 Plate welding")).to_be_focused()
    page.keyboard.press("Control+a")
    page.keyboard.type("50/60/70\n")
    expect(planner.effect_on("This block")).to_contain_text("Mon 2 Mar 21:00")
    planner.confirm("Add to the plan")
    line.state(lambda state: len(state["waiting"]) == 4 and not state["hold"])
    first, *_ = line.blocks().values()
    assert (first["id"], first["urgent"], first["due"][2]) == ("<i>급</i>", True, at(240))
    assert first["times"][1] == [50, 60, 70]
    assert line.agent.stored("order_accepted")[-1]["sender"] == {"via": "page", "by": "Day shift"}


@at_each_size
def test_a_planner_moves_blocks_by_dragging_and_by_keyboard(line, planner):
    planner.drag("S", above="B")
    expect(planner.dialog.get_by_role("heading", level=2)).to_have_text("Move the pair P and S")
    expect(planner.effect_on("Would become late")).to_contain_text(["▲ 2.0 h"])
    planner.confirm("Move")
    planner.expect_rows("APSBCZ")
    planner.undo()
    planner.expect_rows("ABCPSZ")

    planner.handle("Z").focus()
    for key in ["ArrowUp"] * 4:
        planner.page.keyboard.press(key)
    expect(planner.page.locator("[aria-live]")).to_contain_text("To position 2")
    with refusal(planner.page, 422):
        planner.page.keyboard.press("Enter")
    expect(planner.dialog.get_by_role("alert")).to_contain_text("too close together")
    expect(planner.dialog.get_by_role("button", name="Move")).to_be_disabled()
    planner.dialog.get_by_label("Position").fill("3")
    planner.dialog.get_by_label("Pin it there").check()
    planner.confirm("Move")
    planner.expect_rows("ABZCPS")
    expect(planner.handle("Z")).to_be_focused()
    assert line.blocks()["Z"]["pin"] == 3


@at_each_size
def test_a_planner_finds_a_block_and_changes_it(line, planner):
    planner.page.get_by_label("Find a block").fill("CRANE")
    planner.expect_rows("B")
    expect(planner.page.locator("#plan-table tbody tr")).to_contain_text("Mon 2 Mar 18:00")
    planner.press("B")
    expect(planner.dialog.locator(".tile b")).to_contain_text(["18:00", "22:00", "22:00", "%"])
    expect(planner.dialog).to_contain_text("<b>crane</b> 2")
    planner.check_layout()

    planner.press("Pin", planner.dialog)
    planner.confirm("Pin")
    expect(planner.page.locator("#plan-table .tag")).to_have_text("Pinned")
    planner.act_on("B", "Mark urgent")
    planner.confirm("Mark as urgent")
    planner.act_on("B", "Change dates")
    planner.dialog.get_by_label("Due").fill("2026-03-02T21:00")
    expect(planner.effect_on("This block")).to_contain_text("▲ 1.0 h")
    planner.confirm("Change the dates")
    line.state(lambda state: not state["hold"] and any(each["late"] for each in state["forecast"]))
    changed = line.blocks()["B"]
    assert (changed["pin"], changed["urgent"], changed["due"]) == (2, True, [None, None, at(240), at(300)])

    planner.act_on("B", "Cancel block")
    planner.confirm("Cancel the block")
    planner.expect_rows("")
    planner.page.reload()
    expect(planner.page.locator(".last-change")).to_contain_text("Day shift cancelled B.")
    planner.press("Undo")
    planner.confirm("Undo it")
    assert line.blocks()["B"] == changed


@at_each_size
def test_a_planner_switches_to_an_alternative_and_takes_the_plan_away(line, planner):
    page = planner.page
    line.start_afresh([block("=quick", (60, 5, 5, 300), due=3000), block("slow", (300, 5, 5, 5))])
    asked = line.accept("commands/reschedule")["id"]
    line.probe.latest("plan", lambda plan: asked in plan["requests"])
    line.accept("commands/move", block="slow", before="=quick")
    planner.expect_rows(["slow", "=quick"])
    planner.press("Switch to the fastest alternative")
    expect(planner.dialog.locator(".tile").first).to_contain_text("4.9 h sooner")  # 375 minutes, not 670
    planner.confirm("Switch")
    planner.expect_rows(["=quick", "slow"])

    with page.expect_download() as download:
        page.get_by_role("link", name="Download for Excel").click()
    with download.value.path().open("rb") as file:
        rows = list(openpyxl.load_workbook(file).active.values)
    assert [row[rows[0].index("block")] for row in rows[1:]] == ["=quick", "slow"]

    page.get_by_role("link", name="Loading list").click()
    expect(page.locator("#loading-list tbody tr")).to_contain_text(
        ["=quickMon 2 Mar 17:00Wed 4 Mar 19:00", "slow"]
    )
    planner.check_layout()
    page.evaluate("() => { window.print = () => (window.printed = true) }")
    planner.press("Print")
    page.emulate_media(media="print")
    assert page.evaluate("printed") and not page.locator("#top").is_visible()
    expect(page.get_by_role("columnheader", name="Loaded")).to_be_visible()


@at_each_size
def test_a_planner_corrects_the_line(line, planner):
    page = planner.page
    line.probe.event(1, "entered", "C")
    planner.press("Put C back to waiting")
    line.state(lambda state: not state["doubts"] and "C" in state["waiting"])

    planner.go_to("Correct")
    for label, block_id in (
        ("Block on station 3", "A"),
        ("after station 2, place 1", "B"),
        ("Block on station 1", "C"),
    ):
        page.get_by_label(label).fill(block_id)
    page.get_by_label("Finished at station 1").check()
    planner.check_layout()
    planner.press("Show the effect")
    expect(planner.effect_on("These blocks")).to_contain_text(["station 3", "before station 3", "station 1"])
    planner.confirm("Correct the line")
    state = line.state(lambda state: state["buffers"][0]["blocks"] == ["B"])
    assert [station["block"] for station in state["stations"]] == ["C", None, "A", None]

    planner.press("Report breakdown: station 3")
    planner.dialog.get_by_label("Working minutes").fill("240")
    expect(planner.effect_on("Would become late")).to_contain_text(["B"])
    planner.confirm("Report the breakdown")
    planner.go_to("Line")
    expect(page.locator(".card.down")).to_contain_text("back 21:00")
    expect(page.locator(".card.buffer")).to_contain_text("1 of 2B")
    expect(page.locator(".bar.buffered title").first).to_have_text(
        "In the buffer before station 3, Mon 2 Mar 17:00 to Mon 2 Mar 22:00"
    )
    assert page.locator("#plot rect").evaluate("plot => plot.width.baseVal.value") > 350
    planner.check_layout()
    planner.go_to("Correct")
    planner.press("Works again: station 3")
    planner.confirm("Report it working")
    line.state(lambda state: state["stations"][2]["state"] == "working")


@at_each_size
def test_a_change_is_refused_if_somebody_else_was_quicker_but_not_for_the_lines_progress(line, planner):
    planner.act_on("C", "Cancel block")
    expect(planner.effect_on("This block")).to_contain_text("Leaves the plan")
    line.accept("commands/move", block="Z", before="C", by="Night shift")
    with refusal(planner.page, 409):
        planner.press("Cancel the block")
    expect(planner.dialog.get_by_role("alert")).to_contain_text("Night shift has changed the plan meanwhile")
    planner.check_layout()
    line.expect_waiting("ABZCPS")
    planner.press("Look again")
    expect(planner.effect_on("This block")).to_contain_text("Leaves the plan")
    line.probe.event(1, "entered", "A")
    line.expect_waiting("BZCPS")
    planner.confirm("Cancel the block")
    line.state(lambda state: set(state["waiting"]) == set("BZPS"))


def test_a_change_whose_answer_is_lost_is_made_once_and_a_session_that_ends_loses_nothing(line, planner):
    planner.act_on("C", "Cancel block")
    planner.page.route("**/api/commands/cancel", lambda route: (route.fetch(), route.abort()), times=1)
    planner.press("Cancel the block")
    expect(planner.dialog.get_by_role("alert")).to_contain_text("safe to try again")
    planner.page.context.clear_cookies()
    with refusal(planner.page, 401):
        planner.press("Cancel the block")
    planner.give_password()
    expect(planner.page.locator("#toast")).to_contain_text("Cancelled block C.")
    line.state(lambda state: set(state["waiting"]) == set("ABPSZ"))


@at_each_size
def test_nothing_is_changed_with_no_password_or_a_wrong_one(line, watcher):
    post = """async () => {
      const body = JSON.stringify({id: 1, block: "C"});
      return (await fetch("api/commands/cancel", {method: "POST", body})).status;
    }"""
    with refusal(watcher.page, 401):
        watcher.page.evaluate(post)
    watcher.act_on("C", "Cancel block")
    with refusal(watcher.page, 401):
        watcher.give_password("wrong")
    expect(watcher.dialog.get_by_role("alert")).to_have_text("That is not the planner's password.")
    watcher.check_layout()
    watcher.page.keyboard.press("Escape")
    expect(watcher.dialog).to_have_count(0)
    with refusal(watcher.page, 401):
        watcher.page.evaluate(post)
    assert "C" in line.blocks()


class _OtherSite(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()

    def log_message(self, *_):
        pass


@at_each_size
def test_a_page_of_another_origin_changes_nothing_while_a_planner_is_signed_in(line, planner, cleanup):
    site = cleanup.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), _OtherSite))
    threading.Thread(target=site.serve_forever, args=[0.01], daemon=True).start()
    cleanup.callback(site.shutdown)
    other, url = planner.page.context.new_page(), f"{line.agent.url}api/commands/cancel"
    other.goto(f"http://127.0.0.1:{site.server_port}/")
    # Another port is the same site, so the browser sends the planner's cookie along.
    form = """url => {
      const make = (tag, fields) => Object.assign(document.createElement(tag), fields);
      const form = make("form", {action: url, method: "POST", enctype: "text/plain"});
      form.append(make("input", {name: '{"id": 1, "block": "C", "x": "', value: '"}'}));
      document.body.appendChild(form).submit();
    }"""
    with other.expect_response(url) as answer:
        other.evaluate(form, url)
    assert "panelline-" in answer.value.request.header_value("cookie")
    assert (answer.value.status, "another origin" in answer.value.json()["error"]) == (403, True)
    assert "C" in line.blocks()


def test_a_script_is_answered_while_many_uploads_stand_still(line, cleanup):
    address = "127.0.0.1", line.agent.port
    for _ in range(60):
        stalled = cleanup.enter_context(socket.create_connection(address))
        stalled.sendall(b"POST /api/sheet HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 9000\r\n\r\nblock,")
    script = cleanup.enter_context(closing(HTTPConnection(*address, timeout=60)))
    headers = {"Authorization": f"Basic {base64.b64encode(f'erp:{PASSWORD}'.encode()).decode()}"}
    script.request("POST", "/api/commands/cancel", '{"id": "by-script", "block": "C"}', headers)
    assert json.load(script.getresponse())["status"] == "accepted"
    assert line.agent.stored("block_cancelled")[-1]["id"] == "by-script"
    assert line.agent.get("/healthz")[0] == 200
    script.request("POST", "/api/sheet", headers=headers | {"Content-Length": f"{4 * 2**20 + 1}"})
    assert script.getresponse().status == 413


def test_a_guesser_behind_the_proxy_slows_down_nobody_else(line):
    def status(password, client):
        with closing(HTTPConnection("127.0.0.1", line.agent.port, timeout=60)) as proxy:
            headers = {"Authorization": f"Bearer {password}".encode(), "X-Forwarded-For": client}
            proxy.request("POST", "/api/commands/list", '{"id": 1}', headers)
            return proxy.getresponse().status

    assert 429 in (status(f"guess {number}", "192.0.2.1") for number in range(200))
    assert status(PASSWORD, "192.0.2.2") == 200


def test_a_wall_screen_has_no_controls_and_shows_load_and_due_as_columns(running, line):
    with visit(running[1], f"{line.agent.url}#wall", WALL) as page:
        expect(page.locator("#gantt .title")).to_contain_text(["Load", "Finish", "Due", "On time"])
        expect(page.locator('#gantt [data-block="B"] text')).to_contain_text(["18:00", "22:00", "22:00"])
        expect(page.locator("#gantt .tie")).to_have_count(1)
        expect(page.locator("#top").locator("a:visible, button:visible")).to_have_count(0)
        expect(page.locator("#learned")).to_be_hidden()
        assert page.evaluate("document.documentElement.scrollHeight") == WALL["height"]


def test_the_page_stays_small_with_1000_blocks_and_each_can_be_reached(line, planner):
    ids = [f"K{number}" for number in range(1, 1001)]
    line.accept("orders/plan", blocks=[block(name, HOUR_EACH) for name in ids], keep_order=True, replace=True)
    planner.expect_rows(ids[:50])
    planner.press("Later ›")
    planner.expect_rows(ids[50:100])
    planner.page.get_by_label("Find a block").fill("K1000")
    planner.handle("K1000").click()
    planner.dialog.get_by_label("Position").fill("1")
    planner.confirm("Move")
    line.expect_waiting(["K1000", *ids[:-1]])
    planner.page.get_by_label("Find a block").fill("")
    planner.go_to("Line")
    expect(planner.page.locator("#shown")).to_contain_text("of 1000")
    assert planner.page.locator("*").count() < 3_000
    line.accept("orders/plan", blocks=[block("A", HOUR_EACH)], keep_order=True, replace=True)
