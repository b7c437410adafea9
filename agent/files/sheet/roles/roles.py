"""What each column of a table is for."""

from dataclasses import dataclass, field

from agent.files.sheet.layout.table import Column
from agent.files.sheet.vocabulary import CORNERS


@dataclass(eq=False)
class Station:
    name: str
    columns: dict[str, Column] = field(default_factory=dict)
    """By estimate, or under "" for a single time."""

    @property
    def in_order(self) -> list[Column]:
        return [self.columns[estimate] for estimate in ("", *CORNERS) if estimate in self.columns]

    @property
    def likely(self) -> Column:
        return self.columns.get("likely") or self.in_order[0]


@dataclass
class Roles:
    ids: list[Column] = field(default_factory=list)
    """Joined, they are the block's id. With none, the blocks are numbered."""
    stations: list[Station] = field(default_factory=list)
    """With a row for each operation, these are the parts of its time."""
    fields: dict[str, Column] = field(default_factory=dict)
    notes: list[Column] = field(default_factory=list)
    operation: Column | None = None
    """With a row for each operation, the column that names its station."""
    operation_number: Column | None = None
    settled: set[Column] = field(default_factory=set)
    """Columns that need no further judging, because a flag or the kind of file leaves them out."""

    @property
    def time_columns(self) -> list[Column]:
        return [column for station in self.stations for column in station.in_order]

    def is_free(self, column: Column) -> bool:
        taken = (*self.ids, *self.fields.values(), self.operation, self.operation_number)
        return column not in self.settled and column not in taken
