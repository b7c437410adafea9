from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

from agent.calendar import Calendar, CalendarSettings, Timebase
from agent.files.reading import read_work
from agent.report.axis import Scale
from agent.report.gantt import gantt_of
from agent.report.gantt_labels import SMALL_TYPE, room_for
from agent.report.pages import gantt_svg
from agent.report.schedule import YardDates, schedule_of
from line_model import Block, DueDate, Line, Problem, Triangle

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
        ("Block b at cut: 10 – 20", True),
        ("Block b blocked at cut: 20 – 40", False),
        ("Block a at weld: 10 – 40", False),
        ("Block b at weld: 40 – 50", True),
    ]
    assert band.bars[3].width == pytest.approx((gantt.right - gantt.left) * 30 / 50, abs=0.2)
    assert [label.text for label in band.labels] == ["a", "◆▲b", "a", "◆▲b"]
    assert gantt.legend == ["work", "blocked", "urgent", "late"]


def test_time_in_a_buffer_is_neither_work_nor_blocking():
    blocks = (crisp("a", 10, 50), *(crisp(name, 10, 10) for name in "bcd"))
    gantt = gantt_of(schedule_of(Problem(blocks, stations=("cut", "weld"), buffers=(2,))))
    (band,) = gantt.bands
    waits = [bar for bar in band.bars if "work" not in bar.style]
    assert [(bar.style, bar.hint) for bar in waits] == [
        ("blocked", "Block d blocked at cut: 40 – 60"),
        ("buffered", "Block b in the buffer after cut: 20 – 60"),
        ("buffered", "Block c in the buffer after cut: 30 – 70"),
        ("buffered", "Block d in the buffer after cut: 60 – 80"),
    ]
    assert waits[1].y == waits[3].y < waits[2].y  # d takes the place that b leaves
    assert [row.name for row in band.rows] == ["cut", "buffer of 2", "weld"]
    assert gantt.legend == ["work", "blocked", "buffered"]


def test_each_parallel_line_has_rows_of_its_own():
    busy = Line("B", tuple(map(Triangle.crisp, (0, 25))))
    problem = Problem(
        (crisp("a", 10, 10), crisp("b", 10, 10)), stations=("cut", "weld"), lines=(Line("A"), busy)
    )
    (band,) = gantt_of(schedule_of(problem, {"A": ["b"], "B": ["a"]})).bands
    assert [name for name, _ in band.headings] == ["Line A", "Line B"]
    assert [[bar.hint for bar in band.bars if bar.y == row.y] for row in band.rows] == [
        ["Block b at cut on line A: 0 – 10"],
        ["Block b at weld on line A: 10 – 20"],
        ["Block a at cut on line B: 0 – 10", "Block a blocked at cut on line B: 10 – 25"],
        ["Work already on the line at weld on line B: 0 – 25", "Block a at weld on line B: 25 – 35"],
    ]


@pytest.mark.parametrize("count", [3, 11, 60])
def test_every_short_bar_is_labelled_and_no_label_covers_another(count):
    names = [f"H2471-BLOCK-{number:03}-PORT" for number in range(count)]
    blocks = [crisp(name, 1 + number % 3, 900 if number == 1 else 4, 2) for number, name in enumerate(names)]
    gantt = gantt_of(schedule_of(Problem(tuple(blocks))))
    for band in gantt.bands:
        work = sorted(bar.hint.split()[1] for bar in band.bars if "work" in bar.style)
        assert sorted(label.text for label in band.labels) == work
        boxes = sorted(
            (each.y, each.x - half, each.x + half)
            for each in band.labels
            for half in [room_for(each.text) * (SMALL_TYPE if each.small else 1) / 2]
        )
        assert all(0 < left < right < gantt.width for _, left, right in boxes)
        assert all(one[0] + 9 < two[0] or one[2] < two[1] + 0.2 for one, two in pairwise(boxes))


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
