"""The `[calendar]` table: when the line works."""

import re
from datetime import date
from typing import Annotated, Literal, NamedTuple, Self, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator

DAY = 24 * 60
DayName = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAY_NAMES: tuple[DayName, ...] = get_args(DayName)


class ClockSpan(NamedTuple):
    """Minutes on the wall clock from midnight. A span that runs overnight ends past 1440."""

    start: int
    end: int

    def __str__(self) -> str:
        end = self.end if self.end <= DAY else self.end - DAY
        return f"{self.start // 60:02}:{self.start % 60:02}-{end // 60:02}:{end % 60:02}"


def _parse_span(text: object) -> ClockSpan:
    match = re.fullmatch(r"\s*(\d\d?):([0-5]\d)\s*[-–]\s*(\d\d?):([0-5]\d)\s*", str(text))
    if match:
        start, end = int(match[1]) * 60 + int(match[2]), int(match[3]) * 60 + int(match[4])
        if start < DAY and end <= DAY:
            return ClockSpan(start, end if end > start else end + DAY)
    raise ValueError(f'{text!r} is not a span such as "08:00-17:00"')


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"{name!r} is not a time zone name such as Asia/Seoul") from None
    return name


ZoneName = Annotated[str, AfterValidator(_known_zone)]
Span = Annotated[ClockSpan, BeforeValidator(_parse_span)]
Day = Annotated[DayName, BeforeValidator(lambda name: str(name).strip().lower()[:3])]


class CalendarSettings(BaseModel):
    """A shift belongs to the day on which it starts."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    days: tuple[Day, ...] = DAY_NAMES[:5]
    shifts: tuple[Span, ...] = (ClockSpan(0, DAY),)
    day_shifts: dict[Day, tuple[Span, ...]] = {}
    breaks: tuple[Span, ...] = ()
    holidays: frozenset[date] = frozenset()
    extra_days: frozenset[date] = frozenset()

    def as_written(self) -> dict[str, object]:
        """The table as a settings file has it, in JSON's types."""
        return {
            "days": list(self.days),
            "shifts": list(map(str, self.shifts)),
            "day_shifts": {day: list(map(str, spans)) for day, spans in self.day_shifts.items()},
            "breaks": list(map(str, self.breaks)),
            "holidays": sorted(map(str, self.holidays)),
            "extra_days": sorted(map(str, self.extra_days)),
        }

    def weekly_shifts(self, weekday: int) -> tuple[ClockSpan, ...]:
        name = DAY_NAMES[weekday]
        return self.day_shifts.get(name, self.shifts if name in self.days else ())

    def working_spans(self, day: date) -> list[ClockSpan]:
        """The shifts that start on a day, less the breaks."""
        shifts = () if day in self.holidays else self.weekly_shifts(day.weekday())
        return self._less_breaks(shifts or (self.shifts if day in self.extra_days else ()))

    def _less_breaks(self, shifts: tuple[ClockSpan, ...]) -> list[ClockSpan]:
        spans = sorted(shifts)
        for pause in self.breaks:
            for offset in (-DAY, 0, DAY):
                pieces = (
                    piece
                    for span in spans
                    for piece in (
                        ClockSpan(span.start, min(span.end, pause.start + offset)),
                        ClockSpan(max(span.start, pause.end + offset), span.end),
                    )
                )
                spans = [piece for piece in pieces if piece.end > piece.start]
        return spans

    @model_validator(mode="after")
    def _is_workable(self) -> Self:
        if both := sorted(self.holidays & self.extra_days):
            raise ValueError(f"{both[0]} is in both holidays and extra_days")
        if not any(self._less_breaks(self.weekly_shifts(weekday)) for weekday in range(7)):
            raise ValueError("days, shifts and breaks leave no working time in an ordinary week")
        return self
