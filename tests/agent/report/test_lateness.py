"""A block's lateness is one figure, in clock minutes, wherever it is told."""

from datetime import UTC

import pytest

from agent.report.figures import block_figures
from agent.report.schedule import YardDates, schedule_of
from tests.support.messages import START, block


@pytest.mark.parametrize(
    ("due", "shown", "late_by", "working"),
    [(8 * 60, "02 Mar 16:00", 970, 70), (16 * 60, "02 Mar 24:00", 490, 10)],
    ids=["due in a shift", "due in the night"],
)
def test_the_plan_the_state_and_the_report_agree_across_a_night(make_rig, due, shown, late_by, working):
    rig = make_rig(calendar={"shifts": ["08:00-17:00"]})
    rig.order_plan(block("A", (500, 40, 10), due=due))
    assert rig.plan["blocks"][0]["late_by"] == rig.state["forecast"][0]["late_by"] == late_by
    assert rig.plan["explanation"]["late"][0]["minutes"] == late_by

    situation = rig.engine.view.situation
    schedule = schedule_of(
        situation.problem, clock=YardDates(situation.timebase, UTC, {"A": START + 60 * due})
    )
    columns = block_figures(schedule).columns
    assert (columns["Due by"], columns["Remark"]) == ([shown], [f"{late_by // 60} h {late_by % 60} min late"])
    assert schedule.blocks[0].late_by == working
