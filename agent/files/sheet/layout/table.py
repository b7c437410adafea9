"""The table within a grid: its columns, and the rows below their headings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from agent.files.sheet.cells import Cell, GridRow, column_letters, quoted
from agent.files.sheet.remarks import flag
from agent.files.sheet.vocabulary import squeeze


@dataclass(eq=False)
class Column:
    index: int
    place: str
    """Where it is in the file: "column C", or "row 3" in a sheet that runs across."""
    title: str
    """The heading as written, or "" if there is none."""
    name: str
    """The title without its unit, and without the word for an estimate."""
    unit: str | None = None
    unit_above: str | None = None
    """The unit of a heading that spans several columns."""
    group: str = ""
    """The name in that heading."""
    estimate: str = ""
    """Which of three estimates it holds: one of `CORNERS`, or "" for a single time."""
    hidden: bool = False
    is_station: bool = False
    """A flag, the line or the kind of file says so, whatever it looks like."""

    def __str__(self) -> str:
        return f"{self.place} {quoted(self.title)}" if self.title else self.place

    @property
    def word(self) -> str:
        return squeeze(self.name)

    @property
    def handle(self) -> str:
        """How a flag names it."""
        is_plain = self.title.isprintable() and not set(self.title) & set(",=") and squeeze(self.title)
        return self.title if is_plain and not self.title.startswith("-") else column_letters(self.index)

    @property
    def ignoring(self) -> str:
        return flag("ignore", self.handle)

    @property
    def keeping(self) -> str:
        return flag("keep", self.handle)

    def cells(self, rows: Iterable[GridRow]) -> list[Cell]:
        index = self.index
        return [row.cells[index] if index < len(row.cells) else "" for row in rows]

    def filled(self, rows: Iterable[GridRow]) -> list[Cell]:
        return [cell for cell in self.cells(rows) if cell != ""]


@dataclass
class Table:
    columns: list[Column]
    rows: list[GridRow]
    """The rows below the header."""
    unit: str | None = None
    """Of all its times, if a title or a remark gives one."""
    above: Sequence[GridRow] = ()
    """The rows of several numbers that stand above the header."""
    runs_across: bool = False
    """The file has a column for each block, and has been turned so that `rows` are its columns."""

    def place(self, row: GridRow) -> str:
        return f"column {column_letters(row.number - 1)}" if self.runs_across else f"row {row.number}"

    def named(self, name: str) -> list[Column]:
        """The columns that a flag means: by their title, by their name, or else by their letter."""
        word = squeeze(name)
        return (
            [column for column in self.columns if word and word == squeeze(column.title)]
            or [column for column in self.columns if word and word == column.word]
            or [column for column in self.columns if name.upper() == column_letters(column.index)]
        )


def listed(columns: Sequence[Column]) -> str:
    return " and ".join(map(str, columns))
