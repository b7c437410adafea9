"""The page in Chromium, in front of the engine. The lines are synthetic."""

from itertools import pairwise

import pytest
from playwright.sync_api import expect

from agent.observe.gateway_faults import GatewayFault
from agent.planning import stages
from agent.settings.model import PAPER_STATIONS
from tests.agent.web.stage import RigSource, play_synthetic_case, serving
from tests.support.browser import DESKTOP, PHONE, TABLET, TABLET_ON_ITS_SIDE, WALL, chromium, refusal, visit
from tests.support.desk import PASSWORD, Planner
from tests.support.messages import at, block

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def show(browser, cleanup):
    def open_page(rig, viewport=WALL, source=None):
        rig.engine.refresh_view()
        url = cleanup.enter_context(serving(source or RigSource(rig)))
        page = cleanup.enter_context(visit(browser, url, viewport))
        expect(page.locator(".card").first).to_be_visible()
        return page

    return open_page


def boxes(page, selector):
    return page.locator(selector).evaluate_all(
        "all => all.map(each => each.getBoundingClientRect().toJSON())"
    )


def blocks_shown(page):
    return page.locator("#gantt .row").evaluate_all("rows => rows.map(row => row.dataset.block)")


def test_an_empty_line_says_so_and_fills_by_itself(rig, show):
    page = show(rig)
    expect(page.locator("#gantt")).to_contain_text("No blocks yet")
    expect(page.locator("#change")).to_contain_text("No plan yet")
    rig.order_plan(block("a"), block("b"))
    rig.settle()
    expect(page.locator(".next .block")).to_have_text("a")
    assert blocks_shown(page) == ["a", "b"]


def test_an_empty_line_shows_a_planner_where_to_begin(make_rig, show):
    page = show(make_rig(planner_password=PASSWORD), PHONE)
    assert boxes(page, "#schedule")[0]["height"] < PHONE["height"] / 4
    page.locator("#gantt").get_by_role("link", name="Add work").click()
    expect(page.get_by_role("region", name="From a sheet")).to_be_visible()


def test_with_no_password_set_the_page_only_watches_and_says_why(rig, show):
    rig.order_plan(block("a"))
    page = show(rig)
    for viewport in DESKTOP, TABLET, PHONE:
        page.set_viewport_size(viewport)
        for tab in "Add work", "Correct":
            Planner(page).go_to(tab)
            expect(page.locator(".view:visible")).to_contain_text("planner_password setting is not set")
            expect(page.locator("input:visible, button:visible")).to_have_count(0)
        with refusal(page, 403):
            page.evaluate("fetch('api/commands/cancel', {method: 'POST'})")


def test_no_alternative_is_offered_while_a_change_is_pending(make_rig, show):
    rig = make_rig(planner_password=PASSWORD)
    rig.order_plan(block("a"), block("slow", (300, 5, 5)), block("quick", (5, 5, 300)))
    rig.accept("commands/reschedule")
    rig.settle()
    rig.accept("commands/move", block="slow", before=rig.next["block"])
    rig.settle()
    page = show(rig)
    Planner(page).go_to("Plan")
    panel = page.get_by_role("region", name="Alternatives")
    expect(panel.get_by_role("button").first).to_be_visible()
    rig.event(1, "entered", "slow", 0)
    rig.accept("commands/cancel", block="a")
    rig.engine.refresh_view()
    expect(panel).to_contain_text("A change is pending")
    expect(panel.get_by_role("button")).to_have_count(0)


def test_long_ids_and_notes_break_no_word_on_a_phone(make_rig, show):
    rig, long = make_rig(planner_password=PASSWORD), "HULL2041_PANEL_DECK_UPPER_PORT_FR112_FR118_REV3"
    rig.order_plan(block(long, due=90, notes="Needs the second crane"), block("H2042-B115P", due=900))
    rig.settle()
    planner = Planner(page := show(rig, PHONE))
    planner.check_layout()
    assert page.locator('[data-block="H2042-B115P"] bdi').evaluate("id => id.scrollWidth <= id.clientWidth")
    planner.sign_in()
    planner.go_to("Plan")
    planner.act_on("H2042-B115P", "Change dates")
    expect(planner.dialog.locator("h2 bdi")).to_have_text("H2042-B115P")
    planner.press("Back")
    planner.check_layout()
    planner.act_on(long, "Cancel block")
    expect(planner.effect_on("This block")).to_contain_text(long)
    planner.check_layout()
    planner.press("Back")
    page.get_by_role("link", name="Loading list").click()
    expect(page.get_by_text("second crane").last).to_be_visible()
    planner.check_layout()
    planner.go_to("Look back")
    expect(page.locator("#history-changes")).to_contain_text(long)
    planner.check_layout()


def test_a_chance_just_under_a_limit_does_not_show_as_the_limit(rig, show):
    spell = "async shares => shares.map((await import('./static/shared/words.js')).chance)"
    assert show(rig).evaluate(spell, [0.499, 0.5, 0.29, 0.999]) == ["49%", "50%", "29%", ">99%"]


def test_a_stale_station_is_marked_on_its_card(rig, show, monkeypatch):
    fault = GatewayFault("stale", "Station 2 is stale.", rig.wall, stations=(2,))
    monkeypatch.setattr(type(rig.engine), "_gateway_faults", (fault,))
    page = show(rig)
    expect(page.locator(".station .badges")).to_have_text(["", "No data", ""])
    expect(page.locator(".unheard h3")).to_contain_text(["2"])


def test_a_visit_fails_on_a_refusal_that_the_test_did_not_await(rig, browser):
    with (
        serving(RigSource(rig)) as url,
        pytest.raises(AssertionError, match="403 from"),
        visit(browser, url) as page,
        page.expect_response("**/cancel"),
    ):
        page.evaluate("fetch('api/commands/cancel', {method: 'POST'})")


def test_stations_show_their_state_and_block_and_an_order_holds_the_next(make_rig, show):
    rig = make_rig(stations=4)
    rig.order_plan(block("a", [10] * 4), block("b", [10] * 4), block("c", [10] * 4))
    rig.event(1, "entered", "a", 0)
    rig.event(1, "left", "a", 10)
    rig.event(1, "entered", "b", 10)
    rig.event(1, "finished", "b", 15)
    rig.event(4, "down", minute=15, repair=45)
    rig.order_urgent(block("rush", [10] * 4))
    page = show(rig)
    expect(page.locator(".state b")).to_have_text(["Hold", "Blocked", "Working", "Idle", "Down"])
    expect(page.locator(".block")).to_have_text(["c", "b", "a", "–", "–"])
    expect(page.locator(".card.down")).to_contain_text("back 09:00")
    expect(page.locator("#pending")).to_contain_text("until b leaves station 1")
    expect(page.locator("#pending .chip")).to_have_text(["rush"])
    expect(page.locator('[data-block="rush"]')).to_contain_text("not planned yet")


def test_a_reschedule_is_explained_and_its_blocks_are_marked_by_more_than_colour(rig, show):
    rig.order_plan(block("a", due=30))
    rig.order_urgent(block("u", due=20))
    page = show(rig)
    expect(page.locator("#change")).to_contain_text("Made for an urgent order")
    expect(page.locator("#change dt")).to_have_text(
        ["Answers", "Added", "Moved", "Late", "Late even if first"]
    )
    expect(page.locator("#change dd").nth(2)).to_have_text("a+10 min")
    expect(page.locator(".next .badge")).to_have_text(["◆ Urgent", "▲ Late"])
    expect(page.locator("#gantt .name")).to_have_text(["◆u", "a"])
    expect(page.locator("#gantt .remark")).to_have_text(["▲ 10 min", "▲ 10 min"])


def test_the_chart_puts_now_the_due_date_and_the_spread_on_one_axis(rig, show):
    rig.order_plan(block("a", (100, 100, [50, 100, 200]), due=250))
    page = show(rig)
    first, _, last = boxes(page, ".bar rect")
    middle = lambda box: box["left"] + box["width"] / 2  # noqa: E731
    minute = lambda x: pytest.approx(300 * (x - first["left"]) / (last["right"] - first["left"]), abs=1)  # noqa: E731
    assert minute(middle(boxes(page, ".now line")[0])) == 0
    assert minute(middle(boxes(page, ".deadline")[0])) == 250
    assert minute(boxes(page, "polygon.due")[0]["right"]) == 310
    assert [minute(boxes(page, "path.spread")[0][edge]) for edge in ("left", "right")] == [250, 400]
    assert minute(middle(boxes(page, '.tick:text-is("10:00")')[0])) == 120


def test_dates_are_in_the_lines_zone_across_daylight_saving(make_rig, show):
    rig = make_rig(zone="America/New_York")
    rig.order_plan(block("a", [3 * 1440] * 3))
    page = show(rig)
    expect(page.locator("#clock")).to_have_text("Mon 2 Mar 03:00 America/New_York")
    expect(page.locator(".finish")).to_have_text("Wed 11 Mar 04:00")
    expect(page.locator(".tick.day").filter(has_text="Tue 10 Mar")).to_have_count(1)


def test_time_off_is_announced_and_folded(make_rig, show):
    rig = make_rig(calendar={"shifts": ["09:00-17:00"]})
    rig.order_plan(block("a", (480, 240, 240)))
    page = show(rig)
    expect(page.locator("#notices")).to_have_text("Outside working time. Work resumes on Mon 2 Mar 09:00.")
    monday, tuesday_morning, _ = boxes(page, ".bar rect")
    assert 0 < tuesday_morning["left"] - monday["right"] < monday["width"] / 4


def test_the_front_shows_each_plan_and_names_the_choices(make_rig, show):
    rig = make_rig(stations=PAPER_STATIONS, date_guard=False)
    play_synthetic_case(rig, 24)
    page = show(rig)
    assert page.locator(".dot").count() == len(rig.plan["front_sample"]) > 1
    assert sorted("".join(page.locator(".marker").all_text_contents())) == sorted("★FPL")
    expect(page.locator("tr.chosen td").nth(2)).to_have_text(f"{rig.plan['aicd']:.0%}")


def test_150_blocks_stay_readable_and_within_reach_on_every_screen(make_rig, show):
    rig = make_rig(stations=PAPER_STATIONS, zone="Asia/Seoul", calendar={"shifts": ["06:00-22:00"]})
    play_synthetic_case(rig, 150)
    for viewport in WALL, TABLET, TABLET_ON_ITS_SIDE:
        page = show(rig, viewport)
        assert set(rig.occupants) - {None} < set(blocks_shown(page))
        assert page.evaluate("document.documentElement.scrollWidth") == viewport["width"]
        assert min(box["height"] for box in boxes(page, "#gantt .name")) >= 18
        labels = sorted(boxes(page, ".tick"), key=lambda box: box["left"])
        assert len(labels) > 2 and all(one["right"] < other["left"] for one, other in pairwise(labels))
        if viewport is WALL:
            assert boxes(page, "#choices")[0]["bottom"] < viewport["height"]
    home, seen = blocks_shown(page), set()
    for button in page.locator("#earlier"), page.locator("#later"):
        while button.is_enabled():
            button.dispatch_event("click")
            seen.update(blocks_shown(page))
    assert len(seen) == 150
    page.click("#home")
    assert blocks_shown(page) == home


def test_names_are_text_and_never_markup(make_rig, show):
    name = "<img src=x><b>블록&amp;"
    rig = make_rig(line="<i>A", stations=["<u>cut", "weld", "check"])
    rig.accept("orders/plan", id="<s>order", blocks=[block(name)], time=at(0))
    page = show(rig)
    for selector in ".next .block", "#gantt .name", "#change .chip":
        expect(page.locator(selector)).to_have_text(name)
    expect(page.locator("h1")).to_have_text("Line <i>A")
    expect(page.locator(".station h3").first).to_have_text("1 <u>cut")
    expect(page.locator("#change")).to_contain_text("<s>order")


def test_each_doubt_about_the_picture_has_a_notice(rig, show, monkeypatch):
    monkeypatch.setattr(stages, "search", lambda *_, **__: 1 / 0)
    rig.order_plan(block("a"), block("b"), keep_order=False)
    rig.event(2, "entered", "stray", time="1970-01-01T00:00:05Z")
    rig.engine.messages_dropped(1)
    rig.engine.process([])
    page = show(rig)
    titles = ["Fallback plan.", "Possible gap.", "Doubt.", "Unknown block.", "Suspect clock."]
    expect(page.locator(".notice b")).to_have_text(titles)
    expect(page.locator(".notice code")).to_have_text("panelline sync - stray -")
    expect(page.locator(".station").nth(1).locator(".badge")).to_have_text(["? Unknown", "Clock?"])


def test_a_stuck_agent_and_one_that_never_answers_are_not_shown_as_live(rig, show):
    source = RigSource(rig)
    source.faults = ["the engine thread is dead or stuck"]
    page = show(rig, source=source)
    expect(page.locator(".alarm")).to_contain_text("the engine thread is dead or stuck")
    page.route("**/live.json*", lambda _: None)
    expect(page.locator("#link")).to_have_text("No agent")
