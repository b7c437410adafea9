"""Samples applied to the stations' memories."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

from agent.gateway.mapping import Role
from agent.gateway.memory import StationMemory, Time
from agent.gateway.station import Station
from agent.gateway.timing import LONG_ENOUGH_TO_TELL, Sample, in_steps, is_outdated, keeps_time, with_change
from agent.gateway.translation import Translation
from agent.gateway.wiring import Wiring


def apply_samples(
    samples: Sequence[Sample], wiring: Wiring, memory: Mapping[str, Any], result: Translation
) -> None:
    numbers = {sample.wire.station for sample in samples}
    result.heard |= numbers
    stations = {
        number: Station(memory_of(number, memory), wiring.signals[number], wiring.debounce[number])
        for number in numbers
    }
    changed: set[int] = set()
    for step in in_steps(samples):
        moved = {
            each.wire.station for each in step if _take(each, stations[each.wire.station], memory, result)
        }
        # Blocks that move up together are reported from the front, which is how they make room.
        for number in sorted(moved, reverse=True):
            result.events += [(number, event) for event in stations[number].settle()]
        changed |= moved
    result.stored |= {_key(number): stations[number].memory.model_dump(mode="json") for number in changed}


def memory_of(station: int, memory: Mapping[str, Any]) -> StationMemory:
    return StationMemory.model_validate(memory.get(_key(station), {}))


def newest_time(station: int, memory: Mapping[str, Any]) -> float:
    """The latest sound time that any of the station's tags has given."""
    changed = (latest.time for latest in memory_of(station, memory).latest.values())
    return max([*changed, *(memory.get(_confirmed_key(station, role), 0.0) for role in get_args(Role))])


def excerpt(station: int, memory: Mapping[str, Any]) -> Translation:
    """All that is remembered of a station, as the changes that would put a memory back to it."""
    confirmed = (_confirmed_key(station, role) for role in get_args(Role))
    return Translation(
        stored={_key(station): memory.get(_key(station), {})},
        passing={key: memory.get(key, 0.0) for key in confirmed} | {_behind_key(station): None},
    )


def _key(station: int) -> str:
    return f"station/{station}"


def _confirmed_key(station: int, role: Role) -> str:
    return f"confirmed/{station}/{role}"


def _behind_key(station: int) -> str:
    return f"behind/{station}"


def _take(sample: Sample, station: Station, memory: Mapping[str, Any], result: Translation) -> bool:
    """Set the station's signals from a sample that is news, and say whether it was."""
    wire, time, latest = sample.wire, sample.time.sound, station.memory.latest
    # The time of a resend is not stored, or a cyclic gateway would fill the journal.
    key = _confirmed_key(wire.station, wire.role)
    confirmed_at = result.passing.get(key, memory.get(key, 0.0))
    newest = max(confirmed_at, latest[wire.role].time if wire.role in latest else 0.0)
    if time is not None and _was_set_back(sample, newest, memory, result):
        latest.clear()
        result.passing |= {_confirmed_key(wire.station, role): 0.0 for role in get_args(Role)}
        result.stored[_key(wire.station)] = station.memory.model_dump(mode="json")
        confirmed_at = 0.0
    if not station.differs(sample.values):
        result.remark(wire.tag, "unchanged")
        if time is not None and time > confirmed_at:
            result.passing[key] = time
        return False
    if is_outdated(sample, latest.get(wire.role), confirmed_at):
        result.remark(wire.tag, "outdated", "a newer value is known")
        return False
    if time is not None:
        latest[wire.role] = with_change(latest.get(wire.role), time, sample.spelling)
    station.set(sample.values, sample.time)
    meaning = ", ".join(f"{signal} = {value!r}" for signal, value in sample.values.items())
    result.remark(wire.tag, "changed", f"station {wire.station} {meaning}")
    return True


def _was_set_back(sample: Sample, newest: float, memory: Mapping[str, Any], result: Translation) -> bool:
    """Whether a station's readings look old only because its clock was set back, and runs on from there."""
    key = _behind_key(sample.wire.station)
    first = result.passing.get(key, memory.get(key))
    if (sample.time.sound or 0.0) >= newest:
        if first and (sample.time.sound or 0.0) > newest:
            result.passing[key] = None
        return False
    was_set_back = first is not None and keeps_time(Time(*first), sample.time)
    if first is None or sample.time.heard - Time(*first).heard >= LONG_ENOUGH_TO_TELL:
        result.passing[key] = None if was_set_back else sample.time
    return was_set_back
