import pytest

from agent.messages import limits
from agent.store.codec import encode_state
from tests.support.messages import at, block

ASKED = [block("Q", due=30)]


@pytest.fixture
def line(rig):
    rig.order_plan(block("A", due=30), block("B", due=500))
    return rig


def test_a_quote_says_when_it_is_done_and_who_becomes_late_and_changes_nothing(line):
    before = encode_state(line.journal.state)
    quote = line.accept("commands/quote", blocks=ASKED)["quote"]
    assert (quote["completion_time"], quote["blocks"][0]["position"], quote["blocks"][0]["late"]) == (
        at(30),
        1,
        False,
    )
    assert [each["id"] for each in quote["newly_late"]] == ["A"]
    assert encode_state(line.journal.state) == before
    assert line.deliver("orders/urgent", {"id": "r2", "blocks": ASKED})["status"] == "accepted"


def test_a_running_quote_gives_way_to_a_real_reschedule(line):
    line.quotes.paused = line.searches.paused = True
    line.request("commands/quote", blocks=ASKED)
    line.order_urgent(block("U"))
    assert line.quotes.jobs[0].cancel.is_set()
    line.quotes.finish()
    line.settle()
    assert line.last("replies")["quote"]["blocks"][0]["id"] == "Q"


def test_a_quote_does_not_start_while_a_reschedule_is_due(line):
    line.searches.paused = True
    line.order_urgent(block("U"))
    assert line.request("commands/quote", blocks=ASKED) is None
    line.searches.paused = False
    line.searches.finish()
    line.settle()
    assert "U" in line.last("replies")["quote"]["sequence"]


def test_a_bad_quote_and_too_many_quotes_are_refused(line):
    assert "is already waiting" in line.refuse("commands/quote", blocks=[block("A")])
    line.quotes.paused = True
    for _ in range(limits.WAITING_QUOTES):
        line.request("commands/quote", blocks=ASKED)
    assert line.refuse("commands/quote", blocks=ASKED).startswith("rate:")
