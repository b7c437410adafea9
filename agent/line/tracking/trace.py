"""What the reports about one block come to, read in their order of arrival."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from agent.line.tracking.report import ENTRIES, Report, slot_of, station_at, step_of

NO_STEP = -1


class Statement(NamedTuple):
    """An operator's word that the block had taken this step."""

    step: int
    at: float | None
    """The time by which it had, if that is of use."""
    number: int
    """How many reports had arrived by then."""
    heard: float
    by_omission: bool = False
    """The block was only left out of a sync. Its next report overrules that."""
    in_buffer: bool = False
    """It had left the station before, and had not entered the next."""


class Trace:
    """`reports` holds the one that stands for each slot, and `slots` is the set of those slots.

    Of two reports of a slot the earlier stands, unless the later one shows that the block has gone back.
    """

    def __init__(self, block_id: str, reports: Sequence[Report], statement: Statement | None) -> None:
        self.reports: dict[int, Report] = {}
        self.slots = self.echoed = self.fitting_stations = self.naming_stations = 0
        self.reported_step = NO_STEP
        self.stated_step = statement.step if statement else NO_STEP
        self.misread: list[Report] = []
        """Those that carry another block's id."""
        self.returns: list[tuple[Report, int]] = []
        """Those that took it back, each with the number of stations."""
        self.belated = 0
        """How many both arrived and happened after a later step."""
        self._block_id, self._statement, self._furthest_at = block_id, statement, -math.inf
        self._returned_from: int | None = None
        for report in reports:
            self._read(report)
        self.step = self._furthest_step()

    def followed_by(self, report: Report) -> "Trace":
        """The trace with one more report, which arrived after all the others."""
        trace = object.__new__(Trace)
        vars(trace).update(vars(self))
        trace.reports, trace.misread, trace.returns = dict(self.reports), [*self.misread], [*self.returns]
        trace._read(report)
        trace.step = trace._furthest_step()
        return trace

    @property
    def last_station_seen(self) -> int:
        """The furthest station that has reported the block, or that an operator has seen it on."""
        is_short = self._statement is not None and self._statement.in_buffer
        return max((self.slots.bit_length() + 2) // 3, station_at(self.stated_step) - is_short)

    def opens_a_stay(self, report: Report) -> bool:
        """Whether it is the first thing that its station says of a block. Some lines say only `finished`."""
        return report.event == "entered" or (report.event == "finished" and not self.slots & ENTRIES)

    def takes_back(self, report: Report) -> bool:
        """Whether this says that the block is on a station again, after it had moved on from there.

        A station that is known to repeat the report is not believed.
        """
        known, moved_on = self.reports.get(report.slot), step_of(report.station, "left")
        return (
            known is not None
            and self._furthest_step() >= moved_on
            and self.opens_a_stay(report)
            and report.names(self._block_id)
            and not self.echoed >> report.slot & 1
            and known.fits(self._block_id)
            and known.precedes(report)
            and report.at
            >= min((each.at for each in self.reports.values() if each.step >= moved_on), default=0)
        )

    def _furthest_step(self) -> int:
        return max(self.reported_step, self.stated_step, 0)

    def _read(self, report: Report) -> None:
        slot, step = report.slot, report.step
        if report.fits(self._block_id):
            self.fitting_stations |= 1 << slot // 3
            self.naming_stations |= (len(report.means) == 1) << slot // 3
        else:
            self.misread.append(report)
        left_behind, self._returned_from = self._returned_from, None
        if report.event == "left" and report.station == left_behind:
            return  # the other half of the move back
        if slot in self.reports:
            self._read_again(report)
            return
        self.reports[slot] = report
        self.slots |= 1 << slot
        if step > self.reported_step:
            self.reported_step, self._furthest_at = step, report.at
            if self._statement and self._statement.by_omission and report.names(self._block_id):
                self._overrule_statement(report)
        elif step < self.reported_step and report.at > self._furthest_at:
            self.belated += 1

    def _read_again(self, report: Report) -> None:
        known = self.reports[report.slot]
        if self.takes_back(report):
            self._go_back(report)
        elif known.fits(self._block_id) != report.fits(self._block_id):
            self.reports[report.slot] = report if report.fits(self._block_id) else known
        elif report.precedes(known):
            self.reports[report.slot] = report
        else:
            self.echoed |= 1 << report.slot

    def _go_back(self, report: Report) -> None:
        """If no later station ever saw the block, it has not been away, and keeps its first entry."""
        was_away = self.last_station_seen > report.station
        self.returns.append((report, max(self.last_station_seen - report.station, 1)))
        self._returned_from = self.last_station_seen if was_away else None
        self.slots &= (2 << report.slot) - 1 if was_away else (1 << slot_of(report.station, "left")) - 1
        self.reports = {slot: each for slot, each in self.reports.items() if self.slots >> slot & 1}
        if was_away:
            self.reports[report.slot] = report
        self.reported_step = max(each.step for each in self.reports.values())
        self._furthest_at = report.at
        self._overrule_statement(report)

    def _overrule_statement(self, report: Report) -> None:
        if self._statement and report.number > self._statement.number:
            self.stated_step = NO_STEP
