"""How figures, times and users' text are spelt for people."""

import math
from collections.abc import Sequence
from datetime import datetime, time, timedelta

from agent.report.schedule import ScheduledBlock, YardDates

NOTHING = "–"
_MOST_MINUTES, _MOST_HOURS = 120, 48


def number(value: float) -> str:
    """Whole from 1,000 up, and with a decimal below that if it has one."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 1) + 0.0:g}"


def span(minutes: float, *, working: bool = False) -> str:
    """A length of time as a foreman says it: 45 min, 5 h 20 min or 3 d 4 h.

    `working` time has no days, since a working day has no fixed length.
    """
    if round(minutes) < _MOST_MINUTES:
        return f"{number(minutes)} min"
    hours, rest = divmod(round(minutes), 60)
    if working or hours < _MOST_HOURS:
        return f"{hours:,} h {rest} min" if rest else f"{hours:,} h"
    days, hours = divmod(round(minutes / 60), 24)
    return f"{days:,} d {hours} h" if hours else f"{days:,} d"


def delay(minutes: float) -> str:
    """Rounded up, so that a late block is never 0 min late."""
    return span(math.ceil(round(minutes, 6)))


def index(value: float | None) -> str:
    return NOTHING if value is None else f"{value:.3f}"


def percent(share: float | None, decimals: int = 0) -> str:
    return NOTHING if share is None else f"{share:.{decimals}%}"


def chance(share: float | None) -> str:
    """It is rounded down, so that it never shows as a certainty, or as the limit that it falls short of."""
    if share is None:
        return NOTHING
    if 0 < share < 0.01:
        return "<1%"
    return ">99%" if 0.99 < share < 1 else f"{int(round(share * 100, 9))}%"


def forecast_chance(share: float | None) -> str:
    """A forecast is never certain, even if all of its runs agree."""
    return chance(share if share is None else min(max(share, 0.001), 0.999))


def moment(minutes: float, clock: YardDates | None, *, starting: bool = False) -> str:
    """A date if there is a clock. What ends at midnight ends at 24:00, on the day that the planner named."""
    if clock is None:
        return number(minutes)
    return _day_and_time(clock.date(minutes, starting=starting), starting)


def due_by(block: ScheduledBlock, clock: YardDates | None) -> str:
    if block.due is None:
        return NOTHING
    return _day_and_time(clock.due_date(block.id, block.due), False) if clock else number(block.due.wanted_by)


def _day_and_time(date: datetime, starting: bool) -> str:
    if date.time() == time() and not starting:
        return f"{date - timedelta(days=1):%d %b} 24:00"
    return f"{date:%d %b %H:%M}"


def between(first: float, last: float, clock: YardDates | None) -> str:
    return f"{moment(first, clock)} – {moment(last, clock)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def on_lines(names: Sequence[str]) -> str:
    """To end a sentence with, as in ", on lines A and B". Empty if there are no parallel lines."""
    if len(names) < 2:
        return "".join(f", on line {name}" for name in names)
    return f", on lines {', '.join(names[:-1])} and {names[-1]}"


def time_legend(clock: YardDates | None) -> str:
    if clock is None:
        return "Times are minutes from the origin."
    start = (
        f"Dates are in {clock.zone}, and the plan starts at {clock.date(0, starting=True):%Y-%m-%d %H:%M}."
    )
    if clock.timebase.calendar is None:
        return start
    return f"{start} Durations are working time. A block's lateness is clock time, which includes the pauses."
