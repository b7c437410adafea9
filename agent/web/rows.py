"""A row for each block on the page: blocks lately built, then those on the line, then those that wait."""

from collections.abc import Iterator
from typing import Any

from agent.line.entries import BlockSpec
from agent.messages.risk import is_at_risk
from agent.observe.view import Trail, View
from agent.planning.situation import Situation
from agent.web.bars import Bar, built_bars, on_line_bars, waiting_bars
from line_model import Triangle
from line_model.lateness import clock_minutes_late

BlockRow = dict[str, Any]

_NOTES_SHOWN = 500  # characters


def gantt_rows(view: View) -> Iterator[BlockRow]:
    situation = view.situation
    on_line = {each.block.id: each for each in situation.line.blocks}
    for trail in view.trails:
        if each := on_line.get(trail.block.id):
            bars = on_line_bars(each, trail.marks, trail.entries, situation)
            where = {
                "station": each.station,
                "in_buffer": each.in_buffer,
                "finished": each.finished,
                "load": _loaded_at(trail),
            }
            yield _row(each.block, "on_line", bars) | where | _outlook(each.block, each.leaves[-1], situation)
        else:
            yield _built(trail, len(view.message.stations), situation.timebase.origin)
    planned = set(situation.plan.sequence if situation.plan else ())
    for position, times in enumerate(situation.present_times, 1):
        block = situation.waiting[times.id]
        place = "waiting" if block.id in planned else "unplanned"
        bars = waiting_bars(block, times, situation.timebase)
        load = round(situation.timebase.instant(times.starts[0].likely, starting=True))
        where = {"position": position, "load": load}
        yield _row(block, place, bars) | where | _outlook(block, times.completion, situation)


def _row(block: BlockSpec, place: str, bars: list[Bar]) -> BlockRow:
    """What few blocks have is left out where it is absent."""
    seldom = {
        "pin": block.pin,
        "release": block.release,
        "after": block.after,
        "follows": block.follows,
        "kind": block.kind,
        "notes": block.notes[:_NOTES_SHOWN],
    }
    return {
        "id": block.id,
        "place": place,
        "urgent": block.urgent,
        "unknown": block.unknown,
        "pinned": block.pin is not None and place in ("waiting", "unplanned"),
        "due": block.due,
        "times": block.times,
        "bars": bars,
    } | {name: value for name, value in seldom.items() if value}


def _loaded_at(trail: Trail) -> float | None:
    return trail.marks[0] if trail.marks else None


def _outlook(block: BlockSpec, completion: Triangle, situation: Situation) -> BlockRow:
    outlook = situation.present_outlooks[block.id]
    return {
        "chance": outlook.on_time_chance,
        "at_risk": is_at_risk(outlook.on_time_chance, block.urgent),
        "p10_p90": [round(situation.timebase.instant(minutes)) for minutes in (outlook.p10, outlook.p90)],
        "completion": [round(instant) for instant in situation.timebase.instants(completion)],
        "late_by": situation.late_by(block, completion),
    }


def _built(trail: Trail, stations: int, now: float) -> BlockRow:
    """A block that was pushed off the line unseen has no completion, and so no lateness."""
    row = _row(trail.block, "built", built_bars(trail.marks, trail.entries, now)) | {
        "load": _loaded_at(trail)
    }
    done = trail.marks[-1] if len(trail.marks) >= 2 * stations else None
    if done is None:
        return row | {"completion": None, "late_by": 0.0}
    late_by = clock_minutes_late(done, trail.block.due.wanted_by) if trail.block.due else 0.0
    return row | {"completion": [done] * 3, "late_by": late_by}
