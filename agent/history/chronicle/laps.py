"""A lap and its stations' spans, from the bounds of its events."""

from collections.abc import Iterator, Sequence

from agent.history.chronicle.sightings import Sighting
from agent.history.chronicle.timing import Bounds, Timing, Wake
from agent.history.facts import NOT_YET, Activity, Facts, Lap, Span, Stay

_JITTER = 60.0  # seconds by which one station's events may be out of order, and still be believed


def add_lap(
    facts: Facts, sighting: Sighting, wakes: dict[int, Wake], behind: Sequence[Sighting], now: float
) -> None:
    """Add what the sighting comes to, and move the wakes on past it."""
    timing = Timing(sighting, wakes, behind, now)
    timing.leave_wake()
    bounds = [_believable(*stay) for stay in timing.stays()]
    is_typical = not (sighting.is_doubtful or sighting.is_rework)
    for visit, stay in zip(sighting.visits, bounds, strict=True):
        facts.spans += _spans(visit.station, *stay, is_typical * (visit.estimate or 0.0))
    facts.spans += [Span(*detour, Activity.PERHAPS_TAKEN) for detour in sighting.detours]
    facts.laps.append(_lap(sighting, bounds))


def _believable(entered: Bounds, finished: Bounds, left: Bounds) -> tuple[Bounds, Bounds, Bounds]:
    """Of events that contradict each other, none is believed."""
    pairs = (entered, finished), (finished, left), (entered, left)
    if all(first.earliest <= second.latest + _JITTER for first, second in pairs):
        return entered, finished, left
    instants = (*entered, *finished, *left)
    open_ended = Bounds(min(instants), max(instants))
    return open_ended, open_ended, open_ended


def _spans(station: int, entered: Bounds, finished: Bounds, left: Bounds, estimate: float) -> Iterator[Span]:
    is_timed = entered.exact is not None and finished.exact is not None
    spans = [
        Span(
            station,
            entered.latest,
            min(finished.earliest, left.latest),
            Activity.WORKING,
            estimate * is_timed,
        ),
        Span(station, max(entered.latest, finished.latest), left.earliest, Activity.BLOCKED),
    ]
    if any(earliest < latest for earliest, latest in (entered, finished, left)):
        spans.append(Span(station, entered.earliest, left.latest, Activity.PERHAPS_TAKEN))
    return (span for span in spans if span.start < span.end)


def _lap(sighting: Sighting, bounds: Sequence[tuple[Bounds, Bounds, Bounds]]) -> Lap:
    block, promise = sighting.block, sighting.promise
    stays = tuple(
        Stay(visit.station, entered.exact, finished.exact, left.exact, visit.estimate)
        for visit, (entered, finished, left) in zip(sighting.visits, bounds, strict=True)
    )
    return Lap(
        block=block.id,
        fate=sighting.fate,
        urgent=block.urgent,
        is_ordered=not block.unknown,
        is_rework=sighting.is_rework,
        wanted_by=block.due.wanted_by if block.due else None,
        first_planned=promise.first if promise else None,
        last_planned=promise.last if promise else None,
        stays=stays,
        loaded_by=bounds[0][0].latest,
        ended=bounds[-1][1] if sighting.fate == "built" else (sighting.gone_by or NOT_YET,) * 2,
    )
