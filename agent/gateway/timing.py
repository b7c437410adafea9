"""The times of readings: what they say, which order they give, and which readings they rule out."""

from collections.abc import Callable, Iterator, Sequence
from datetime import tzinfo
from itertools import groupby
from typing import NamedTuple

from agent.gateway.memory import Latest, Time
from agent.gateway.wiring import Signals, Wire
from agent.messages.instants import parse_instant, second_showing

_TIES_KEPT = 8
LONG_ENOUGH_TO_TELL = 30.0  # seconds
_SAME_PACE = 0.1


class Now(NamedTuple):
    """The agent's now in epoch seconds, and its test of whether a sender's time can be right."""

    instant: float
    believes: Callable[[float], bool]


class Sample(NamedTuple):
    """A good reading of a mapped tag."""

    wire: Wire
    values: Signals
    time: Time

    @property
    def spelling(self) -> str:
        return ",".join(map(str, self.values.values()))


def read_time(given: object, zone: tzinfo, now: Now) -> Time:
    if given is None:
        return Time(heard=now.instant)
    claimed = parse_instant(given, zone)
    if not now.believes(claimed):
        return Time(claimed, heard=now.instant)
    # When summer time ends an hour of local times comes twice, and the second must not look old.
    again = second_showing(given, claimed, zone)
    if again and abs(again - now.instant) < abs(claimed - now.instant):
        claimed = again
    return Time(claimed, now.believes(claimed), now.instant)


def in_steps(samples: Sequence[Sample]) -> Iterator[list[Sample]]:
    """A batch in the order that it happened, as groups of simultaneous samples.

    A wrong clock orders its own readings, but cannot be compared with a right one.
    """
    for _, run in groupby(samples, key=lambda sample: sample.time.believed):
        for _, tied in groupby(sorted(run, key=_claimed), key=_claimed):
            step: dict[tuple[int, str], Sample] = {}
            for sample in tied:
                if (key := (sample.wire.station, sample.wire.role)) in step:
                    yield list(step.values())
                    step = {}
                step[key] = sample
            yield list(step.values())


def _claimed(sample: Sample) -> float:
    return sample.time.claimed or 0.0


def is_outdated(sample: Sample, latest: Latest | None, confirmed_at: float) -> bool:
    """Whether a value other than the tag's present one is from its past.

    Only sound times are compared and kept, so a wrong clock cannot make later readings look old.
    """
    time = sample.time.sound
    if time is None:
        return False
    if latest and (time < latest.time or (time == latest.time and sample.spelling in latest.values)):
        return True
    return time < confirmed_at


def keeps_time(first: Time, second: Time) -> bool:
    """Whether two readings were as far apart by their own clock as by arrival, as no redelivery is."""
    if first.claimed is None or second.claimed is None:
        return False
    elapsed = second.heard - first.heard
    return (
        elapsed >= LONG_ENOUGH_TO_TELL
        and abs(second.claimed - first.claimed - elapsed) <= _SAME_PACE * elapsed
    )


def with_change(latest: Latest | None, time: float, spelling: str) -> Latest:
    tied = latest.values if latest and latest.time == time else ()
    return Latest(time, (*tied, spelling)[-_TIES_KEPT:])
