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
