"""What the tests of a column work on, and what they find."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agent.files.sheet.cells import GridRow
from agent.files.sheet.layout.table import Column
from agent.files.sheet.options import MINUTES_PER_UNIT
from agent.files.sheet.remarks import Remarks
from agent.files.sheet.roles.names import look_of
from agent.files.sheet.roles.roles import Station
from agent.files.sheet.values.amounts import amount, own_minutes

Sizes = NDArray[np.float64]
"""A column's number in each row."""
FAR = 8
"""Times that differ by this factor are of another size."""


class Verdict(NamedTuple):
    """Sure enough to leave the column out, doubtful enough to refuse the sheet, or only worth a note."""

    weight: Literal["leave out", "refuse", "note"]
    why: str

    def enter(self, column: Column, remarks: Remarks) -> bool:
        """Enter it in the remarks, and return whether the column is no longer a station."""
        if self.weight == "leave out":
            remarks.leave_out(str(column), f"it {self.why}")
        elif self.weight == "refuse":
            ways = f"Leave it out with {column.ignoring}, or give {column.keeping} if it is a station"
            remarks.faults.append(f"{column}: {self.why}. {ways}")
        else:
            way = f"If it is none, give {column.ignoring}"
            remarks.note(f"{column} is read as a station, although it {self.why}. {way}")
        return self.weight != "note"


def in_series(station: Station, stations: Iterable[Station]) -> bool:
    """Whether it is named like another, as S3 is like S2, and c like b."""
    name = station.name
    return (len(name) == 1 or not name.isalpha()) and sum(
        look_of(each.name) == look_of(name) for each in stations
    ) > 1


def sizes_in(column: Column, rows: Sequence[GridRow]) -> Sizes:
    """Roughly in minutes, and 0 where a cell is no number."""
    factor = MINUTES_PER_UNIT.get(column.unit or column.unit_above or "", 1.0)
    cells = column.cells(rows)
    sizes = {cell: own_minutes(cell) or (amount(cell) or 0) * factor for cell in set(cells)}
    return np.nan_to_num([sizes[cell] for cell in cells], posinf=0, neginf=0).clip(0, 1e15)
