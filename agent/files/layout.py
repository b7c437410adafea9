"""Giving a file's blocks the buffers, spacing rules and parallel lines that come from elsewhere."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from agent.errors import InputError
from agent.files.account import some_of
from agent.files.sheet.cells import quoted
from agent.files.sheet.remarks import flag
from agent.files.sheet.values.line_names import line_meant
from agent.files.work import Work, WorkItem
from line_model import Line


def on_lines(work: Work, names: Sequence[str]) -> Work:
    """The work for just these lines. Raises InputError if a block is allowed on none of them."""
    stranded = [
        each.block for each in work.items if each.block.lines and not set(each.block.lines) & set(names)
    ]
    if stranded:
        blocks = some_of([f"{quoted(block.id)} (only {_either(block.lines)})" for block in stranded], most=5)
        raise InputError(f"line {_either(names)} cannot take {blocks}")

    def narrowed(item: WorkItem) -> WorkItem:
        block = replace(item.block, lines=tuple(name for name in item.block.lines if name in names))
        return replace(item, block=block, line=item.line if item.line in names else None)

    own = {line.name: line for line in work.lines}
    lines = tuple(own.get(name, Line(name)) for name in names)
    result = replace(work, items=tuple(map(narrowed, work.items)), lines=lines)
    if others := [name for name in own if name not in names]:
        return result.noting(f"it also names line {some_of(list(map(quoted, others)))}, which is not used")
    return result


def check_all_are_for(line: str, work: Work) -> None:
    """Raises InputError if the file plans or allows some of its blocks only on other lines."""
    if others := [item.block.id for item in work.items if item.lines and not line_meant(line, item.lines)]:
        names = [each.name for each in work.lines] or sorted(
            {name for item in work.items for name in item.lines}
        )
        raise InputError(
            f"it does not put {some_of(list(map(quoted, others)))} on line {quoted(line)}. "
            f"Share the blocks out with submit {flag('lines', *names)}, or keep only this line's blocks"
        )


def _either(names: Sequence[str]) -> str:
    return " or ".join(map(quoted, names))


def noting_layout(work: Work) -> Work:
    """With the lines, buffers and spacing that are in force in its account."""
    stations = work.stations or [f"station {number}" for number in range(1, work.station_count + 1)]
    buffers = [
        f"{count} after {name}" for name, count in zip(stations, work.buffers or (), strict=False) if count
    ]
    if buffers[1:] and len(places := set(work.buffers or ())) == 1:
        buffers = [f"{places.pop()} after each station but the last"]
    said = [f"lines: {', '.join(line.name for line in work.lines)}"] * bool(work.lines)
    said += [f"buffer places: {', '.join(buffers)}"] * bool(buffers)
    kinds = Counter(item.block.kind for item in work.items)
    said += [
        f"spacing: {rule}; {kinds[rule.kind] or 'none'} of that kind here" for rule in work.spacing or ()
    ]
    limited = {None, *(rule.kind for rule in work.spacing or ())}
    if free := [quoted(kind) for kind in kinds if kind and kind not in limited]:
        said.append(f"no spacing rule counts the kind {some_of(free)}")
    return reduce(Work.noting, said, work)
