"""What there is to say about a sheet: faults that refuse it, what was left out, and what was assumed."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field

from agent.errors import InputError
from agent.files.account import LeftOut, some_of

_LISTED_FAULTS = 100
_LISTED_ALIKE = 3
_PARTICULARS = re.compile(r"""(?<!\w)('.*?'|".*?")(?!\w)|[\d.,:]+""")


_Order = tuple[int, str, int]
"""Sorts faults by their row, and within a row as they were found."""


class CellError(ValueError):
    """Why one cell cannot be read. The caller adds the place.

    `way_out` is shown where many cells fail alike, or with `always` even for one.
    """

    def __init__(self, text: str, way_out: str = "", *, always: bool = False) -> None:
        super().__init__(text)
        self.way_out, self.always = way_out, always


class DoubtError(CellError):
    """A cell with two readings. One flag settles all its like, so only the first is reported."""

    def __init__(self, flag: str, text: str) -> None:
        super().__init__(text)
        self.flag = flag


@dataclass
class _Alike:
    """Faults with one cause."""

    way_out: str
    is_for_few: bool
    lines: list[tuple[_Order, str]] = field(default_factory=list)
    rows: dict[str, None] = field(default_factory=dict)


@dataclass
class Remarks:
    """Every step of the reading adds to this, so that all faults come at once."""

    left_out: list[LeftOut] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    failures: int = 0
    """How many cells and rows have failed so far."""
    _alike: dict[str, _Alike] = field(default_factory=dict)
    _flags: set[str] = field(default_factory=set)

    def leave_out(self, place: str, why: str) -> None:
        self.left_out.append(LeftOut(place, why))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def fail(self, row: str, place: str, error: CellError, way_out: str = "") -> None:
        """`place` is the row with what else says where. The error's own way out goes before the one given."""
        self.failures += 1
        if isinstance(error, DoubtError):
            if error.flag in self._flags:
                return
            self._flags.add(error.flag)
        way_out = error.way_out or way_out
        alike = self._alike.setdefault(
            _PARTICULARS.sub("", str(error)) + way_out, _Alike(way_out, error.always)
        )
        alike.lines.append(((len(row), row, self.failures), f"{place} {error}"))
        alike.rows[row] = None

    def refuse_if_faulty(self) -> None:
        found = sorted(line for alike in self._alike.values() for line in _said_once(alike))
        faults = self.faults + [text for _, text in found]
        if len(faults) == 1:
            raise InputError(faults[0])
        if faults:
            lines = faults[:_LISTED_FAULTS]
            if len(faults) > len(lines):
                lines.append(f"and {len(faults) - len(lines)} more")
            raise InputError("\n  ".join([f"{len(faults)} faults", *lines]))


def _said_once(alike: _Alike) -> list[tuple[_Order, str]]:
    (order, first), count = alike.lines[0], len(alike.lines)
    way_out = f". {alike.way_out}" if alike.way_out else ""
    if count <= _LISTED_ALIKE:
        return [(order, first + way_out * alike.is_for_few), *alike.lines[1:]]
    return [(order, f"{first}. There are {count:,} like this, in {places(list(alike.rows))}{way_out}")]


def places(names: Sequence[str]) -> str:
    """ "row 3" and "row 7" are "rows 3 and 7"."""
    kind = names[0].split()[0]
    return names[0] if len(names) == 1 else f"{kind}s {some_of([name.split()[1] for name in names])}"


def flag(name: str, *values: str) -> str:
    """A flag as it can be pasted into a shell."""
    value = ",".join(values)
    is_plain = re.fullmatch(r"[\w,=]+", value)
    return f"--{name} {value if is_plain else shlex.quote(value)}"
