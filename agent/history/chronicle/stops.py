"""Each station's breakdowns, from its `down` and `up` and from when it was seen to work."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from agent.history.chronicle.sightings import ENTERED, FINISHED, Sighting
from agent.history.facts import NOT_YET, Activity, Span
from agent.line.entries import OutageReported
from agent.line.outages import REPORTS_KEPT, with_report
from agent.planning.learning.evidence import Breakdown, breakdowns_in


@dataclass
class Stops:
    """Holds the reports whose breakdowns are not yet settled, by the station's key."""

    reports: dict[int, list[OutageReported]] = field(default_factory=dict)

    def note(self, station: int, report: OutageReported) -> None:
        self.reports[station] = with_report(self.reports.get(station, []), report)

    def is_crowded(self, station: int) -> bool:
        """A sensor that flickers must not push reports out unsettled."""
        return len(self.reports[station]) >= REPORTS_KEPT - 1

    def spans(self, sightings: Sequence[Sighting]) -> Iterator[Span]:
        for station, reports in self.reports.items():
            for breakdown in breakdowns_in(reports, _worked_at(station, sightings)):
                yield from _spans(station, breakdown, reports)

    def settle_behind(self, sighting: Sighting) -> Iterator[Span]:
        """The breakdowns that were over when this block had its work done."""
        for station in list(self.reports):
            for instant in _worked_at(station, [sighting]):
                yield from self.settle(station, [sighting], instant)

    def settle(self, station: int, sightings: Sequence[Sighting], until: float = NOT_YET) -> list[Span]:
        reports, spans, kept_from = self.reports.pop(station), list[Span](), until
        for breakdown in breakdowns_in(reports, _worked_at(station, sightings)):
            if breakdown.end is not None and breakdown.end <= until:
                spans += _spans(station, breakdown, reports)
            else:
                kept_from = min(kept_from, breakdown.start)
        if kept := [report for report in reports if report.at >= kept_from]:
            self.reports[station] = kept
        return spans


def _worked_at(station: int, sightings: Sequence[Sighting]) -> list[float]:
    """A station was up when it finished a block, or when it took one that it has since passed on."""
    instants = []
    for sighting in sightings:
        for visit in sighting.visits:
            if visit.station == station:
                is_passed_on = sighting.fate == "built" or visit is not sighting.visits[-1]
                instants.append(
                    visit.reported[FINISHED] or (visit.reported[ENTERED] if is_passed_on else None)
                )
    return [instant for instant in instants if instant is not None]


def _spans(station: int, breakdown: Breakdown, reports: Sequence[OutageReported]) -> Iterator[Span]:
    """If the `up` was lost, the station is known to be down only until its last `down`."""
    start, end, is_exact = breakdown
    if end is None or is_exact:
        yield Span(station, start, NOT_YET if end is None else end, Activity.DOWN)
        return
    last_down = max(report.at for report in reports if report.down and report.at <= end)
    yield Span(station, start, last_down, Activity.DOWN)
    yield Span(station, last_down, end, Activity.PERHAPS_DOWN)
