"""A column that names each block's partner, or gives both blocks of a pair the same label."""

from collections import Counter
from collections.abc import Mapping, Sequence

from agent.files.account import some_of
from agent.files.sheet.cells import quoted
from agent.files.sheet.layout.table import Column
from agent.files.sheet.remarks import Remarks
from agent.files.sheet.vocabulary import YES, squeeze

_MARKS = {*YES, "x", "o", "p", "s", "port", "starboard", "stbd"}


def leaders_in(
    cells: Mapping[str, str], order: Sequence[str], column: Column, remarks: Remarks
) -> dict[str, str] | None:
    """For the block of each pair that stands lower in the sheet, the other. None if the cells give no pairs.

    `cells` has the filled ones, by block.
    """
    place = {name: number for number, name in enumerate(order)}
    are_labels = len(set(cells.values())) < len(cells)
    groups: dict[object, set[str]] = {}
    for name, cell in cells.items():
        members = {name} if are_labels or cell not in place else {name, cell}
        groups.setdefault(cell if are_labels else frozenset(members), set()).update(members)
    pairs = [sorted(group, key=place.__getitem__) for group in groups.values() if len(group) > 1]
    paired = Counter(name for pair in pairs for name in pair)
    if all(squeeze(cell) in _MARKS for cell in cells.values()) and not place.keys() >= set(cells.values()):
        pairs = []
    if cells and not pairs:
        remarks.leave_out(str(column), "it does not say which two blocks belong together")
        return None
    crowded = [name for pair in pairs for name in pair if len(pair) > 2 or paired[name] > 1]
    if crowded and not any(len(pair) == 2 for pair in pairs):
        remarks.leave_out(str(column), "its groups have more than two blocks, so they are no pairs")
        return None
    if crowded:
        remarks.faults.append(
            f"{column} gives {_listed(crowded)} more than one partner. Correct it, or give {column.ignoring}"
        )
    elif pairs:
        remarks.note(
            f"by {column}, the lower block of each pair enters directly after the upper, as "
            f"{quoted(pairs[0][1])} does after {quoted(pairs[0][0])}. "
            f"To do without it, give {column.ignoring}"
        )
    if single := [name for name in cells if name not in paired]:
        remarks.note(f"{column} gives no partner in this sheet for {_listed(single)}")
    return {pair[1]: pair[0] for pair in pairs}


def _listed(names: Sequence[str]) -> str:
    return some_of(list(map(quoted, dict.fromkeys(names))))
