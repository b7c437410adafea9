"""One block's way down the line, as far as it has been reported or stated."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from agent.line.entries import BlockSpec
from agent.line.tracking.report import Report, slot_of, station_at, step_of
from agent.line.tracking.trace import Statement, Trace
from agent.line.tracking.track import Track

__all__ = ["Key", "Origin", "Passage", "Statement"]

Origin = Literal["order", "rework", "stranger", "missing"]
"""Where a block came from: the waiting blocks, the built ones, nowhere known, or the missing ones."""


class Key(NamedTuple):
    """A block that is reworked passes twice, and each time is a lap."""

    block: str
    lap: int


@dataclass(frozen=True)
class Passage:
    """A block with the reports that are taken to be about it, in their order of arrival."""

    block: BlockSpec
    origin: Origin = "order"
    lap: int = 0
    skipped: tuple[str, ...] = ()
    """The first few blocks that were planned before this one, and still waited when it was first seen."""
    reports: tuple[Report, ...] = ()
    statement: Statement | None = None
    overdue_since: float | None = None
    """When its next report was found to be overdue."""
    presumed_gone: bool = False
    """It is overdue on the last station, and is taken to have left unreported."""

    @cached_property
    def trace(self) -> Trace:
        return Trace(self.block.id, self.reports, self.statement)

    @cached_property
    def key(self) -> Key:
        return Key(self.block.id, self.lap)

    @cached_property
    def station(self) -> int:
        """Where its own reports, or an operator, put it. The blocks behind it may have pushed it further."""
        return station_at(self.trace.step)

    def spot_on(self, track: Track) -> int:
        """The least way that it must have come. Leaving a station takes it only to the back of a buffer."""
        station = self.station
        places = track.places_before[station]
        return track.spot_of[station] - (places if places and self.trace.last_station_seen < station else 0)

    @property
    def is_first_build(self) -> bool:
        return self.origin != "rework" and not self.block.rework

    @cached_property
    def is_attested(self) -> bool:
        """One bad reader cannot have made it up.

        An operator or two stations have seen it, or it was loaded in its turn and reported again.
        """
        trace = self.trace
        was_called = (
            self.origin == "order" and not self.skipped and trace.naming_stations == trace.slots & 1 == 1
        )
        is_repeated = len(trace.reports) > 1 and not trace.misread
        return (
            self.statement is not None
            or trace.fitting_stations.bit_count() > 1
            or (was_called and is_repeated)
        )

    @cached_property
    def is_identified(self) -> bool:
        """An operator or two stations have read its id."""
        return self.statement is not None or self.trace.naming_stations.bit_count() > 1

    @property
    def is_doubtful(self) -> bool:
        """Its times may not be those of one block going once down the line."""
        trace = self.trace
        return bool(trace.misread or trace.returns or trace.belated) or not self.is_identified

    @property
    def marks(self) -> list[float | None]:
        """When each step was first reported, or None. Steps that were only inferred or stated have none."""
        marks: list[float | None] = [None] * (self.trace.step + 1)
        for report in sorted(self.trace.reports.values(), key=lambda each: -each.at):
            marks[report.step] = report.at
        return marks

    def time_of(self, step: int) -> float | None:
        return min((each.at for each in self.trace.reports.values() if each.step == step), default=None)

    def entered_at(self, station: int, track: Track) -> float | None:
        """With no buffer before the station, the report of leaving the one before tells it too."""
        if not track.places_before[station]:
            return self.time_of(step_of(station, "entered"))
        report = self.trace.reports.get(slot_of(station, "entered"))
        return report.at if report else None

    def reached_by(self, step: int) -> float | None:
        """The earliest time at which it is known to have taken this step or a later one."""
        times = [each.at for each in self.trace.reports.values() if each.step >= step]
        if self.statement and self.statement.at is not None and self.trace.stated_step >= step:
            times.append(self.statement.at)
        return min(times, default=None)

    def was_on_by(self, station: int) -> float | None:
        """The same for being on a station or past it, which a block in the buffer before it is not."""
        times = [each.at for each in self.trace.reports.values() if each.station >= station]
        statement = self.statement
        if statement and statement.at is not None:
            times += [statement.at] * (station_at(self.trace.stated_step) - statement.in_buffer >= station)
        return min(times, default=None)

    def with_report(self, report: Report) -> "Passage":
        if self.reports and report < self.reports[-1]:
            return replace(self, reports=tuple(sorted((*self.reports, report))))
        longer = Passage(
            self.block, self.origin, self.lap, self.skipped, (*self.reports, report), self.statement
        )
        # This is the path of nearly every event, so the cached values are carried on instead of worked out.
        trace = self.trace.followed_by(report)
        vars(longer).update(trace=trace, station=station_at(trace.step))
        return longer

    def ordered_as(self, block: BlockSpec) -> "Passage":
        """The same passage, now that an order has come for it. The order's spelling of the id stands."""
        reports = (
            each._replace(means=(block.id,)) if each.names(self.block.id) else each for each in self.reports
        )
        block = replace(block, pin=None, rework=block.rework or self.origin == "rework")
        return replace(self, block=block, origin="order", reports=tuple(reports))

    def without(self, numbers: set[int]) -> "Passage":
        kept = tuple(report for report in self.reports if report.number not in numbers)
        return self if len(kept) == len(self.reports) else replace(self, reports=kept)
