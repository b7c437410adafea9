from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

from agent.calendar import Calendar, CalendarSettings, Timebase
from agent.files.reading import read_work
from agent.report.axis import Scale
from agent.report.gantt import gantt_of
from agent.report.pages import gantt_svg
from agent.report.schedule import YardDates, schedule_of
from line_model import Block, DueDate, Problem, Triangle

CASES = Path(__file__).parents[2] / "data" / "cases"
FRIDAY = datetime(2027, 1, 8, tzinfo=UTC).timestamp()


def crisp(name, *times, **fields):
    return Block(name, tuple(map(Triangle.crisp, times)), **fields)


def test_bars_show_work_blocking_urgency_and_lateness():
    late = crisp("b", 10, 10, urgent=True, due=DueDate(None, None, 45, 45))
    gantt = gantt_of(schedule_of(Problem((crisp("a", 10, 30), late), stations=("cut", "weld"))))
    (band,) = gantt.bands
    assert [(bar.hint, bar.late) for bar in band.bars] == [
        ("Block a at cut: 0 – 10", False),
        ("Block a at weld: 10 – 40", False),
        ("Block b at cut: 10 – 20", True),
        ("Block b blocked at cut: 20 – 40", False),
        ("Block b at weld: 40 – 50", True),
    ]
    assert band.bars[1].width == pytest.approx((gantt.right - gantt.left) * 30 / 50, abs=0.2)
    assert [label.text for label in band.labels] == ["a", "a", "◆▲b", "◆▲b"]
    assert gantt.legend == ["work", "blocked", "urgent", "late"]


def test_each_of_150_blocks_is_named_on_the_chart():
    problem = read_work(CASES / "n150-1.json").problem(Timebase(0))
    gantt = gantt_of(schedule_of(problem))
    named = {label.text.lstrip("◆▲") for band in gantt.bands for label in band.labels}
    assert named >= problem.numbers.keys()
    assert 1 < len(gantt.bands) < 10


@pytest.mark.parametrize("name", ["<b>&amp;", "]]>", "a\x1b[31m\ufffe"])
def test_the_svg_file_is_well_formed_whatever_the_names(name):
    svg = gantt_svg(schedule_of(Problem((crisp(name, 10),), stations=(name,))))
    texts = [node.text for node in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]
    assert texts.count(name.replace("\x1b", "\ufffd").replace("\ufffe", "\ufffd")) == 2


def test_a_plan_that_takes_no_time_still_has_a_chart():
    assert gantt_of(schedule_of(Problem((crisp("a", 0),)))).bands[0].bars == []


def test_the_date_axis_skips_the_weekend():
    clock = YardDates(Timebase(FRIDAY, Calendar(CalendarSettings(shifts=["08:00-16:00"]), UTC)), UTC)
    ticks = Scale(0, 1440, 0, 300).time_ticks(clock)
    assert ticks == [(0, "Fri 08 Jan"), (100, "Mon 11 Jan"), (200, "Tue 12 Jan")]


@pytest.mark.parametrize("minutes", [90, 1000, 20_000, 500_000])
def test_date_labels_never_crowd(minutes):
    ticks = Scale(7, minutes, 0, 1000).time_ticks(YardDates(Timebase(FRIDAY), UTC))
    assert len(ticks) >= 3
    assert min(later.at - tick.at for tick, later in pairwise(ticks)) > 60
