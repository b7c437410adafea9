"""Looking back in Chromium, against a real agent that is started on a store with three weeks of work."""

import json
from contextlib import ExitStack, closing

import openpyxl
import pytest
from playwright.sync_api import expect

from agent.cli.main import main
from tests.agent.history.yard import SETTINGS, Yard
from tests.support.agents import Agent
from tests.support.broker import Mosquitto
from tests.support.browser import DESKTOP, PHONE, TABLET, chromium, visit
from tests.support.desk import Planner
from tests.support.probe import Probe, wait_until
from tests.support.rig import Rig

expect.set_options(timeout=60_000)

STATIONS = (
    "butt_welding,marking,longitudinal_fitting,longitudinal_welding,transverse_welding,grinding,inspection"
)
HOSTILE = "<img src=x onerror=alert(1)>"
BUILT = 30


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with ExitStack() as stack:
        broker = stack.enter_context(Mosquitto(tmp_path_factory.mktemp("broker")))
        settings = SETTINGS | {
            "stations": STATIONS,
            "calendar": json.dumps(SETTINGS["calendar"]),
            "drift": False,
        }
        agent = Agent(tmp_path_factory.mktemp("agent"), broker.url, **settings)
        with closing(Rig(agent.state_dir, **SETTINGS)) as rig:
            Yard(rig).build(BUILT)
        stack.enter_context(agent)
        yield agent, stack.enter_context(closing(Probe(broker.port))), stack.enter_context(chromium())
        assert "Traceback" not in agent.log.read_text()


def told(agent, capsys, *flags):
    capsys.readouterr()
    assert main(["history", "--state-dir", str(agent.state_dir), "--json", *flags]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_page_the_command_and_the_metrics_agree(running, capsys):
    agent, probe, _ = running
    command = told(agent, capsys, "--last", "7d")
    wait_until(lambda: agent.metric("history_current"), "the history's metrics")
    page = json.loads(agent.get("/history/period.json?last=7d")[1])
    assert page["review"] == {
        name: value for name, value in command.items() if name not in ("blocks", "changes")
    }
    assert (
        page["blocks"]
        and [each["id"] for each in page["blocks"]] == [each["id"] for each in command["blocks"]][:15]
    )

    def metric(name, **labels):
        return agent.metric(f"history_{name}", period="7d", **labels)

    totals, slow = command["totals"], command["stations"][4]
    assert (metric("on_time_ratio"), metric("built_blocks", result="late")) == (
        totals["on_time_share"],
        totals["late"],
    )
    assert metric("behind_plan_seconds") == totals["behind_plan_minutes"] * 60
    for state in "working", "blocked", "idle", "down", "unknown":
        assert metric("station_time_seconds", station="5", state=state) == slow[f"{state}_minutes"] * 60
    assert (command["bottleneck"]["number"], metric("bottleneck", station="5")) == (5, 1)
    assert metric("time_ratio", station="5") == slow["time_ratio"] == pytest.approx(1.2, abs=0.05)
    assert metric("changes", via="mqtt") == command["changes_by_way"]["mqtt"]
    state = probe.latest("state")
    assert slow["learned_time_ratio"] == state["learned"]["stations"][4]["time_ratio"]
    assert told(agent, capsys)["totals"]["built"] == state["built"] == BUILT


@pytest.mark.parametrize("screen", [DESKTOP, TABLET, PHONE], ids=["desktop", "tablet", "phone"])
def test_anyone_can_look_back(running, capsys, screen):
    agent, _, browser = running
    whole = told(agent, capsys)
    with visit(browser, agent.url, screen, has_touch=screen != DESKTOP) as page:
        page.get_by_role("link", name="Look back").click()
        blocks, changes = page.locator("#history-blocks"), page.locator("#history-changes")
        page.get_by_role("group", name="Period").get_by_role("button", name="All").click()
        expect(page.locator("#history-headlines b").first).to_have_text(str(BUILT))
        expect(page.get_by_role("row").filter(has_text="bottleneck")).to_contain_text("Transverse welding")
        expect(changes).to_contain_text("ERP export, over MQTT")
        Planner(page).check_layout()

        blocks.get_by_role("button", name="Older").click()
        expect(blocks.locator("tbody th button")).to_have_text([each["id"] for each in whole["blocks"][15:]])
        blocks.get_by_role("button", name="Late", exact=True).click()
        late = [each["id"] for each in whole["blocks"] if each["result"] == "late"]
        expect(blocks.locator("tbody th button")).to_have_text(late[:15])
        changes.get_by_role("button", name="Without the agent").click()
        expect(changes.locator("ol")).not_to_contain_text("The agent")

        blocks.get_by_role("button", name=late[0]).click()
        steps = page.get_by_role("dialog").locator(".history-steps li")
        expect(steps.first).to_contain_text("Ordered")
        expect(steps.filter(has_text="Station ")).to_have_count(7)
        expect(steps.last).to_contain_text("late")
        Planner(page).check_layout()


def test_any_run_of_days_can_be_chosen_and_downloaded(running, capsys, tmp_path):
    agent, _, browser = running
    week = told(agent, capsys, "--from", "2026-03-09", "--to", "2026-03-13")
    with visit(browser, f"{agent.url}#history", PHONE, has_touch=True) as page:
        expect(page.locator("#history-blocks")).to_be_visible()
        page.get_by_role("button", name="Dates").click()
        page.get_by_label("From", exact=True).fill("2026-03-09")
        page.get_by_label("To", exact=True).fill("2026-03-13")
        expect(page.locator("#history-span")).to_have_text("Mon 9 Mar 00:00 – Sat 14 Mar 00:00")
        expect(page.locator("#history-stations")).to_contain_text("of 80.0 working hours")
        with page.expect_download(timeout=120_000) as download:
            page.get_by_role("link", name="Download for Excel").click()
        download.value.save_as(tmp_path / "week.xlsx")
        page.get_by_label("To", exact=True).fill("2026-03-01")
        expect(page.locator("#history-fault")).to_have_text("The last day is before the first.")
        expect(page.locator("#history-blocks")).to_be_hidden()
    book = openpyxl.load_workbook(tmp_path / "week.xlsx")
    assert [row[0] for row in book["Blocks"].values][:0:-1] == [each["id"] for each in week["blocks"]]
    assert [row[2] for row in book["Stations"].values][1:] == [
        each["working_minutes"] for each in week["stations"]
    ]


def test_a_new_change_appears_by_itself_with_its_senders_name_as_text(running, capsys):
    agent, probe, browser = running
    first, second = probe.latest("state")["waiting"][-2:]
    with visit(browser, f"{agent.url}#history", DESKTOP) as page:
        expect(page.locator("#history-changes li").first).to_be_visible()
        probe.request("commands/cancel", {"id": "new", "block": first, "by": HOSTILE})
        expect(page.locator("#history-changes")).to_contain_text(f"{HOSTILE}, over MQTTCancelled {first}.")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LOGNAME", "night-shift")
        assert main(["cancel", second, "--broker", agent.command[agent.command.index("--broker") + 1]]) == 0
    assert told(agent, capsys, "--block", second)["steps"][-1]["who"] == "night-shift, by command line"


@pytest.mark.parametrize("query", ["last=soon", "from=2026-13-01", "blocks=-1", "changes=" + "9" * 30])
def test_a_bad_question_is_refused_by_its_field(running, query):
    status, body = running[0].get(f"/history/period.json?{query}")
    assert status == 400 and json.loads(body)["error"].startswith(query.partition("=")[0])
