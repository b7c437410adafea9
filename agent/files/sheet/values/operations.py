"""Gathering the rows of a block's operations into one block, as ERP systems export them."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from agent.files.account import some_of
from agent.files.sheet.cells import GridRow, as_text, quoted
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import CellError, Remarks, flag
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.values.items import disorder
from agent.files.sheet.vocabulary import squeeze
from agent.files.work import WorkItem
from line_model import Triangle

_Steps = dict[str, tuple[GridRow, WorkItem]]
"""One block's operations, by station."""


def gather_operations(
    read: Mapping[GridRow, WorkItem], table: Table, roles: Roles, context: Context, remarks: Remarks
) -> tuple[list[WorkItem], list[str]]:
    """The blocks in the order of their first rows, and the stations in line order."""
    assert roles.operation
    blocks, names = _steps(read, table, roles.operation, context, remarks)
    stations = _line_order(blocks, list(names), roles, context, remarks)
    if gaps := [(block, each) for block, steps in blocks.items() for each in stations if each not in steps]:
        missing = some_of([f"{quoted(block)} at {quoted(names[station])}" for block, station in gaps], most=4)
        remarks.note(f"a time of 0 is taken where a block has no row for a station: {missing}")
    if not context.options.empty_is_zero:
        _refuse_slips(blocks, names, remarks)
    items = [_block(steps, stations, table, remarks) for steps in blocks.values()]
    return items, [names[station] for station in stations]


def _steps(
    read: Mapping[GridRow, WorkItem], table: Table, column: Column, context: Context, remarks: Remarks
) -> tuple[dict[str, _Steps], dict[str, str]]:
    renamed = {squeeze(old): new for old, new in context.options.map}
    blocks: dict[str, _Steps] = defaultdict(dict)
    names: dict[str, str] = {}
    for row, item in read.items():
        place, text = table.place(row), as_text(row[column.index])
        name = renamed.get(squeeze(text), text if amount(text) is None else f"station_{text}")
        steps = blocks[item.block.id]
        if not text:
            remarks.fail(place, f"{place}, {column}:", CellError("the station is missing"))
        elif squeeze(name) in steps:
            error = CellError(
                f"block {quoted(item.block.id)} is at {quoted(name)} in "
                f"{table.place(steps[squeeze(name)][0])} already",
                "Add up such rows, or name every column of the id, as in --id-column hull,block",
            )
            remarks.fail(place, f"{place}, {column}:", error)
        else:
            names.setdefault(squeeze(name), name)
            steps[squeeze(name)] = row, item
    return {block: steps for block, steps in blocks.items() if steps}, names


def _refuse_slips(blocks: dict[str, _Steps], names: dict[str, str], remarks: Remarks) -> None:
    """One block alone is at some station, and alone in missing another: its name was probably mistyped."""
    visits = Counter(station for steps in blocks.values() for station in steps)
    for block, steps in blocks.items() if len(blocks) > 2 else ():
        odd = [names[station] for station in steps if visits[station] == 1]
        missed = [
            names[each] for each, count in visits.items() if count == len(blocks) - 1 and each not in steps
        ]
        if odd and missed:
            remarks.faults.append(
                f"only block {quoted(block)} is at {quoted(odd[0])}, and not at {quoted(missed[0])}. "
                f"Give {flag('map', f'{odd[0]}={missed[0]}')} if they are one, or else --empty-is-zero"
            )


def _line_order(
    blocks: dict[str, _Steps], stations: list[str], roles: Roles, context: Context, remarks: Remarks
) -> list[str]:
    """The one order that fits every block's operation numbers, or else its rows."""
    numbers = roles.operation_number or roles.operation
    assert numbers
    rows = [row for steps in blocks.values() for row, _ in steps.values()]
    is_numbered = all(amount(row[numbers.index]) is not None for row in rows)
    before: dict[str, set[str]] = {station: set() for station in stations}
    for steps in blocks.values():
        route = sorted(steps, key=lambda each: is_numbered and (amount(steps[each][0][numbers.index]) or 0))
        for earlier, later in pairwise(route):
            before[later].add(earlier)
    line = list(map(squeeze, context.line_stations))
    try:
        return list(TopologicalSorter(before).static_order())
    except CycleError as error:
        pair = " and ".join(map(quoted, error.args[1][:2]))
        if is_numbered:
            remarks.faults.append(
                f"by {numbers}, blocks pass {pair} in different orders. A line has one order"
            )
        elif not set(stations) <= set(line):
            remarks.faults.append(
                f"the rows have {pair} in different orders. Sort each block's rows in line order, "
                "or give the line's stations with --config"
            )
        return stations


def _block(steps: _Steps, stations: Sequence[str], table: Table, remarks: Remarks) -> WorkItem:
    """It is due when its last operation is, and released when its first is."""
    parts = [steps[station][1] for station in stations if station in steps]
    times = tuple(
        reduce(Triangle.plus, steps[station][1].block.times) if station in steps else Triangle.crisp(0.0)
        for station in stations
    )
    dues = [part.due for part in parts if part.due]
    releases = [part.release for part in parts if part.release is not None]
    pins = {part.block.pin for part in parts if part.block.pin}
    if len(set(dues)) > 1 or len(set(releases)) > 1:
        remarks.note(
            "where a block's rows differ, its last operation gives the due date and its first the release"
        )
    if len(pins) > 1 or any(disorder(due[2], dues[-1][2]) for due in dues):
        place = table.place(next(iter(steps.values()))[0])
        what = "pins" if len(pins) > 1 else "due dates"
        remarks.fail(
            place, f"{place}:", CellError(f"the {what} of block {quoted(parts[0].block.id)} conflict")
        )
    block = replace(
        parts[0].block,
        times=times,
        urgent=any(part.block.urgent for part in parts),
        after=tuple(dict.fromkeys(other for part in parts for other in part.block.after)),
        pin=min(pins, default=None),
    )
    notes = "; ".join(dict.fromkeys(part.notes for part in parts if part.notes))
    return WorkItem(
        block,
        dues[-1] if dues else None,
        releases[0] if releases else None,
        notes,
        any(part.rework for part in parts),
    )
