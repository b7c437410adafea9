"""A running agent's plan as a sheet."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, tzinfo

from agent.files.export import PlannedItem, SavedPlan
from agent.files.work import WorkItem
from agent.messages.lists import WaitingBlock
from agent.messages.outbound import StateMessage
from line_model import Block, Spacing, Triangle


def live_plan(
    blocks: Sequence[WaitingBlock], stations: Sequence[str], zone: tzinfo, state: StateMessage | None = None
) -> SavedPlan:
    """The state adds the blocks' chances, and the line's buffers and spacing."""
    plan = SavedPlan(stations, list(map(_planned, blocks)), zone)
    if state is None:
        return plan
    spacing = [Spacing(**dict(rule)) for rule in state.spacing]
    return replace(_with_chances(plan, state), buffers=buffers_in(state), spacing=spacing)


def buffers_in(state: StateMessage) -> tuple[int, ...]:
    """The places after each station but the last."""
    places = {buffer.after: buffer.places for buffer in state.buffers}
    return tuple(places.get(number, 0) for number in range(1, len(state.stations)))


def _with_chances(plan: SavedPlan, state: StateMessage) -> SavedPlan:
    chances = {each.id: each.on_time_chance for each in state.forecast if each.station is None}
    items = [each._replace(on_time_chance=chances.get(each.item.block.id)) for each in plan.items]
    return replace(plan, items=items, has_chances=True)


def forecast_only(state: StateMessage, zone: tzinfo) -> SavedPlan:
    """What the retained state tells. It has no station times, so it cannot be read back as a sheet."""
    items = [
        PlannedItem(
            WorkItem(
                Block(each.id, (), urgent=each.urgent, pin=each.pin, follows=each.follows, kind=each.kind),
                None,
                _optional(each.release),
            ),
            starts=(),
            completion=_completion(each.completion_time, each.completion_range),
            late_minutes=0.0,
            due_agreement=None,
        )
        for each in state.forecast
        if each.station is None
    ]
    return _with_chances(SavedPlan((), items, zone), state)


def _planned(given: WaitingBlock) -> PlannedItem:
    times = tuple(Triangle(*time) for time in given.times)
    block = Block(
        given.id,
        times,
        urgent=given.urgent,
        after=given.after,
        pin=given.pin,
        follows=given.follows,
        kind=given.kind,
    )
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
