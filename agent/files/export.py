"""The plan for the shop floor: one row for each block, in the order of loading.

Beside what the plan worked out, each row has all that was given for its block. So a planner can reorder the
saved plan, and use it as a sheet again.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from typing import NamedTuple

from agent.files.layout_text import spell_buffers, spell_spacing
from agent.files.sheet.vocabulary import CORNERS, SAVED_LAYOUT
from agent.files.tables import Rows, Value, csv_bytes
from agent.files.work import Moment, Work, WorkItem
from agent.report.schedule import Schedule, ScheduledBlock
from line_model import Spacing
from line_model.simulation import Simulation

_RESULTS = ("completion", "completion_low", "completion_high", "due_by", "late_minutes", "due_agreement")
_RULES = ("due_earliest", "due_from", "due_latest", "release", "after", "pin")
_IF_USED = ("line", "follows", "kind", "lines", *SAVED_LAYOUT)
"""These columns are left out where they would be empty."""
_TEXTS = ("block", "after", "notes", *_IF_USED)


class PlannedItem(NamedTuple):
    """A block as it was given, with its most likely times in the plan."""

    item: WorkItem
    starts: Sequence[Moment | None]
    completion: Sequence[Moment]
    """At best, most likely and at worst."""
    late_minutes: float
    """Working minutes."""
    due_agreement: float | None
    on_time_chance: float | None = None


@dataclass(frozen=True)
class SavedPlan:
    stations: Sequence[str]
    items: Sequence[PlannedItem]
    zone: tzinfo | None
    """None if its moments are minutes."""
    has_chances: bool = False
    lines: Sequence[str] = ()
    buffers: Sequence[int] = ()
    spacing: Sequence[Spacing] = ()

    def rows(self) -> Rows:
        header: list[Value] = [
            *("position", "block", "line", "urgent"),
            *(f"{station}_start" for station in self.stations),
            *_RESULTS,
            *_RULES,
            *("follows", "kind", "lines", "notes"),
            *["time_zone"] * bool(self.zone),
            *(f"{station}_{corner}" for station in self.stations for corner in CORNERS),
            *["on_time_chance"] * self.has_chances,
            *SAVED_LAYOUT,
        ]
        # Each row has the layout, so that it outlasts any sorting and deleting.
        layout = (
            _id_list(self.lines),
            spell_buffers(self.buffers) * any(self.buffers),
            spell_spacing(self.spacing),
        )
        body = [[*self._row(position, each), *layout] for position, each in enumerate(self.items, start=1)]
        used = [
            index
            for index, name in enumerate(header)
            if name not in _IF_USED or any(row[index] for row in body)
        ]
        return [[row[index] for index in used] for row in (header, *body)]

    def csv(self) -> bytes:
        return csv_bytes(self.rows())

    def xlsx(self) -> bytes:
        from agent.files.workbook import xlsx_bytes  # openpyxl is slow to import

        return xlsx_bytes({"Plan": self.rows()}, text_columns=_TEXTS)

    def _row(self, position: int, planned: PlannedItem) -> list[Value]:
        item, (low, likely, high) = planned.item, planned.completion
        block, (earliest, wanted_from, wanted_by, latest) = item.block, item.due or (None,) * 4
        # What only repeats its neighbour stays empty, so that a planner has one cell to change and not three.
        edges = (
            None if earliest == wanted_from else earliest,
            wanted_from,
            None if latest == wanted_by else latest,
        )
        times = [(None, time.likely, None) if time.low == time.high else time for time in block.times]
        return [
            *(position, block.id, item.line, "yes" if block.urgent else None),
            *map(self._local, (*planned.starts, likely, low, high, wanted_by)),
            round(planned.late_minutes, 2) if item.due or planned.late_minutes else None,
            _share(planned.due_agreement),
            *map(self._local, (*edges, item.release)),
            *(
                _id_list(block.after),
                block.pin,
                block.follows,
                block.kind,
                _id_list(block.lines),
                item.notes or None,
            ),
            *[str(self.zone)] * bool(self.zone),
            *(corner for time in times for corner in time),
            *[_share(planned.on_time_chance)] * self.has_chances,
        ]

    def _local(self, moment: Moment | None) -> Value:
        if not isinstance(moment, datetime):
            return moment
        local = moment.astimezone(self.zone)
        # In the hour that repeats when summer time ends, a wall clock alone would mean the first.
        return local.isoformat(sep=" ") if local.fold else local


def _share(value: float | None) -> float | None:
    return None if value is None else round(value, 4)


def _id_list(ids: Sequence[str]) -> str | None:
    return ("\n" if any(set(each) & set(",;|，；、") for each in ids) else ", ").join(ids) or None


def saved_plan(schedule: Schedule, work: Work, simulation: Simulation | None = None) -> SavedPlan:
    """Its moments are dates if the schedule has an origin, and otherwise minutes."""
    clock, items = schedule.clock, {item.block.id: item for item in work.items}

    def moment(minutes: float, *, starting: bool = False) -> Moment:
        return clock.date(minutes, starting=starting) if clock else round(minutes, 2)

    def exactly(minutes: float, starting: bool) -> Moment:
        if clock is None:
            return minutes
        return datetime.fromtimestamp(round(clock.timebase.instant(minutes, starting=starting)), clock.zone)

    def planned(block: ScheduledBlock, chance: float | None) -> PlannedItem:
        starts = [moment(start.likely, starting=True) for start in block.starts]
        item = replace(_dated(items[block.id], exactly), line=block.line)
        completion = list(map(moment, block.completion))
        return PlannedItem(item, starts, completion, block.late_by, block.agreement, chance)

    chances = [each.on_time for each in simulation.blocks] if simulation else [None] * len(schedule.blocks)
    rows = list(map(planned, schedule.blocks, chances))
    problem, zone = schedule.problem, clock.zone if clock else None
    return SavedPlan(
        schedule.stations, rows, zone, bool(simulation), schedule.lines, problem.buffers, problem.spacing
    )


def _dated(item: WorkItem, spell: Callable[[float, bool], Moment]) -> WorkItem:
    """Dates stay as given. Through working minutes, one in a pause would move to the shift's end."""

    def dated(moment: Moment, *, starting: bool = False) -> Moment:
        return moment if isinstance(moment, datetime) else spell(moment, starting)

    if item.release is not None:
        item = replace(item, release=dated(item.release, starting=True))
    if item.due is None:
        return item
    earliest, wanted_from = (None if edge is None else dated(edge) for edge in item.due[:2])
    return replace(item, due=(earliest, wanted_from, dated(item.due[2]), dated(item.due[3])))
