"""What has been learned, as the state message tells it."""

from collections.abc import Iterator, Sequence

from agent.messages.learned import Learned, LearnedStation, TrackRecord
from agent.planning.learning.lessons import Lessons
from agent.settings.priors import PER_100_HOURS

_WORTH_TELLING = 0.05  # a pace further than this from the estimates


def summarise(lessons: Lessons, record: TrackRecord, names: Sequence[str], *, enabled: bool) -> Learned:
    conditions = lessons.conditions
    stations = tuple(
        LearnedStation(number=number, name=name, time_ratio=round(pace.ratio, 3), samples=samples)
        for number, (name, pace, samples) in enumerate(
            zip(names, conditions.paces, lessons.samples, strict=True), 1
        )
    )
    return Learned(
        enabled=enabled,
        summary=tuple(_sentences(lessons, stations, record)),
        stations=stations,
        working_hours=round(lessons.minutes / 60, 1),
        breakdowns=lessons.breakdowns,
        breakdowns_per_100_hours=round(conditions.breakdown_rate * PER_100_HOURS, 2),
        repair_minutes=round(conditions.repair_minutes, 1),
        urgent_orders=lessons.urgent_orders,
        urgent_orders_per_100_hours=round(conditions.urgent_rate * PER_100_HOURS, 2),
        urgent_order_size=round(conditions.urgent_order_size, 2),
        track_record=record,
    )


def pace_in_words(name: str, ratio: float) -> str | None:
    """None for a station that keeps close to its estimates."""
    if abs(ratio - 1) < _WORTH_TELLING:
        return None
    return f"{name} takes {abs(ratio - 1):.0%} {'longer' if ratio > 1 else 'less time'} than estimated"


def _sentences(lessons: Lessons, stations: Sequence[LearnedStation], record: TrackRecord) -> Iterator[str]:
    for station in stations:
        if words := pace_in_words(station.name, station.time_ratio):
            basis = f"over its last {station.samples} blocks" if station.samples else "by the priors"
            yield f"{words}, {basis}."
    conditions = lessons.conditions
    basis = (
        f"after {lessons.minutes / 60:,.0f} hours of history" if lessons.minutes >= 120 else "by the priors"
    )
    yield (
        f"In 100 working hours, expect {conditions.breakdown_rate * PER_100_HOURS:.1f} breakdowns of "
        f"{conditions.repair_minutes:,.0f} minutes each and "
        f"{conditions.urgent_rate * conditions.urgent_order_size * PER_100_HOURS:.1f} urgent blocks, {basis}."
    )
    if record.forecast_on_time is not None and record.blocks > 1:
        yield (
            f"Of the last {record.blocks} blocks built, {record.forecast_on_time:.0%} were forecast "
            f"to be on time and {record.actual_on_time:.0%} were."
        )
