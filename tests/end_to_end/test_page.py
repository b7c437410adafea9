"""The live page of a real agent, while the broker and the agent come and go."""

from playwright.sync_api import expect

from tests.support.browser import chromium, visit
from tests.support.messages import at, block

expect.set_options(timeout=30_000)


def test_the_page_follows_the_line_and_tells_what_it_has_lost(broker, probe, start_agent):
    agent = start_agent()
    with chromium() as browser, visit(browser, agent.url) as page:
        link, alarm, first_station = map(page.locator, ["#link", ".alarm", ".station .block >> nth=0"])
        expect(link).to_have_text("Live")
        probe.request("orders/plan", {"id": "p", "time": at(0), "blocks": [block("a")], "keep_order": True})
        probe.event(1, "entered", "a", at(1))
        expect(first_station).to_have_text("a")

        broker.stop()
        expect(alarm).to_contain_text("The agent has lost the broker")
        agent.kill()
        expect(alarm).to_contain_text(
            "No contact with the agent. This is the line as it was on Mon 2 Mar 08:01"
        )
        expect(first_station).to_have_text("a")

        broker.start()
        agent.start()
        expect(link).to_have_text("Live")
        expect(alarm).to_have_count(0)
