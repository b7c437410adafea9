"""How one version of a block differs from another, in words."""

from collections.abc import Iterator

from agent.history.facts import Words
from agent.line.entries import BlockSpec
from line_model import Triangle


def differences(old: BlockSpec, new: BlockSpec) -> Words:
    parts = [part for words in _each_difference(old, new) for part in ("; ", *words)]
    return tuple(parts[1:]) or ("nothing that affects the plan",)


def _each_difference(old: BlockSpec, new: BlockSpec) -> Iterator[Words]:
    if old.urgent != new.urgent:
        yield ("now urgent" if new.urgent else "no longer urgent",)
    if old.pin != new.pin:
        yield (f"pinned at position {new.pin}" if new.pin else "no longer pinned",)
    was, now = (block.due.wanted_by if block.due else None for block in (old, new))
    if was != now:
        yield _date("wanted by", was, now)
    elif old.due != new.due:
        yield ("another due window",)
    if old.release != new.release:
        yield _date("released", old.release, new.release)
    for number, (before, after) in enumerate(zip(old.times, new.times, strict=True), 1):
        if before != after:
            yield (f"{_minutes(after)} min at station {number} instead of {_minutes(before)}",)
    if old.after != new.after:
        yield (f"comes after {', '.join(new.after) or 'no block'}",)
    if old.follows != new.follows:
        yield (f"directly follows {new.follows or 'no block'}",)
    if old.kind != new.kind:
        yield (f"of the kind {new.kind}" if new.kind else "of no kind",)
    if old.notes != new.notes:
        yield ("other notes",)


def _date(name: str, old: float | None, new: float | None) -> Words:
    if old is not None and new is not None:
        return f"{name} ", new, " instead of ", old
    return (f"{name} ", new) if new is not None else (f"no longer {name} ", old or 0.0)


def _minutes(time: Triangle) -> str:
    return f"{time.likely:g}" if time.low == time.high else "/".join(f"{corner:g}" for corner in time)
