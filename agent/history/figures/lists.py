"""The built blocks and the changes of a period, newest first."""

from collections.abc import Iterator

from agent.history.archive import Page
from agent.history.facts import Change, Lap, Planned, Via
from agent.history.figures.model import BuiltBlock, LoggedChange, PlannedTimes, StayTimes
from agent.history.figures.source import Source
from agent.history.period import Period
from agent.messages.instants import format_instant
from line_model.lateness import clock_minutes_late

# With a name, and without one.
_WAYS: dict[Via, tuple[str, str]] = {
    "page": ("on the page", "Someone on the page"),
    "command_line": ("by command line", "Someone by command line"),
    "mqtt": ("over MQTT", "An MQTT sender"),
    "http": ("over HTTP", "An HTTP sender"),
    "agent": ("", "The agent"),
    "unrecorded": ("", "Not recorded"),
}


def built_blocks(
    source: Source, period: Period, page: Page, *, only_late: bool = False
) -> Iterator[BuiltBlock]:
    for lap in source.archive.built(period, page, only_late=only_late):
        yield built_block(source, lap)
        source.pause()


def logged_changes(
    source: Source, period: Period, page: Page, *, only_requests: bool = False
) -> Iterator[LoggedChange]:
    for change in source.archive.changes(period, page, only_requests=only_requests):
        yield LoggedChange(
            time=format_instant(change.at),
            kind=change.kind,
            request=change.request,
            by=change.by or None,
            via=change.via,
            who=who(change),
            text=source.spelt(change.words),
        )
        source.pause()


def who(change: Change) -> str:
    way, nameless = _WAYS[change.via]
    return f"{change.by}, {way}" if change.by else nameless


def built_block(source: Source, lap: Lap) -> BuiltBlock:
    done, behind = lap.completed, lap.behind_plan
    late_by = (
        None if done is None or lap.wanted_by is None else round(clock_minutes_late(done, lap.wanted_by), 3)
    )
    stays = tuple(
        StayTimes(
            station=source.stations[stay.station].number,
            entered=_text(stay.entered),
            finished=_text(stay.finished),
            left=_text(stay.left),
        )
        for stay in lap.stays
    )
    return BuiltBlock(
        id=lap.block,
        urgent=lap.urgent,
        rework=lap.is_rework,
        ordered=lap.is_ordered,
        first_plan=_planned(lap.first_planned),
        last_plan=_planned(lap.last_planned),
        entry_time=stays[0].entered,
        completion_time=_text(done),
        complete_by=format_instant(lap.ended[1]),
        behind_plan_minutes=None if behind is None else round(behind / 60, 3) + 0.0,
        wanted_by=_text(lap.wanted_by),
        result=lap.result,
        late_by=late_by,
        stays=stays,
    )


def _planned(planned: Planned | None) -> PlannedTimes | None:
    if planned is None:
        return None
    return PlannedTimes(version=planned.version, entry_time=planned.entry, completion_time=planned.completion)


def _text(instant: float | None) -> str | None:
    return None if instant is None else format_instant(instant)
