"""Samples with their place in time, and what playing them does to the stations' memories."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any, Literal, NamedTuple

from agent.gateway.changes import apply_samples, memory_of, newest_time
from agent.gateway.memory import Time
from agent.gateway.timing import Sample, is_outdated
from agent.gateway.translation import TagEvent, Translation
from agent.gateway.wiring import Wiring

Kind = Literal["history", "birth", "live"]


class Entry(NamedTuple):
    """`moment` is when the value held, in epoch seconds. Entries of one `batch` were sent together.

    `sent` is the node's clock as it sent the value, if that can be right.
    """

    moment: float
    batch: int
    kind: Kind
    sample: Sample
    sent: float | None

    @property
    def station(self) -> int:
        return self.sample.wire.station


def in_order(entries: Iterable[Entry]) -> list[Entry]:
    """Within one moment, the order of arrival holds, except that history comes first."""
    return sorted(entries, key=lambda entry: (entry.moment, entry.kind != "history"))


def play(entries: Iterable[Entry], wiring: Wiring, memory: Mapping[str, Any]) -> Translation:
    result = Translation()
    current = result.over(memory)
    for (kind, _), group in groupby(entries, key=_occasion):
        step, together = Translation(), list(group)
        newest = {station: newest_time(station, current) for station in {each.station for each in together}}
        samples = [_as_it_counts(each, newest[each.station], current) for each in together]
        apply_samples(samples, wiring, current, step)
        if kind == "birth":
            step.events = [(station, _after_gap(event)) for station, event in step.events]
        elif kind == "history":  # a node may well forward what was heard live too
            step.remarks = [each for each in step.remarks if each.verdict != "outdated"]
        result.add(step)
    return result


def _occasion(entry: Entry) -> tuple[Kind, int]:
    return entry.kind, 0 if entry.kind == "history" else entry.batch


def _after_gap(event: TagEvent) -> TagEvent:
    """A new id on a station is no correction of the old one if the moves between may have gone unheard."""
    return event.model_copy(update={"replaces": None, "after_gap": True})


def _as_it_counts(entry: Entry, newest: float, memory: Mapping[str, Any]) -> Sample:
    """A present value counts even if it looks old, because the node's clock has been set back or stands.

    It then has no time. A value that is old by a clock which is not behind is really out of date.
    """
    sample, time = entry.sample, entry.sample.time.sound
    if entry.kind == "history" or time is None:
        return sample
    if time > newest or (entry.kind == "live" and (entry.sent or 0.0) > newest):
        return sample
    latest = memory_of(entry.station, memory).latest.get(sample.wire.role)
    looks_old = time < newest or is_outdated(sample, latest, 0.0)
    return sample._replace(time=Time(heard=sample.time.heard)) if looks_old else sample
