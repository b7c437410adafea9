"""A running agent's plan as a sheet."""

from collections.abc import Sequence
from datetime import datetime, tzinfo

from agent.files.export import PlannedItem, SavedPlan
from agent.files.work import WorkItem
from agent.messages.lists import WaitingBlock
from agent.messages.outbound import StateMessage
from line_model import Block, Triangle


def live_plan(blocks: Sequence[WaitingBlock], stations: Sequence[str], zone: tzinfo) -> SavedPlan:
    return SavedPlan(stations, list(map(_planned, blocks)), zone)


def forecast_only(state: StateMessage, zone: tzinfo) -> SavedPlan:
    """What the retained state tells. It has no station times, so it cannot be read back as a sheet."""
    items = [
        PlannedItem(
            WorkItem(Block(each.id, (), urgent=each.urgent, pin=each.pin), None, _optional(each.release)),
            starts=(),
            completion=_completion(each.completion_time, each.completion_range),
            late_minutes=0.0,
            due_agreement=None,
        )
        for each in state.forecast
        if each.station is None
    ]
    return SavedPlan((), items, zone)


def _planned(given: WaitingBlock) -> PlannedItem:
    times = tuple(Triangle(*time) for time in given.times)
    block = Block(given.id, times, urgent=given.urgent, after=given.after, pin=given.pin)
    earliest, wanted_from, wanted_by, latest = map(_optional, given.due or (None,) * 4)
    due = (earliest, wanted_from, wanted_by, latest) if wanted_by and latest else None
    return PlannedItem(
        WorkItem(block, due, _optional(given.release), given.notes),
        starts=list(map(_to_the_minute, given.start_times)),
        completion=_completion(given.completion_time, given.completion_range),
        late_minutes=given.working_minutes_late,
        due_agreement=given.aicd,
    )


def _completion(likely: str, edges: tuple[str, str]) -> list[datetime]:
    return list(map(_to_the_minute, (edges[0], likely, edges[1])))


def _to_the_minute(instant: str) -> datetime:
    return datetime.fromisoformat(instant).replace(second=0, microsecond=0)


def _optional(instant: str | None) -> datetime | None:
    return None if instant is None else datetime.fromisoformat(instant)
