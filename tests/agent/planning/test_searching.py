"""`searching` in the state has no gap, so that a program can step the agent by it."""

import pytest

from tests.support.messages import block

HOURS = (300, 300, 300)


@pytest.fixture
def line(rig):
    rig.order_plan(block("A", HOURS), block("B", HOURS, due=9000), block("C", HOURS, due=1500))
    rig.event(1, "entered", "A", 0)
    rig.searches.paused = True
    assert not rig.state["searching"]
    return rig.stop_clock()


def after_the_search(rig):
    """The state that the service would have published."""
    rig.searches.finish()
    rig.engine.process([])
    if rig.engine.view_is_stale:
        rig.engine.refresh_view()
    return rig.last("state")


def test_it_is_true_from_an_order_until_its_search_ends_and_again_from_the_trigger(line):
    line.order_urgent(block("U"))
    assert line.state["searching"]
    state = after_the_search(line)
    assert (state["searching"], state["hold"]) == (False, True)
    line.event(1, "left", "A", 300)
    assert line.state["searching"]
    state = after_the_search(line)
    assert (state["searching"], state["hold"], state["version"]) == (False, False, 2)


def test_it_stays_true_from_a_slip_through_the_searches_that_follow(line):
    line.event(1, "down", minute=0, repair=200)
    states = [line.state, after_the_search(line), after_the_search(line)]
    assert [(each["searching"], each["hold"]) for each in states] == [
        (True, False),
        (True, True),
        (False, True),
    ]


def test_in_a_long_wait_a_report_starts_a_search_but_the_clock_alone_does_not(line):
    line.order_urgent(block("U"))
    after_the_search(line)
    line.event(1, "finished", "A", 300)
    line.skip(3600)
    line.engine.process([])
    assert not line.searches.jobs
    line.event(3, "up", minute=301)
    assert line.state["searching"] and len(line.searches.jobs) == 1


def test_a_breakdown_during_the_wait_brings_another_search_and_voids_none(line):
    line.order_urgent(block("U"))
    line.event(2, "down", minute=1)
    line.skip(30)
    line.engine.process([])
    assert not line.searches.jobs[0].cancel.is_set()
    assert after_the_search(line)["searching"]
    assert not after_the_search(line)["searching"]


def test_it_is_true_while_the_solver_is_still_being_loaded(line):
    line.searches.ready = False
    line.order_urgent(block("U"))
    assert line.state["searching"] and not line.searches.jobs
