"""Looking back as tables for a terminal."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from agent.history.figures.model import BuiltBlock, LoggedChange, Review, StationFigures, Story
from agent.report.figures import Figures
from agent.report.terminal import print_figures, say
from agent.report.wording import NOTHING, delay, number, percent, span
from agent.text import printable

_STATES = ("Working", "Blocked", "Idle", "Down", "Unknown")
_RESULTS = {"on_time": "", "late": "late", "no_date": "", "unknown": "result unknown"}


def print_review(review: Review, blocks: Sequence[BuiltBlock], changes: Sequence[LoggedChange]) -> None:
    zone = ZoneInfo(review.zone)
    hours = f"{span(round(review.working_minutes), working=True)} of working time"
    dates = f"from {_date(review.start, zone)} to {_date(review.end, zone)} {zone}"
    say(f"Line {printable(review.line)} {dates}: {hours}{', with no calendar' * (not review.has_calendar)}.")
    say("".join(f"  {printable(sentence)}\n" for sentence in review.summary))
    if review.working_minutes:
        _print_stations(review)
        _print_paces(review.stations)
    if blocks:
        _title("Planned against actual", len(blocks), review.totals.built + review.totals.reworked)
        headings = "Block", "First planned", "Built", "Difference", "Wanted by", "Remark"
        _print(headings, (_block(block, zone) for block in reversed(blocks)), numbers=("Difference",))
    if changes:
        _title("Who changed what", len(changes), sum(review.changes_by_way.values()))
        _print(
            ("When", "Who", "What"),
            ((_date(each.time, zone), each.who, each.text) for each in reversed(changes)),
        )


def print_story(story: Story, zone: ZoneInfo) -> None:
    say(f"Block {printable(story.id)}. Dates are in {zone}, and the times at stations are working time.\n")
    _print(
        ("When", "What", "Who"), ((_date(step.time, zone), step.text, step.who or "") for step in story.steps)
    )


def _print_stations(review: Review) -> None:
    say("Each station's working time, in hours")
    leader = review.bottleneck.number if review.bottleneck else None
    rows = (
        (_name(each), *(_hours(each, state) for state in _STATES), "bottleneck" * (each.number == leader))
        for each in review.stations
    )
    _print(("Station", *_STATES, "Remark"), rows, numbers=_STATES)


def _print_paces(stations: Sequence[StationFigures]) -> None:
    say("Minutes of work on a block, against the estimates")
    headings = "Blocks", "Estimated", "Actual", "Difference", "Forecasts assume"
    rows = (
        (
            _name(each),
            f"{each.timed_blocks:,}",
            *(
                NOTHING if minutes is None else number(minutes)
                for minutes in (each.estimated_minutes, each.actual_minutes)
            ),
            *(
                NOTHING if ratio is None else f"{round(100 * ratio - 100):+}%"
                for ratio in (each.time_ratio, each.learned_time_ratio)
            ),
        )
        for each in stations
    )
    _print(("Station", *headings), rows, numbers=headings)


def _name(station: StationFigures) -> str:
    return f"{station.number} {station.name}"


def _hours(station: StationFigures, state: str) -> str:
    minutes = getattr(station, f"{state.lower()}_minutes")
    return f"{minutes / 60:,.1f} {percent(minutes / station.counted_minutes):>4}" if minutes else NOTHING


def _block(block: BuiltBlock, zone: ZoneInfo) -> tuple[str, ...]:
    behind = block.behind_plan_minutes
    remarks = [
        f"{delay(block.late_by)} late" if block.late_by else _RESULTS[block.result],
        "urgent" * block.urgent,
        "rework" * block.rework,
        "in no order" * (not block.ordered),
    ]
    return (
        block.id,
        _date(block.first_plan.completion_time if block.first_plan else None, zone),
        ("" if block.completion_time else "by ") + _date(block.complete_by, zone),
        NOTHING if behind is None else f"{'-' if round(behind) < 0 else '+'}{span(abs(round(behind)))}",
        _date(block.wanted_by, zone),
        ", ".join(filter(None, remarks)),
    )


def _title(title: str, shown: int, whole: int) -> None:
    say(title + f": the newest {shown:,} of {whole:,} (--rows 0 prints all)" * (shown < whole))


def _print(headings: Sequence[str], rows: Iterable[Sequence[str]], numbers: Sequence[str] = ()) -> None:
    columns = dict(zip(headings, zip(*rows, strict=True), strict=True))
    print_figures(Figures(columns, tuple(heading for heading in headings if heading not in numbers)))


def _date(instant: str | None, zone: ZoneInfo) -> str:
    return f"{datetime.fromisoformat(instant).astimezone(zone):%Y-%m-%d %H:%M}" if instant else NOTHING
