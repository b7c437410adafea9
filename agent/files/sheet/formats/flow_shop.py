"""The text files of the flow-shop benchmarks: Taillard's, and OR-Library's.

An instance starts with a line of whole numbers, of which the first two count the jobs and the machines.
Taillard then has a row of times for each machine. OR-Library has a row for each job, of pairs of a machine
and a time.
"""

import re
from collections.abc import Iterator
from itertools import islice

from agent.errors import InputError
from agent.files.sheet.cells import Grid, GridRow

_Matrix = list[list[float]]
_NUMBERS = re.compile(r"\s*\d{1,12}(\.\d+)?(\s+\d{1,12}(\.\d+)?)*\s*")
_NAME = re.compile(r"\s*instance\s+(\S+)\s*", re.IGNORECASE)
_TAILLARD = re.compile(r"number of jobs.*number of machines", re.IGNORECASE)


def flow_shop_grids(text: str, layout: str | None) -> list[Grid]:
    """A grid for each instance, named as in the file or else by its number. None for any other text."""
    lines = enumerate(text.splitlines(), start=1)
    grids: list[Grid] = []
    name, is_declared = "", False
    for number, line in lines:
        if match := _NAME.fullmatch(line):
            name, is_declared = match[1], True
        elif _NUMBERS.fullmatch(line):
            times = _instance([float(word) for word in line.split()], lines, layout)
            if times is None and (grids or is_declared):
                raise InputError(f"line {number} counts jobs and machines, but the times below do not fit it")
            if times is None:
                return []
            grids.append(_grid(name or str(len(grids) + 1), times))
            name = ""
        elif _TAILLARD.search(line):
            is_declared = True
    return grids


def _instance(counts: list[float], lines: Iterator[tuple[int, str]], layout: str | None) -> _Matrix | None:
    """Each job's times, or None if the lines do not hold what `counts` says."""
    if not 2 <= len(counts) <= 5 or not all(count.is_integer() and count > 0 for count in counts[:2]):
        return None
    jobs, machines = int(counts[0]), int(counts[1])
    rows = ([float(word) for word in line.split()] for _, line in lines if _NUMBERS.fullmatch(line))
    first = next(rows, [])
    has_pairs = len(first) == 2 * machines and _is_machine_numbers(first[::2])
    by_machine = len(first) == jobs and not has_pairs and not (layout == "blocks" and jobs == machines)
    matrix = [first, *islice(rows, (machines if by_machine else jobs) - 1)]
    if any(len(row) != len(first) for row in matrix):
        return None
    if has_pairs:
        if any(row[::2] != first[::2] for row in matrix):
            raise InputError("its jobs visit the machines in different orders: this is no flow shop")
        matrix = [row[1::2] for row in matrix]
    times = list(map(list, zip(*matrix, strict=True))) if by_machine else matrix
    return times if (len(times), len(times[0])) == (jobs, machines) else None


def _is_machine_numbers(numbers: list[float]) -> bool:
    return any(sorted(numbers) == list(range(start, start + len(numbers))) for start in (0, 1))


def _grid(name: str, times: _Matrix) -> Grid:
    header = GridRow(0, tuple(f"station_{number + 1}" for number in range(len(times[0]))))
    rows = [GridRow(job, tuple(row)) for job, row in enumerate(times, start=1)]
    return Grid("a flow-shop benchmark", [header, *rows], name, only_times=True)
