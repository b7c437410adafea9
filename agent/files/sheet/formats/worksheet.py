"""What all workbooks share: numbers that mean what their format shows, and cells gathered into a grid."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import lru_cache

from agent.errors import InputError
from agent.files.sheet.cells import Cell, Grid, GridRow, Quantity
from agent.files.sheet.layout.units import unit_named

NEVER_COMPUTED = "#FORMULA without a saved result"
MOST_CELLS = 5_000_000
_LARGEST_UNPACKED = 128 * 1024 * 1024
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([%$€£¥₩])')
_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm|e[+-]')
_LONGEST_DURATION = 3_000  # days. A larger number in a time format is a date.


@dataclass
class Worksheet:
    """Collects one worksheet's cells. Rows and columns count from 0."""

    name: str
    hidden: bool
    cells: dict[int, dict[int, Cell]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: dict[int, set[int]] = field(default_factory=dict)

    def put(self, row: int, column: int, cell: Cell, *, struck: bool = False) -> None:
        if cell != "":
            self.cells.setdefault(row, {})[column] = cell
            if struck:
                self.struck.setdefault(row, set()).add(column)

    def merge(self, rows: range, columns: range) -> None:
        """A merged cell counts for every cell that it covers."""
        cell = self.cells.get(rows.start, {}).get(columns.start, "")
        if cell != "":
            check_size(len(rows) * len(columns))
            for row in rows:
                self.cells.setdefault(row, {}).update(dict.fromkeys(columns, cell))

    def grid(self, source: str) -> Grid:
        check_size(sum(max(cells) for cells in self.cells.values()))
        rows = [
            GridRow(
                row + 1,
                tuple([cells.get(column, "") for column in range(max(cells) + 1)]),
                row in self.hidden_rows,
                frozenset(self.struck.get(row, ())),
            )
            for row, cells in sorted(self.cells.items())
        ]
        return Grid(source, rows, self.name, self.hidden, frozenset(self.hidden_columns))


def check_size(cells: int) -> None:
    if cells > MOST_CELLS:
        raise InputError(f"a worksheet spans over {MOST_CELLS:,} cells. Copy the blocks into a new workbook")


def open_archive(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
        raise InputError(f"the workbook unpacks to more than {_LARGEST_UNPACKED // 2**20} MB")
    return archive


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in the archive, the XML or the library, in any way
        raise InputError(
            f"not a readable {kind} workbook ({error}). Save it again as xlsx or CSV, with no password"
        ) from None


@lru_cache(maxsize=256)
def number_reader(number_format: str, epoch: datetime) -> Callable[[float], Cell]:
    """What a number means in an Excel format. `epoch` is the workbook's day 0."""
    section = number_format.split(";")[0]
    codes = _DECORATION.sub("", section.lower())
    if re.search("[dy]", codes) or (set(codes) & set("mhs") == {"m"} and "[" not in codes):
        return lambda days: _date(days, epoch, shows_time="h" in codes)
    if re.search("[hms]", codes):
        return lambda days: _clock(days, epoch, wraps="[" not in codes)
    if re.fullmatch("00+", section):  # a 7 shown as 007 is the id 007
        return lambda value: f"{int(value):0{len(section)}}" if value % 1 == 0 else value
    if unit := unit_named("".join(map("".join, _LITERAL.findall(section)))):
        return lambda value: Quantity(value, unit)
    return lambda value: value if abs(value) < 1e15 else f"{value:.0f}"


def _date(days: float, epoch: datetime, *, shows_time: bool) -> Cell:
    if 0 <= days < 1 or (shows_time and 0 <= days < 60):
        return _duration(days)
    try:
        moment = epoch + _duration(days)
    except OverflowError:
        return "#VALUE!"
    return moment if shows_time or moment.time() != time() else moment.date()


def _clock(days: float, epoch: datetime, *, wraps: bool) -> Cell:
    if abs(days) > _LONGEST_DURATION:
        return _date(days, epoch, shows_time=True)
    if wraps and days >= 2 and days % 1 == 0:  # 45 typed into such a cell is 45 days, and shows as 0:00
        return f"#{days:g} in a cell formatted as a time"
    return _duration(days)


def _duration(days: float) -> timedelta:
    return timedelta(milliseconds=round(days * 86_400_000))
