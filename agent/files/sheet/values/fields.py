"""The cells that hold no time: ids, marks, positions and zones."""

import re
from collections.abc import Collection
from datetime import date, timedelta, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from agent.files.sheet.cells import Cell, as_text, narrow, quoted
from agent.files.sheet.remarks import CellError
from agent.files.sheet.vocabulary import NO, NOTHING, YES, squeeze
from agent.messages.fields import parse_id

_SPREADSHEET_ERROR = re.compile(r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|FORMULA .*)")
_CIRCLES = {"o", "O", "○", "〇", "◯"}


def read_id(cell: Cell) -> str:
    if isinstance(cell, date | timedelta):
        raise CellError(
            f"the id has turned into the date or time {cell}. Format the column as text and retype it"
        )
    if cell == "":
        raise CellError(
            "the block id is missing",
            "Fill them in, name another column with --id-column, or number the blocks with --id-column none",
        )
    if isinstance(cell, str) and _SPREADSHEET_ERROR.fullmatch(cell):
        raise CellError(f"{quoted(cell)} is a spreadsheet error, not an id")
    try:
        return parse_id(as_text(cell))
    except ValueError as error:
        raise CellError(f"{quoted(cell)}: {error}") from None


def read_ids(cell: Cell, known: Collection[str]) -> tuple[str, ...]:
    """Ids separated by commas or semicolons, or by spaces where that gives blocks of the sheet."""
    if cell == "" or (cell in NOTHING and cell not in known):
        return ()
    if not isinstance(cell, str) or cell in known:
        return (known_as(read_id(cell), known),)
    ids = []
    for line in filter(None, map(str.strip, cell.split("\n"))):
        for part in [line] if line in known else filter(None, map(str.strip, re.split("[,;|，；、]", line))):
            words = part.split()
            ids += words if part not in known and all(word in known for word in words) else [part]
    return tuple(dict.fromkeys(known_as(read_id(each), known) for each in ids))


def known_as(name: str, known: Collection[str]) -> str:
    """Programs write 101 as 101.0 in a column that has empty cells."""
    return (
        name
        if name in known or not (whole := re.fullmatch(r"(\d+)\.0", name)) or whole[1] not in known
        else whole[1]
    )


def read_mark(cell: Cell, column: Collection[Cell]) -> bool:
    """Yes or no. `column` is every mark of its column."""
    word = narrow(as_text(cell)).casefold()
    if word in ("x", "o"):
        # A cross ticks a box in the West, but beside circles, as in Korea and Japan, it says no.
        return word == "o" or _CIRCLES.isdisjoint(column)
    if word in ("1", "1.0") or squeeze(word) in YES:
        return True
    if word in ("", "0", "0.0") or word in NOTHING or squeeze(word) in NO:
        return False
    raise CellError(f"{quoted(cell)} is neither yes nor no")


def read_pin(cell: Cell) -> int | None:
    if cell in ("", "-"):
        return None
    match = re.fullmatch(r"([1-9]\d{0,5})([.,]0)?", narrow(as_text(cell)))
    if not match:
        raise CellError(f"{quoted(cell)} is not a position from 1 up")
    return int(match[1])


def read_zone(cell: Cell) -> tzinfo | None:
    try:
        return ZoneInfo(as_text(cell)) if cell != "" else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise CellError(f"{quoted(cell)} is not a time zone name such as Asia/Seoul") from None
