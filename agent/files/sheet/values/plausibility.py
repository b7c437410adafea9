"""A second look at the blocks as read. It changes nothing, and says what is odd."""

from collections.abc import Sequence
from datetime import datetime
from statistics import median

from agent.files.account import some_of
from agent.files.sheet.cells import quoted
from agent.files.sheet.remarks import Remarks
from agent.files.work import WorkItem

_FAR = 20
"""Times that differ by this factor are more likely to be in different units."""
_DAY = 24 * 60
_FEW_MINUTES = 10
_ROWS_LOOKED_AT = 200


def note_oddities(items: Sequence[WorkItem], stations: Sequence[str], remarks: Remarks) -> None:
    for number, station in enumerate(stations):
        times = {item.block.id: item.block.times[number].likely for item in items}
        typical = median([time for time in times.values() if time] or [0])
        odd = [block for block, time in times.items() if time > _FAR * typical or time >= _DAY > 3 * typical]
        if odd and len(times) > 2:
            named = some_of([f"{quoted(block)} ({times[block]:,g})" for block in odd], most=4)
            remarks.note(f"at {quoted(station)} most blocks take about {typical:g} minutes, but not {named}")
    due = [
        (item.due[2], sum(time.low for time in item.block.times))
        for item in items
        if item.due and not isinstance(item.due[2], datetime)
    ]
    if len(due) > 2 and all(0 < minutes < work / 2 for minutes, work in due):
        remarks.note(
            "the due numbers are read as minutes, and then no block can be on time. If they are days, weeks "
            "or hours, write dates or put the unit in the heading, as in due (h)"
        )


def check_unstated_unit(items: Sequence[WorkItem], remarks: Remarks) -> None:
    """For a sheet that names no unit, and so was read in minutes."""
    times = {time.likely for item in items[:_ROWS_LOOKED_AT] for time in item.block.times} - {0}
    are_whole_minutes = all(time < 2 and abs(time * _DAY - round(time * _DAY)) < 1e-3 for time in times)
    if are_whole_minutes and any(round(time, 5) != time for time in times):
        remarks.faults.append(
            f"times such as {min(times):.5f} look like hours and minutes that have lost their format. "
            "Format them as [h]:mm, or name their unit with --time-unit"
        )
    elif (
        len(times) > 2
        and median(times) < _FEW_MINUTES
        and max(times) < 100
        and any(time % 1 for time in times)
    ):
        remarks.note(
            f"most times are about {median(times):.2g} minutes. If they are hours, give --time-unit hours"
        )
