"""Looking back as tables for a spreadsheet. Dates are on the yard's wall clock, and durations are minutes."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from agent.files.tables import Rows, Value
from agent.history.figures.model import BuiltBlock, LoggedChange, Review, StationFigures, Story

_EVENTS = ("entered", "finished", "left")


def period_sheets(
    review: Review, blocks: Sequence[BuiltBlock], changes: Sequence[LoggedChange]
) -> dict[str, Rows]:
    """By the names that `--table` takes. Lists have the oldest first, as a log book does."""
    zone = ZoneInfo(review.zone)
    return {
        "summary": _summary(review, zone),
        "blocks": _blocks(blocks[::-1], review.stations, zone),
        "stations": _stations(review),
        "changes": [
            ("time", "by", "via", "kind", "request", "what"),
            *(
                (_date(each.time, zone), each.by, each.via, each.kind, each.request, each.text)
                for each in changes[::-1]
            ),
        ],
    }


def story_sheet(story: Story, zone: ZoneInfo) -> Rows:
    steps = ((story.id, _date(step.time, zone), step.kind, step.text, step.who) for step in story.steps)
    return [("block", "time", "kind", "what", "who"), *steps]


def workbook(sheets: Mapping[str, Rows]) -> bytes:
    from agent.files.workbook import xlsx_bytes  # openpyxl is slow to import

    return xlsx_bytes({name.capitalize(): rows for name, rows in sheets.items()})


def _summary(review: Review, zone: ZoneInfo) -> Rows:
    return [
        ("figure", "value"),
        ("line", review.line),
        ("start", _date(review.start, zone)),
        ("end", _date(review.end, zone)),
        ("time_zone", review.zone),
        ("working_minutes", review.working_minutes),
        *review.totals,
        ("bottleneck", review.bottleneck.name if review.bottleneck else None),
        *(("in words", sentence) for sentence in review.summary),
    ]


def _stations(review: Review) -> Rows:
    leader = review.bottleneck.number if review.bottleneck else None
    rows = ([*dict(each).values(), _yes(each.number == leader)] for each in review.stations)
    return [[*StationFigures.model_fields, "bottleneck"], *rows]


def _blocks(blocks: Sequence[BuiltBlock], stations: Sequence[StationFigures], zone: ZoneInfo) -> Rows:
    header = [
        *("block", "urgent", "rework", "result", "late_minutes", "behind_plan_minutes", "due_by"),
        *(
            "planned_completion",
            "completion",
            "complete_by",
            "planned_entry",
            "entry",
            "last_planned_completion",
        ),
        *(f"{station.name}_{event}" for station in stations for event in _EVENTS),
    ]
    return [header, *(_block(block, len(stations), zone) for block in blocks)]


def _block(block: BuiltBlock, stations: int, zone: ZoneInfo) -> list[Value]:
    first, last, stays = block.first_plan, block.last_plan, {stay.station: stay for stay in block.stays}
    dates = [
        *(
            block.wanted_by,
            first.completion_time if first else None,
            block.completion_time,
            block.complete_by,
        ),
        *(first.entry_time if first else None, block.entry_time, last.completion_time if last else None),
        *(getattr(stays.get(number), event, None) for number in range(1, stations + 1) for event in _EVENTS),
    ]
    facts = (
        block.id,
        _yes(block.urgent),
        _yes(block.rework),
        block.result,
        block.late_by,
        block.behind_plan_minutes,
    )
    return [*facts, *(_date(instant, zone) for instant in dates)]


def _yes(flag: bool) -> str | None:
    return "yes" if flag else None


def _date(instant: str | None, zone: ZoneInfo) -> datetime | None:
    return None if instant is None else datetime.fromisoformat(instant).astimezone(zone)
