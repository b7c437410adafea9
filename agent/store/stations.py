"""Which of a line's stations are new, when the settings name more than its store has."""

from collections.abc import Sequence
from pathlib import Path

from agent.errors import InputError
from agent.store.database import Identity
from line_model.layout import LineLayout


def new_numbers(stored: Identity, wanted: Identity, path: Path) -> tuple[int, ...]:
    """The number that each stored station has from now on. Raises InputError if that is not clear."""
    before, after = stored.stations, wanted.stations
    if stored.line != wanted.line or len(after) < len(before):
        raise InputError(
            f"the store {path} is for line {stored.line!r} with {len(before)} stations, "
            f"but the settings say line {wanted.line!r} with {len(after)}. Use another --state-dir"
        )
    if len(after) == len(before) or after == LineLayout(len(after)).station_names:
        return tuple(range(1, len(before) + 1))
    numbers = [after.index(name) + 1 for name in before if name in after]
    if not _is_all_in_order(numbers, len(before)):
        raise InputError(
            f"the store {path} is for line {stored.line!r} with {len(before)} stations: {', '.join(before)}. "
            "To add a station, keep those names in their order and put the new one among them. "
            "Rename stations at another start"
        )
    return tuple(numbers)


def _is_all_in_order(numbers: Sequence[int], count: int) -> bool:
    return len(numbers) == count and list(numbers) == sorted(numbers)
