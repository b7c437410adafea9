"""A planner at the desk in Chromium, and the synthetic line that a real agent runs behind it."""

import itertools
import re
from pathlib import Path

from playwright.sync_api import expect

from tests.support.messages import at, block

PASSWORD = "test-only-pässword"
STATIONS = ("cutting", "plate_welding", "longitudinal_fitting", "inspection")
SETTINGS = {
    "stations": ",".join(STATIONS),
    "buffers": "0,2,0",
    "spacing": '[{"kind": "curved", "at_most": 1, "in_any": 2}]',
    "zone": "Asia/Seoul",
    "drift": "false",
    "max_evaluations": 2000,
    "time_limit": 30,
    "planner_password": PASSWORD,
    "desk_proxy": "127.0.0.1",
}
HOUR_EACH = (60,) * len(STATIONS)


class Line:
    """The PLC and the other planners, over MQTT. The clock stays at minute 0, which is 17:00 in Seoul."""

    def __init__(self, agent, probe):
        self.agent, self.probe = agent, probe
        self._ids = itertools.count()

    def accept(self, topic, **fields):
        reply = self.probe.request(topic, {"id": f"r{next(self._ids)}", "time": at(0), **fields})
        assert reply["status"] == "accepted", reply
        return reply

    def state(self, condition=lambda state: True):
        return self.probe.latest("state", lambda state: not state["searching"] and condition(state))

    def expect_waiting(self, ids):
        self.state(lambda state: state["waiting"] == list(ids))

    def blocks(self):
        return {each["id"]: each for each in self.accept("commands/list")["listing"]["blocks"]}

    def start_afresh(self, blocks):
        """Blocks that earlier tests have loaded are scrapped, so that their ids are free again."""
        state = self.state()
        for each in state["forecast"]:
            if each["station"]:
                self.accept("commands/remove", block=each["id"], to="scrap")
        for each in state["stations"]:
            if each["state"] == "down":
                self.accept("commands/breakdown", station=each["number"], over=True)
        self.accept("commands/sync", stations=[None] * len(STATIONS))
        for block_id in self.blocks():
            self.accept("commands/cancel", block=block_id)
        self.accept("orders/plan", blocks=blocks, keep_order=True)
        self.state(lambda state: state["waiting"] == [each["id"] for each in blocks] and not state["hold"])


def six_blocks():
    """One enters each hour and takes four, so B is done just in time, at 22:00."""
    return [
        block("A", HOUR_EACH, kind="curved"),
        block("B", HOUR_EACH, due=300, notes="<b>crane</b> 2"),
        block("C", HOUR_EACH, due=2000),
        block("P", HOUR_EACH),
        block("S", HOUR_EACH, follows="P"),
        block("Z", HOUR_EACH, kind="curved"),
    ]


class Planner:
    """Finds things by their roles and labels, as a screen reader would."""

    def __init__(self, page):
        self.page, self.dialog = page, page.get_by_role("dialog")

    def press(self, name, within=None):
        (within or self.page).get_by_role("button", name=name, exact=True).click()

    def go_to(self, tab):
        self.page.get_by_role("navigation", name="Views").get_by_role("link", name=tab).click()

    def give_password(self, password=PASSWORD):
        self.dialog.get_by_label("Your name").fill("Day shift")
        self.dialog.get_by_label("password").fill(password)
        self.press("Sign in", self.dialog)

    def sign_in(self):
        self.press("Sign in")
        self.give_password()
        expect(self.dialog).to_have_count(0)

    def act_on(self, block_id, action):
        self.press(block_id)
        self.press(action, self.dialog)

    def effect_on(self, group):
        return self.dialog.get_by_role("table", name=re.compile(group)).locator("tbody tr")

    def confirm(self, name):
        expect(self.dialog.get_by_role("button", name=name, exact=True)).to_be_enabled()
        self.check_layout()
        self.press(name, self.dialog)
        expect(self.dialog).to_have_count(0)

    def undo(self):
        self.press("Undo", self.page.locator("#toast"))
        self.confirm("Undo it")

    def expect_rows(self, ids):
        expect(self.page.locator("#plan-table .name")).to_have_text(list(ids))

    def handle(self, block_id):
        return self.page.get_by_role("button", name=f"Move block {block_id} from")

    def drag(self, block_id, above):
        """With a finger where the screen takes touches, and otherwise with the mouse."""
        self.handle(block_id).evaluate("handle => handle.scrollIntoView({block: 'center'})")
        start, end = (self.handle(each).bounding_box() for each in (block_id, above))
        x, heights = start["x"] + 10, (start["y"] + 10, start["y"] - 10, end["y"] + 2)
        if self.page.evaluate("navigator.maxTouchPoints"):
            touch = self.page.context.new_cdp_session(self.page)
            for kind, y in zip(("touchStart", "touchMove", "touchMove"), heights, strict=True):
                touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
            expect(self.page.locator(f'.drop-above[data-block="{above}"]')).to_be_visible()
            touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
            return
        self.page.mouse.move(x, heights[0])
        self.page.mouse.down()
        self.page.mouse.move(x, heights[2], steps=3)
        self.page.mouse.up()

    def check_layout(self):
        """Nothing is wider than the screen, no word is broken, and every control has a name."""
        faults = self.page.evaluate(Path(__file__).with_name("layout_faults.js").read_text())
        assert not faults, faults
