"""What a list says about a block that is already waiting, and whether that is news."""

import math
from collections.abc import Collection, Iterable
from dataclasses import fields, replace
from itertools import chain

from agent.line.entries import BlockSpec

# A list that has been through a spreadsheet is only this exact.
_SAME_MINUTES, _SAME_SECONDS = 1e-6, 1.0
_NOT_THE_LISTS = ("id", "rework", "planned", "ordered_pin")


def revised(present: BlockSpec, listed: BlockSpec, stated: Collection[str], *, is_begun: bool) -> BlockSpec:
    """The block as the list has it. `stated` are the fields that the list spells out for it.

    A pin moves up as blocks enter, and a foreman may set one, so it changes only when the list's pin does.
    A block from an urgent order stays urgent unless the list says that it is not.
    A pair that `is_begun` stays one, since a planner may well have deleted the half that has entered.
    """
    is_unpinned = listed.pin is None and "pin" in stated
    stays_rush_order = present.is_rush_order and (listed.urgent or "urgent" not in stated)
    return replace(
        listed,
        times=present.times
        if _close(chain(*present.times), chain(*listed.times), _SAME_MINUTES)
        else listed.times,
        due=present.due if _close(present.due or (), listed.due or (), _SAME_SECONDS) else listed.due,
        release=present.release
        if _close([present.release], [listed.release], _SAME_SECONDS)
        else listed.release,
        pin=present.pin if listed.pin == present.ordered_pin and not is_unpinned else listed.pin,
        follows=present.follows if is_begun and not listed.follows else listed.follows,
        urgent=listed.urgent or stays_rush_order,
        planned=not stays_rush_order,
        rework=present.rework,
    )


def differing_fields(old: BlockSpec, new: BlockSpec, waiting: Collection[str]) -> tuple[str, ...]:
    """A block that no longer waits holds nobody back, so it makes no difference whether `after` names it."""
    if old == new:
        return ()
    if {name for name in old.after if name in waiting} == {name for name in new.after if name in waiting}:
        old = replace(old, after=new.after)
    names = (each.name for each in fields(BlockSpec) if each.name not in _NOT_THE_LISTS)
    return tuple(name for name in names if getattr(old, name) != getattr(new, name))


def _close(first: Iterable[float | None], second: Iterable[float | None], tolerance: float) -> bool:
    first, second = list(first), list(second)
    return first == second or (
        len(first) == len(second)
        and all(
            one is other if one is None or other is None else math.fabs(one - other) < tolerance
            for one, other in zip(first, second, strict=True)
        )
    )
