"""How a file was read, as data. The terminal prints it, and `dataclasses.asdict` makes it JSON."""

from collections.abc import Sequence
from dataclasses import dataclass

_LAYOUTS = {
    "blocks": "a row for each block",
    "stations": "a row for each station",
    "operations": "a row for each operation",
}


@dataclass(frozen=True)
class LeftOut:
    place: str
    why: str

    def __str__(self) -> str:
        return f"{self.place} {'are' if self.place.split()[0].endswith('s') else 'is'} not read: {self.why}"


@dataclass(frozen=True)
class StationReading:
    name: str
    places: tuple[str, ...]
    """The one or three columns that its times come from."""
    unit: str


@dataclass(frozen=True)
class Account:
    source: str = ""
    """The kind of file, with its encoding or worksheet."""
    layout: str | None = None
    """What each row is: blocks, stations or operations. None for a JSON problem, which leaves no doubt."""
    blocks: int = 0
    id_columns: tuple[str, ...] = ()
    """Empty if the blocks were numbered from 1."""
    stations: tuple[StationReading, ...] = ()
    fields: tuple[tuple[str, str], ...] = ()
    """Each further field that was read, with its column."""
    zone: str = ""
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[str, ...] = ()
    """What was assumed, and what deserves a second look."""
    is_saved_plan: bool = False
    hides_blocks: bool = False
    """Whether rows were left out for being hidden, with no flag to say that they should be."""

    @property
    def remarks(self) -> tuple[str, ...]:
        return (*map(str, self.left_out), *self.notes)

    def lines(self) -> list[str]:
        """The account in sentences. The first says what was read, and the others how."""
        if self.layout is None:
            return list(self.remarks)
        ids = " and ".join(self.id_columns) or "there are none, so the blocks are numbered from 1"
        fields = ", ".join(
            name if place.endswith(f" '{name}'") else f"{name} from {place}" for name, place in self.fields
        )
        blocks = "1 block" if self.blocks == 1 else f"{self.blocks:,} blocks"
        return [
            f"read {blocks} from {self.source}, {_LAYOUTS[self.layout]}",
            f"ids: {ids}",
            f"stations: {self._stations()}",
            f"unit: {self._units()}",
            f"zone: {self.zone}",
            *([f"also read: {fields}"] if fields else []),
            *self.remarks,
        ]

    def _stations(self) -> str:
        if all(len(station.places) == 3 for station in self.stations):
            return ", ".join(station.name for station in self.stations) + " (three estimates each)"
        return ", ".join(each.name + " (three estimates)" * (len(each.places) == 3) for each in self.stations)

    def _units(self) -> str:
        names: dict[str, list[str]] = {}
        for station in self.stations:
            names.setdefault(station.unit, []).append(station.name)
        if len(names) == 1:
            return next(iter(names))
        return "; ".join(f"{unit} for {some_of(stations, most=20)}" for unit, stations in names.items())


def some_of(names: Sequence[str], most: int = 8) -> str:
    """The names as in "A, B and C", or the first few and how many more there are."""
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
