"""The figures of one period."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import get_args

from agent.history.facts import Via
from agent.history.figures.model import Bottleneck, Review, StationFigures, Totals
from agent.history.figures.source import Source, Station
from agent.history.figures.station_time import StationTime
from agent.history.period import Period
from agent.messages.instants import format_instant
from agent.planning.learning.lessons import Lessons
from agent.planning.learning.pace import LEAST_SAMPLES
from agent.planning.learning.summary import pace_in_words
from agent.report.wording import counted, percent, span

# Shares of the stations' time that are unknown.
_WORTH_TELLING, _TOO_MUCH_FOR_A_GUESS = 0.01, 0.3


def review(source: Source, period: Period, lessons: Lessons) -> Review:
    end = min(source.now, source.now if period.end is None else period.end)
    first = source.archive.first_activity()
    start = min(end, max(period.start or 0.0, end if first is None else first))
    stations = tuple(
        _figures(station, source.time_at(key, start, end), lessons)
        for key, station in source.stations.items()
    )
    totals, bottleneck = _totals(source, period), _bottleneck(stations)
    changes = source.archive.change_counts(period)
    return Review(
        line=source.line,
        zone=source.zone.key,
        start=format_instant(start),
        end=format_instant(end),
        working_minutes=_rounded(
            (source.calendar.seconds_between(start, end) if source.calendar else end - start) / 60
        ),
        has_calendar=source.calendar is not None,
        summary=tuple(_sentences(totals, stations, bottleneck)),
        totals=totals,
        stations=stations,
        bottleneck=bottleneck,
        changes_by_way={via: changes.get(via, 0) for via in get_args(Via)},
    )


def _rounded(minutes: float) -> float:
    return round(minutes, 3) + 0.0


def _totals(source: Source, period: Period) -> Totals:
    counts = Counter[str]()
    for fate, is_rework, result, count in source.archive.lap_counts(period):
        counts[fate if fate != "built" else "reworked" if is_rework else result] += count
    judged, behind = counts["on_time"] + counts["late"], source.archive.median_behind_plan(period)
    return Totals(
        built=judged + counts["no_date"] + counts["unknown"],
        on_time_share=counts["on_time"] / judged if judged else None,
        behind_plan_minutes=None if behind is None else _rounded(behind / 60),
        **{name: counts[name] for name in ("on_time", "late", "no_date", "unknown", "reworked", "scrapped")},
    )


def _figures(station: Station, time: StationTime, lessons: Lessons) -> StationFigures:
    timed = time.timed_blocks
    return StationFigures(
        number=station.number,
        name=station.name,
        working_minutes=_rounded(time.working),
        blocked_minutes=_rounded(time.blocked),
        idle_minutes=_rounded(time.idle),
        down_minutes=_rounded(time.down),
        unknown_minutes=_rounded(time.unknown),
        counted_minutes=_rounded(sum(time[:5])),
        timed_blocks=timed,
        estimated_minutes=_rounded(time.estimated / timed) if timed else None,
        actual_minutes=_rounded(time.actual / timed) if timed else None,
        time_ratio=round(time.actual / time.estimated, 3) if timed else None,
        learned_time_ratio=round(lessons.conditions.paces[station.number - 1].ratio, 3),
        learned_samples=lessons.samples[station.number - 1],
    )


def _bottleneck(stations: Sequence[StationFigures]) -> Bottleneck | None:
    """The station that waits least for the others: the one that is working or down for the largest share."""
    counting = [station for station in stations if station.counted_minutes]
    leader = max(counting, key=_busy_share, default=None)
    if leader is None or not _busy_share(leader):
        return None
    others = [
        _busy_share(each) + each.unknown_minutes / each.counted_minutes for each in counting if each != leader
    ]
    share = _busy_share(leader)
    is_sure = share > max(others, default=0)
    if not is_sure and _unknown_share(stations) > _TOO_MUCH_FOR_A_GUESS:
        return None
    return Bottleneck(
        number=leader.number,
        name=leader.name,
        busy_share=round(share, 4),
        sure=is_sure,
    )


def _busy_share(station: StationFigures) -> float:
    return (station.working_minutes + station.down_minutes) / station.counted_minutes


def _unknown_share(stations: Sequence[StationFigures]) -> float:
    whole = sum(station.counted_minutes for station in stations)
    return sum(station.unknown_minutes for station in stations) / whole if whole else 0.0


def _sentences(
    totals: Totals, stations: Sequence[StationFigures], bottleneck: Bottleneck | None
) -> Iterator[str]:
    yield _built_in_words(totals)
    if (behind := totals.behind_plan_minutes) is not None:
        gap = (
            f"{span(abs(behind))} {'later' if behind > 0 else 'earlier'} than" if abs(behind) >= 1 else "when"
        )
        yield f"The typical block was built {gap} its first plan said."
    if bottleneck:
        yield (
            f"The bottleneck {'was' if bottleneck.sure else 'may have been'} {bottleneck.name}, "
            f"which was working or down {percent(bottleneck.busy_share)} of the time."
        )
    paces = [
        (each.name, each.time_ratio)
        for each in stations
        if each.time_ratio and each.timed_blocks >= LEAST_SAMPLES
    ]
    if paces and (pace := pace_in_words(*max(paces, key=lambda pace: abs(pace[1] - 1)))):
        yield f"{pace}."
    if (unknown := _unknown_share(stations)) > _WORTH_TELLING:
        outcome = ", which is too much to name a bottleneck" * (bottleneck is None)
        yield f"The reports leave {percent(unknown)} of the stations' time unknown{outcome}."


def _built_in_words(totals: Totals) -> str:
    text = f"{counted(totals.built, 'block')} built" if totals.built else "No block was built"
    if totals.on_time_share is not None:
        text += f": {totals.on_time:,} on time and {totals.late:,} late"
    asides = {
        "with no due date": totals.no_date,
        "not known to be on time or late": totals.unknown,
    }
    text += "".join(f", {count:,} {what}" for what, count in asides.items() if count)
    others = [
        f"{count:,} {what}"
        for what, count in (("reworked", totals.reworked), ("scrapped", totals.scrapped))
        if count
    ]
    return f"{text}." + f" Besides, {' and '.join(others)}." * bool(others)
