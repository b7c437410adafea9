"""What each column of a sheet means. No column is left out without an error or a note."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from agent.files.sheet.cells import Cell, as_text, column_letters, narrow, quoted
from agent.files.sheet.dates import dates_by_order
from agent.files.sheet.header import CORNERS, Table, key
from agent.files.sheet.numbers import clock_minutes, values_by_mark
from agent.files.sheet.options import MINUTES_PER_UNIT

DUE_FIELDS = ("due_earliest", "due_from", "due_by", "due_latest")
MOMENT_FIELDS = (*DUE_FIELDS, "release")
_FIELDS = (*MOMENT_FIELDS, "urgent", "after", "pin")
_FIELD_NAMES = {name.replace("_", ""): name for name in _FIELDS} | {
    "due": "due_by",
    "duedate": "due_by",
    "releasedate": "release",
}
_TELLING_WORDS = {"urgent": "urgent", "priority": "urgent", "release": "release"}
_NOTES = re.compile(r"(notes?|comments?|remarks?|description|备注|備考|비고|bemerkung(en)?)(_\d+)?")
_UNIT = re.compile(
    r"(.+?)\s*[(\[](s|sec|seconds|min|mins|minutes|h|hr|hrs|hours|d|days?)[)\]]", re.IGNORECASE
)
_UNIT_BY_INITIAL = {name[0]: minutes for name, minutes in MINUTES_PER_UNIT.items()}
_CORNER = re.compile(rf"(.+?)[\s_\-.:(\[]+({'|'.join(CORNERS)})[)\]]?", re.IGNORECASE)
_FAILED_NUMBER = re.compile(r"[~≈<>]?\s*\d[\d.,]*\s*[^\W\d]{0,7}|#[A-Z].*|\d[\d.,]*([-–~/ ]+\d[\d.,]*){1,2}")


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    name: str
    """The title without its unit."""
    unit: float | None
    """Minutes in the unit that the title gives, as in "welding (h)"."""

    def __str__(self) -> str:
        letters = f"column {column_letters(self.index)}"
        return f"{letters} {quoted(self.title)}" if self.title else letters


@dataclass
class Station:
    name: str
    columns: dict[str, Column] = field(default_factory=dict)
    """By corner of the triangle, or under "" for a single number."""


@dataclass
class Layout:
    id: Column
    stations: list[Station] = field(default_factory=list)
    fields: dict[str, Column] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def lay_out(table: Table, ignore: Sequence[str], line_stations: Sequence[str]) -> Layout:
    """Give each column its role. Stations named as in `line_stations` take that order, others the sheet's."""
    columns = [_column(index, title) for index, title in enumerate(table.titles)]
    layout = Layout(columns[table.id_index])
    known = [key(name) for name in line_stations]
    for name in ignore:
        if not any(_is_named(column, name) for column in columns):
            layout.faults.append(f"--ignore {quoted(name)} names no column")
    for column in columns:
        if column is not layout.id and not any(_is_named(column, name) for name in ignore):
            cells = [row[column.index] for row in table.rows if row[column.index] != ""]
            if fault := _assign(layout, column, cells, known):
                layout.faults.append(f"{column}: {fault}")
    _check_triangles(layout)
    _order_stations(layout, known)
    return layout


def _column(index: int, title: str) -> Column:
    match = _UNIT.fullmatch(narrow(title))
    if not match:
        return Column(index, title, " ".join(title.split()), None)
    return Column(index, title, match[1], _UNIT_BY_INITIAL.get(match[2][0].lower(), 0.0))


def _is_named(column: Column, name: str) -> bool:
    if not column.title:
        return name.upper() == column_letters(column.index)
    return key(name) in (key(column.title), key(column.name), key(_station_and_corner(column)[0]))


def _station_and_corner(column: Column) -> tuple[str, str]:
    match = _CORNER.fullmatch(column.name)
    return (match[1], match[2].lower()) if match else (column.name, "")


def _assign(layout: Layout, column: Column, cells: list[Cell], known: list[str]) -> str | None:
    """Enter the column in the layout, or say why it has no place there."""
    name = key(column.name)
    station, corner = _station_and_corner(column)
    if column.unit == 0:
        return "a day has no fixed number of working minutes. Give the column in hours or minutes"
    if name == key(layout.id.name):
        return f"repeats {layout.id}"
    if role := _FIELD_NAMES.get(name.replace("_", "")):
        other = layout.fields.setdefault(role, column)
        return None if other is column else f"means the same as {other}"
    if corner or name in known:
        return _add_station(layout, station, corner, column)
    if _NOTES.fullmatch(name) or not (cells or name):
        return None
    if meant := _near_miss(name):
        return f"did you mean {meant}? Rename it, or leave it out with {_ignoring(column)}"
    return _assign_by_content(layout, column, cells)


def _assign_by_content(layout: Layout, column: Column, cells: list[Cell]) -> str | None:
    if any(dates_by_order(cell) for cell in cells):
        return f"holds dates. Name it due, due_by or release, or leave it out with {_ignoring(column)}"
    numbers = sum(map(_is_meant_as_number, cells))
    if not numbers:
        layout.notes.append(f"{column} is not read: it {'holds no times' if cells else 'is empty'}")
        return None
    if not column.title:
        return (
            "holds numbers but has no name. Check for unquoted decimal commas, name it, "
            f"or leave it out with {_ignoring(column)}"
        )
    if numbers < len(cells) / 2:
        return f"mixes text and numbers. If it is no station, leave it out with {_ignoring(column)}"
    if layout.stations and (between := _field_after(layout, layout.stations[-1])):
        # A weight or a price at the end of the row would pass for one more station.
        return (
            f"{between} parts it from the stations. Move it next to them, "
            f"or leave it out with {_ignoring(column)}"
        )
    return _add_station(layout, column.name, "", column)


def _field_after(layout: Layout, station: Station) -> Column | None:
    last = max(column.index for column in station.columns.values())
    return next((column for column in layout.fields.values() if column.index > last), None)


def _is_meant_as_number(cell: Cell) -> bool:
    """Also true for 3h, 2-4 and #REF!, so that a station with only such cells is not taken for notes."""
    is_number = bool(values_by_mark(cell)) or clock_minutes(cell) is not None
    return is_number or bool(_FAILED_NUMBER.fullmatch(narrow(as_text(cell))))


def _near_miss(name: str) -> str | None:
    squeezed = name.replace("_", "")

    def likeness(known: str) -> float:
        return 1.0 if sorted(known) == sorted(squeezed) else SequenceMatcher(None, known, squeezed).ratio()

    nearest = max(_FIELD_NAMES, key=likeness)
    if likeness(nearest) >= 0.8:
        return "due" if nearest == "due" else _FIELD_NAMES[nearest]
    if {"due", "deadline", "earliest", "wanted", "latest"} & set(name.split("_")):
        return " or ".join(DUE_FIELDS)
    return next((_TELLING_WORDS[word] for word in name.split("_") if word in _TELLING_WORDS), None)


def _ignoring(column: Column) -> str:
    name = column.title or column_letters(column.index)
    return f"--ignore {name if name.isidentifier() else quoted(name)}"


def _add_station(layout: Layout, name: str, corner: str, column: Column) -> str | None:
    station = next((station for station in layout.stations if key(station.name) == key(name)), None)
    if station is None:
        layout.stations.append(station := Station(name))
    other = station.columns.setdefault(corner, column)
    return None if other is column else f"repeats {other}"


def _check_triangles(layout: Layout) -> None:
    for station in layout.stations:
        if set(station.columns) not in ({""}, set(CORNERS)):
            found = ", ".join(map(str, station.columns.values()))
            layout.faults.append(
                f"station {quoted(station.name)} needs one column, or three ending in _low, _likely "
                f"and _high. It has {found}"
            )
    if not layout.stations and not layout.faults:
        layout.faults.append("no column holds station times")


def _order_stations(layout: Layout, known: list[str]) -> None:
    if known and set(known) <= {key(station.name) for station in layout.stations}:
        strangers = [station for station in layout.stations if key(station.name) not in known]
        if not strangers:
            ordered = sorted(layout.stations, key=lambda station: known.index(key(station.name)))
            if ordered != layout.stations:
                layout.notes.append(
                    "the stations are taken in the order of the line's settings, not the sheet's"
                )
            layout.stations = ordered
            return
        names = ", ".join(quoted(station.name) for station in strangers)
        layout.notes.append(f"read as a station, although the line's settings do not name it: {names}")
    for station in layout.stations:
        column = next(iter(station.columns.values()))
        if column.index < layout.id.index:
            # A running number or hull number usually stands there, and would pass for a station.
            layout.faults.append(
                f"{column}: numbers left of the block ids. Put stations to their right, in line order, "
                f"or leave it out with {_ignoring(column)}"
            )
